//! How much some measurements are expected to tell about failure.
//!
//! Let the margin be a standard normal that has a correlation rho with the best linear combination of the
//! measurements. Among the failures their mean then shifts by rho phi(beta) / pf in Mahalanobis's distance,
//! so one sample of failures gives rho for any measurements, and rho gives the spread of pf after them.

use slipfield_numerics::dense::{Mat, gram, solve_positive_definite};
use statrs::distribution::{Continuous, Normal};

use crate::{probability_of, reliability_index};

/// The limit on the correlation, which keeps the spread of pf finite.
const GREATEST_CORRELATION: f64 = 0.999;
/// The standard normal value that has 5% beyond it.
const FIVE_PER_CENT: f64 = 1.645;

/// The expected effect of some measurements on pf.
///
/// If their best linear prediction of the safety margin has correlation ρ and standardised value z,
/// then pf becomes Φ(-(β - ρ z) / sqrt(1 - ρ²)).
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Information {
    /// The correlation ρ between the safety margin and its best prediction from the measurements.
    pub correlation: f64,
    /// The share of the entropy of failure that the measurements remove, on average.
    pub share: f64,
    /// The 5% and the 95% quantile of pf after the measurements.
    pub pf_after: [f64; 2],
}

impl Information {
    /// Estimates the information in some measurements from samples. `plain` are draws of the true
    /// values, and `errors` the standard deviations of measuring each. The `failures` are two
    /// independent estimates of their mean in a failure; a product of two has no bias from noise,
    /// as a square would. None if pf is zero or one, or nothing varies.
    pub fn of(
        pf: f64,
        plain: &[Vec<f64>],
        errors: &[f64],
        failures: &[Vec<f64>; 2],
    ) -> Option<Self> {
        let beta = reliability_index(pf)?;
        let size = errors.len();
        let count = plain.len();
        let halves = [&plain[..count / 2], &plain[count / 2..]];
        let means = Mat::from_fn(size, 2, |k, half| {
            halves[half].iter().map(|draw| draw[k]).sum::<f64>() / halves[half].len() as f64
        });
        let centred = Mat::from_fn(count, size, |row, k| {
            (plain[row][k] - (means[(k, 0)] + means[(k, 1)]) / 2.0) / (count as f64 - 1.0).sqrt()
        });
        let mut covariance = gram(&centred);
        (0..size).for_each(|k| covariance[(k, k)] += errors[k] * errors[k]);
        let shifts = Mat::from_fn(size, 2, |k, half| failures[half][k] - means[(k, half)]);
        let solved = solve_positive_definite(&covariance, &shifts)?;
        let square: f64 = (0..size).map(|k| shifts[(k, 0)] * solved[(k, 1)]).sum();
        let correlation = square.max(0.0).sqrt() * pf / Normal::standard().pdf(beta);
        Some(Self::with_correlation(beta, correlation.min(GREATEST_CORRELATION)))
    }

    fn with_correlation(beta: f64, correlation: f64) -> Self {
        let after = |z: f64| {
            probability_of((beta - correlation * z) / (1.0 - correlation * correlation).sqrt())
        };
        let places = (-1000..=1500).map(|step| f64::from(step) / 100.0);
        let left: f64 = places.map(|z| Normal::standard().pdf(z) * entropy(after(z)) / 100.0).sum();
        Self {
            correlation,
            share: (1.0 - left / entropy(probability_of(beta))).max(0.0),
            pf_after: [-FIVE_PER_CENT, FIVE_PER_CENT].map(after),
        }
    }
}

fn entropy(pf: f64) -> f64 {
    if pf > 0.0 && pf < 1.0 { -pf * pf.ln() - (1.0 - pf) * (-pf).ln_1p() } else { 0.0 }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Input, Sampling};

    #[test]
    fn a_linear_margin_gives_its_correlation() {
        let draw = |index| {
            let mut normals = [0.0; 3];
            Sampling::Independent { seed: 3 }.fill(
                &[Input { stream: 0, dimension: 3 }],
                index,
                &mut normals,
            );
            normals.map(f64::from)
        };
        let measured = |[a, b, _]: [f64; 3]| vec![5.0 + 2.0 * a, b];
        let plain: Vec<Vec<f64>> = (0..20_000).map(|index| measured(draw(index))).collect();
        let failures = [100_000, 200_000].map(|first| {
            let all = (first..first + 100_000).map(draw);
            let failed: Vec<_> =
                all.filter(|[a, _, c]| 0.6 * a + 0.8 * c > 1.5).map(measured).collect();
            (0..2)
                .map(|k| failed.iter().map(|own| own[k]).sum::<f64>() / failed.len() as f64)
                .collect()
        });
        for (error, exact) in [(0.0, 0.6), (2.0, 0.6 / 2f64.sqrt())] {
            let found =
                Information::of(probability_of(1.5), &plain, &[error, 0.0], &failures).unwrap();
            assert!((found.correlation - exact).abs() < 0.015, "{found:?}");
        }
    }
}
