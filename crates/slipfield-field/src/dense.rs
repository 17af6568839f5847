//! Correlated normals from a dense covariance matrix.

use slipfield_numerics::dense::{Mat, cholesky_with_jitter};

use crate::FieldError;

/// The lower Cholesky factor of a covariance matrix, of which only the lower triangle is read.
pub fn cholesky(covariance: Mat<f64>) -> Result<Mat<f64>, FieldError> {
    cholesky_with_jitter(covariance).ok_or(FieldError::NotPositive)
}

/// The number of rows whose sums stay in registers together.
const BAND: usize = 32;

/// A lower Cholesky factor in single precision, stored in bands of rows, each by columns.
pub struct CholeskyFactor {
    size: usize,
    columns: Vec<[f32; BAND]>,
}

impl CholeskyFactor {
    pub fn of_covariance(covariance: Mat<f64>) -> Result<Self, FieldError> {
        let size = covariance.nrows();
        let lower = &cholesky(covariance)?;
        let entry = |row: usize, column: usize| {
            if (column..size).contains(&row) { lower[(row, column)] as f32 } else { 0.0 }
        };
        let band = |top: usize| {
            (0..size.min(top + BAND))
                .map(move |column| std::array::from_fn(|k| entry(top + k, column)))
        };
        Ok(Self { size, columns: (0..size).step_by(BAND).flat_map(band).collect() })
    }

    pub fn size(&self) -> usize {
        self.size
    }

    #[inline(always)]
    pub fn apply(&self, normals: &[f32], values: &mut [f32]) {
        let mut columns = &self.columns[..];
        let mut width = 0;
        for band in values.chunks_mut(BAND) {
            let (own, mut sums);
            width += band.len();
            (own, columns) = columns.split_at(width);
            sums = [0.0; BAND];
            for (column, &normal) in own.iter().zip(normals) {
                for k in 0..BAND {
                    sums[k] += column[k] * normal;
                }
            }
            band.copy_from_slice(&sums[..band.len()]);
        }
    }

    /// The transpose of [`Self::apply`].
    pub fn pull_back(&self, by_value: &[f32], by_normal: &mut [f32]) {
        by_normal.fill(0.0);
        let mut columns = &self.columns[..];
        let mut width = 0;
        for band in by_value.chunks(BAND) {
            let own;
            width += band.len();
            (own, columns) = columns.split_at(width);
            for (column, sum) in own.iter().zip(&mut *by_normal) {
                *sum += column.iter().zip(band).map(|(entry, rate)| entry * rate).sum::<f32>();
            }
        }
    }
}
