//! One random value, and its first two moments.

use crate::Distribution;

/// The five-point Gauss-Hermite rule for a standard normal: each node and its weight.
const GAUSS_HERMITE: [(f32, f32); 5] = [
    (-2.85697, 0.011_257_4),
    (-1.355_626, 0.222_076),
    (0.0, 0.533_333_2),
    (1.355_626, 0.222_076),
    (2.85697, 0.011_257_4),
];

/// A value that varies. The statistics are those at a point, before any averaging.
#[derive(Debug, Clone)]
pub struct Variable {
    /// The mean.
    pub mean: f64,
    /// The standard deviation.
    pub sd: f64,
    /// The skewness that the moment methods assume.
    pub skew: f64,
    /// How a standard normal becomes this value.
    pub distribution: Distribution,
}

/// A mean and a standard deviation.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Moments {
    /// The mean.
    pub mean: f32,
    /// The standard deviation.
    pub sd: f32,
}

impl Variable {
    /// The variable's moments when its underlying normal has the given ones, in place of 0 and 1.
    pub(crate) fn moments_given(&self, normal: Moments) -> Moments {
        let mut values = GAUSS_HERMITE.map(|(node, _)| normal.mean + normal.sd * node);
        self.distribution.transform(&mut values);
        let about = |centre: f32, power: i32| -> f32 {
            let term =
                |(value, (_, weight)): (&f32, (f32, f32))| weight * (value - centre).powi(power);
            values.iter().zip(GAUSS_HERMITE).map(term).sum()
        };
        let mean = about(0.0, 1);
        Moments { mean, sd: about(mean, 2).sqrt() }
    }
}
