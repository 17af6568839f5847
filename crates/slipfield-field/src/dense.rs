//! Correlated normals from a dense covariance matrix.

use faer::{Mat, Side};

use crate::FieldError;

/// A Cholesky factor, in `f64`. A covariance that is singular to rounding, as at a huge theta, gets
/// the least addition to its diagonal that lets it be factorised.
pub fn cholesky(covariance: &Mat<f64>) -> Result<Mat<f64>, FieldError> {
    let size = covariance.nrows();
    let largest = (0..size).map(|k| covariance[(k, k)]).fold(0.0, f64::max);
    let factorise = |exponent: i32| {
        let mut raised = covariance.clone();
        (0..size).for_each(|k| raised[(k, k)] += largest * 10f64.powi(exponent));
        raised.llt(Side::Lower).ok().map(|factor| factor.L().to_owned())
    };
    (-13..=-5).find_map(factorise).ok_or(FieldError::NotPositive)
}

/// A lower triangle by columns.
pub struct Triangle {
    size: usize,
    columns: Vec<f32>,
}

impl Triangle {
    pub fn of_covariance(covariance: &Mat<f64>) -> Result<Self, FieldError> {
        let (size, lower) = (covariance.nrows(), &cholesky(covariance)?);
        let columns =
            (0..size).flat_map(|column| (column..size).map(move |row| lower[(row, column)] as f32));
        Ok(Self { size, columns: columns.collect() })
    }

    pub fn size(&self) -> usize {
        self.size
    }

    #[inline(always)]
    pub fn apply(&self, normals: &[f32], values: &mut [f32]) {
        values.fill(0.0);
        let mut columns = &self.columns[..];
        for (first, &normal) in normals.iter().enumerate() {
            let column;
            (column, columns) = columns.split_at(self.size - first);
            values[first..]
                .iter_mut()
                .zip(column)
                .for_each(|(value, entry)| *value += entry * normal);
        }
    }
}
