//! The probability of failure from a mean and a standard deviation, under an assumed shape.

use statrs::distribution::{ContinuousCDF, Normal};
use statrs::function::beta::beta_reg;

/// The limit at which a result counts as a failure.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Limit {
    /// A result under this value is a failure.
    Below(f64),
    /// A result over this value is a failure.
    Above(f64),
}

/// The probability of failure Φ(-β) that a reliability index stands for.
pub fn probability_of(beta: f64) -> f64 {
    Normal::standard().cdf(-beta)
}

impl Limit {
    /// The limit of a factor of safety, which fails below one.
    pub const UNITY: Self = Self::Below(1.0);

    /// The result shifted, and reflected if need be, so that failure is a value below one.
    pub fn safety(self, result: f64) -> f64 {
        match self {
            Self::UNITY => result,
            Self::Below(limit) => 1.0 + (result - limit),
            Self::Above(limit) => 1.0 + (limit - result),
        }
    }

    /// Whether a result is a failure.
    pub fn is_failure(self, result: f64) -> bool {
        self.sign() * (result - self.value()) < 0.0
    }

    /// The reliability index of a normal result, (mean - limit) / sd. The sign is reversed for an
    /// upper limit.
    pub fn normal_index(self, mean: f64, sd: f64) -> f64 {
        self.sign() * (mean - self.value()) / sd
    }

    /// The reliability index of a lognormal result, ln(mean / limit / sqrt(1 + V²)) / sqrt(ln(1 +
    /// V²)) with V = sd / mean. The sign is reversed for an upper limit. `None` unless the mean and
    /// the limit are positive.
    pub fn lognormal_index(self, mean: f64, sd: f64) -> Option<f64> {
        let log_variance = (sd / mean).powi(2).ln_1p();
        (mean > 0.0 && self.value() > 0.0).then(|| {
            self.sign() * ((mean / self.value()).ln() - log_variance / 2.0) / log_variance.sqrt()
        })
    }

    /// The probability of failure if the result has a symmetric beta distribution from 0 to twice
    /// the mean. Both its exponents are (1 / V² - 1) / 2, with V = sd / mean. `None` if no such
    /// distribution has this spread.
    pub fn symmetric_beta_probability(self, mean: f64, sd: f64) -> Option<f64> {
        let exponent = ((mean / sd).powi(2) - 1.0) / 2.0;
        let tail = (0.5 + self.sign() * (self.value() / (2.0 * mean) - 0.5)).clamp(0.0, 1.0);
        (mean > 0.0 && exponent > 0.0 && exponent.is_finite())
            .then(|| beta_reg(exponent, exponent, tail))
    }

    fn value(self) -> f64 {
        let (Self::Below(limit) | Self::Above(limit)) = self;
        limit
    }

    fn sign(self) -> f64 {
        if matches!(self, Self::Below(_)) { 1.0 } else { -1.0 }
    }
}
