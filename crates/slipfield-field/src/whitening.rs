//! Takes the correlation out of observations, by a Cholesky factor that is kept in panels of rows.
//! Only the lower triangle is ever held, which for thousands of readings is most of the memory.

use slipfield_numerics::dense::{Mat, MatMut, solve_lower_in_place, subtract_product};

use crate::FieldError;
use crate::dense::cholesky;

const PANEL_ROWS: usize = 2048;

/// Some rows of L: those left of the diagonal block, transposed, and that block.
struct Panel {
    before: Mat<f64>,
    diagonal: Mat<f64>,
}

pub struct Whitening(Vec<Panel>);

impl Whitening {
    /// Factorises a covariance matrix, of which only the lower triangle is asked for.
    pub fn new(size: usize, covariance: impl Fn(usize, usize) -> f64) -> Result<Self, FieldError> {
        Self::in_panels(PANEL_ROWS, size, covariance)
    }

    fn in_panels(
        rows: usize,
        size: usize,
        covariance: impl Fn(usize, usize) -> f64,
    ) -> Result<Self, FieldError> {
        let mut whitening = Self(Vec::new());
        for first in (0..size).step_by(rows) {
            let rows = rows.min(size - first);
            let mut before =
                Mat::from_fn(first, rows, |column, row| covariance(first + row, column));
            whitening.apply(before.as_mut());
            let own =
                |a: usize, b: usize| if a < b { 0.0 } else { covariance(first + a, first + b) };
            let mut left = Mat::from_fn(rows, rows, own);
            subtract_product(left.as_mut(), before.transpose(), before.as_ref());
            whitening.0.push(Panel { before, diagonal: cholesky(left)? });
        }
        Ok(whitening)
    }

    /// Multiplies each column by the inverse of L.
    pub fn apply(&self, mut columns: MatMut<f64>) {
        for Panel { before, diagonal } in &self.0 {
            let (done, rest) = columns.as_mut().split_at_row_mut(before.nrows());
            let mut own = rest.subrows_mut(0, diagonal.nrows());
            subtract_product(own.as_mut(), before.transpose(), done.as_ref());
            solve_lower_in_place(diagonal, own);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn in_any_panels_it_turns_the_covariance_into_the_identity() {
        let covariance = |a: usize, b: usize| 1.0 / (1.0 + (a.abs_diff(b) as f64).sqrt());
        for rows in [4, 7, 23] {
            let whitening = Whitening::in_panels(rows, 23, covariance).unwrap();
            let mut matrix = Mat::from_fn(23, 23, covariance);
            whitening.apply(matrix.as_mut());
            whitening.apply(matrix.as_mut().transpose_mut());
            assert!((matrix - Mat::<f64>::identity(23, 23)).norm_max() < 1e-10);
        }
    }
}
