//! Correlated normals from a dense covariance matrix.

use faer::Mat;
use faer::dyn_stack::{MemBuffer, MemStack};
use faer::linalg::cholesky::llt::factor::{cholesky_in_place, cholesky_in_place_scratch};

use crate::FieldError;

/// A Cholesky factor, in `f64`. A covariance that is singular to rounding, as at a huge theta, gets
/// the least addition to its diagonal that lets it be factorised.
/// Only the lower triangle is read.
pub fn cholesky(mut matrix: Mat<f64>) -> Result<Mat<f64>, FieldError> {
    let (size, threads) = (matrix.nrows(), faer::get_global_parallelism());
    let largest = (0..size).map(|k| matrix[(k, k)]).fold(0.0, f64::max);
    let mut scratch =
        MemBuffer::new(cholesky_in_place_scratch::<f64>(size, threads, Default::default()));
    // The matrix may be most of a job's memory, so only one triangle is kept for another try.
    let columns: Vec<Vec<f64>> = (0..size).map(|k| matrix.col_as_slice(k)[k..].into()).collect();
    for exponent in -13..=-5 {
        for (k, column) in columns.iter().enumerate() {
            matrix.col_as_slice_mut(k)[k..].copy_from_slice(column);
            matrix[(k, k)] += largest * 10f64.powi(exponent);
        }
        let (unregularised, stack) = (Default::default(), MemStack::new(&mut scratch));
        if cholesky_in_place(matrix.as_mut(), unregularised, threads, stack, Default::default())
            .is_ok()
        {
            (0..size).for_each(|k| matrix.col_as_slice_mut(k)[..k].fill(0.0));
            return Ok(matrix);
        }
    }
    Err(FieldError::NotPositive)
}

/// Rows whose sums stay in registers together.
const BAND: usize = 32;

/// A lower triangle in bands of rows, each by columns.
pub struct Triangle {
    size: usize,
    columns: Vec<[f32; BAND]>,
}

impl Triangle {
    pub fn of_covariance(covariance: Mat<f64>) -> Result<Self, FieldError> {
        let (size, lower) = (covariance.nrows(), &cholesky(covariance)?);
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
        let (mut columns, mut width) = (&self.columns[..], 0);
        for band in values.chunks_mut(BAND) {
            let (own, mut sums);
            width += band.len();
            ((own, columns), sums) = (columns.split_at(width), [0.0; BAND]);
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
        let (mut columns, mut width) = (&self.columns[..], 0);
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_covariance_that_needs_several_tries_is_factorised_as_it_was_given() {
        for size in [3, 40, 300] {
            let covariance = Mat::from_fn(size, size, |i, j| if i == j { 1.0 - 1e-9 } else { 1.0 });
            let lower = cholesky(covariance.clone()).unwrap();
            assert!((&lower * lower.transpose() - covariance).norm_max() < 1e-7);
        }
    }
}
