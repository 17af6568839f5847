//! Dense linear algebra in `f64`.
//!
//! faer's kernels are generic, so each crate that calls one compiles it again. These functions are
//! not generic, so the kernels are compiled only here.

use faer::dyn_stack::{MemBuffer, MemStack};
use faer::linalg::cholesky::llt::factor::{cholesky_in_place, cholesky_in_place_scratch};
use faer::linalg::matmul::matmul;
use faer::linalg::solvers::Solve;
use faer::linalg::triangular_solve::solve_lower_triangular_in_place;
use faer::{Accum, Par, Side};
pub use faer::{Mat, MatMut, MatRef};

/// The lower Cholesky factor of a covariance matrix, of which only the lower triangle is read.
///
/// The diagonal is raised by 1e-13 of its largest entry, and then by ten times as much until the
/// factorisation succeeds, since a covariance may be singular to rounding. `None` if 1e-5 fails.
pub fn cholesky_with_jitter(mut matrix: Mat<f64>) -> Option<Mat<f64>> {
    let size = matrix.nrows();
    let threads = faer::get_global_parallelism();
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
        let unregularised = Default::default();
        let stack = MemStack::new(&mut scratch);
        if cholesky_in_place(matrix.as_mut(), unregularised, threads, stack, Default::default())
            .is_ok()
        {
            (0..size).for_each(|k| matrix.col_as_slice_mut(k)[..k].fill(0.0));
            return Some(matrix);
        }
    }
    None
}

/// AᵀA.
pub fn gram(a: &Mat<f64>) -> Mat<f64> {
    a.transpose() * a
}

/// The scalar product of two of a matrix's columns.
pub fn column_product(matrix: &Mat<f64>, first: usize, second: usize) -> f64 {
    matrix.col(first).transpose() * matrix.col(second)
}

/// The squared length of one of a matrix's columns.
pub fn squared_column_norm(matrix: &Mat<f64>, column: usize) -> f64 {
    matrix.col(column).squared_norm_l2()
}

/// Subtracts AB from `target`.
pub fn subtract_product(target: MatMut<f64>, a: MatRef<f64>, b: MatRef<f64>) {
    matmul(target, Accum::Add, a, b, -1.0, Par::Seq);
}

/// Replaces B by the solution X of LX = B, where L is lower triangular.
pub fn solve_lower_in_place(lower: &Mat<f64>, b: MatMut<f64>) {
    solve_lower_triangular_in_place(lower.as_ref(), b, Par::Seq);
}

/// The solution X of AX = B, by LU factors with partial pivoting.
pub fn solve(a: &Mat<f64>, b: &Mat<f64>) -> Mat<f64> {
    a.partial_piv_lu().solve(b)
}

/// The solution X of AX = B, by a Cholesky factor. `None` unless A is positive definite.
pub fn solve_positive_definite(a: &Mat<f64>, b: &Mat<f64>) -> Option<Mat<f64>> {
    Some(a.llt(Side::Lower).ok()?.solve(b))
}

/// Each eigenvalue of a symmetric matrix with its unit eigenvector, the least eigenvalue first.
/// `None` if the iteration does not converge.
pub fn symmetric_eigenpairs(matrix: &Mat<f64>) -> Option<Vec<(f64, Vec<f64>)>> {
    let eigen = matrix.self_adjoint_eigen(Side::Lower).ok()?;
    let pair = |k: usize| (eigen.S()[k], eigen.U().col(k).iter().copied().collect());
    Some((0..matrix.nrows()).map(pair).collect())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_covariance_that_needs_several_tries_is_factorised_as_it_was_given() {
        for size in [3, 40, 300] {
            let covariance = Mat::from_fn(size, size, |i, j| if i == j { 1.0 - 1e-9 } else { 1.0 });
            let lower = cholesky_with_jitter(covariance.clone()).unwrap();
            assert!((&lower * lower.transpose() - covariance).norm_max() < 1e-7);
        }
    }
}
