//! The best linear estimate of one Gaussian variable from others, with which local average
//! subdivision splits a cell in two and in three dimensions.

use slipfield_numerics::dense::Mat;

use crate::FieldError;
use crate::dense::cholesky;

/// A variable as the weighted sum of `N` predictors, plus an independent residual.
pub struct Regression<const N: usize> {
    pub weights: [f64; N],
    pub residual_sd: f64,
}

impl<const N: usize> Regression<N> {
    /// `covariance` numbers the predictors from 0, and the variable itself as `N`. The `ridge` is
    /// added to each variance, since in a smooth or separable field one can be lost in rounding.
    pub fn new(covariance: impl Fn(usize, usize) -> f64, ridge: f64) -> Result<Self, FieldError> {
        let entry = |a, b| covariance(a, b) + if a == b { ridge } else { 0.0 };
        let lower = cholesky(Mat::from_fn(N + 1, N + 1, entry))?;
        let mut weights = [0.0; N];
        for k in (0..N).rev() {
            let later: f64 = (k + 1..N).map(|other| weights[other] * lower[(other, k)]).sum();
            weights[k] = (lower[(N, k)] - later) / lower[(k, k)];
        }
        Ok(Self { weights, residual_sd: lower[(N, N)] })
    }
}
