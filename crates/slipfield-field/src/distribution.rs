//! Distributions, as increasing functions of a standard normal value z.

use std::f64::consts::{PI, SQRT_2, TAU};

use statrs::consts::EULER_MASCHERONI;
use statrs::function::beta::beta_reg;
use statrs::function::erf::erfc;

/// Tables and quadrature cover z within `REACH` of zero, in `STEPS` steps to a unit.
const REACH: i32 = 8;
const STEPS: i32 = 128;

/// The distribution of a property at a point, as the transform X(z) = F⁻¹(Φ(z)) of a standard
/// normal z.
///
/// Every `mean` and `sd` is that of X itself, and not of its logarithm or of the underlying normal.
#[derive(Debug, Clone, PartialEq)]
pub struct Distribution {
    shape: Shape,
    /// The values at every step of z, for shapes that are slow to evaluate.
    table: Vec<f32>,
}

#[derive(Debug, Clone, Copy, PartialEq)]
enum Shape {
    Normal { mean: f64, sd: f64 },
    Lognormal { log_mean: f64, log_sd: f64 },
    Beta { bounds: [f64; 2], exponents: [f64; 2] },
    Bounded { bounds: [f64; 2], location: f64, scale: f64 },
    Gumbel { mode: f64, scale: f64 },
    Exponential { least: f64, scale: f64 },
}

/// No distribution between the bounds has this mean and standard deviation.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[error(
    "between these bounds and with this mean, the standard deviation must be under {most_sd:.4}"
)]
pub struct SpreadError {
    /// The limit on the standard deviation.
    pub most_sd: f64,
}

impl Distribution {
    /// The normal distribution, X = mean + sd z.
    pub fn normal(mean: f64, sd: f64) -> Self {
        Self { shape: Shape::Normal { mean, sd }, table: Vec::new() }
    }

    /// The lognormal distribution, X = exp(m + s z), with s² = ln(1 + (sd / mean)²) and m =
    /// ln(mean) - s² / 2.
    pub fn lognormal(mean: f64, sd: f64) -> Self {
        let [log_mean, log_sd] = log_parameters(mean, sd);
        Self { shape: Shape::Lognormal { log_mean, log_sd }, table: Vec::new() }
    }

    /// Gumbel's distribution of maxima, such as a year's highest flood: X = u - b ln(-ln Φ(z)).
    /// Here b = sd √6 / π, and u = mean - γ b with Euler's constant γ.
    pub fn gumbel(mean: f64, sd: f64) -> Self {
        let scale = sd * 6f64.sqrt() / PI;
        Self::tabulated(Shape::Gumbel { mode: mean - EULER_MASCHERONI * scale, scale })
    }

    /// The shifted exponential distribution, X = mean - sd - sd ln Φ(-z). Its least value is one
    /// standard deviation under its mean.
    pub fn exponential(mean: f64, sd: f64) -> Self {
        Self::tabulated(Shape::Exponential { least: mean - sd, scale: sd })
    }

    /// The uniform distribution between the bounds a and b, X = a + (b - a) Φ(z).
    pub fn uniform(bounds: [f64; 2]) -> Self {
        Self::tabulated(Shape::Beta { bounds, exponents: [1.0; 2] })
    }

    /// The beta distribution between the bounds a and b, whose density is in proportion to (X -
    /// a)^(p - 1) (b - X)^(q - 1). The exponents p and q are those of [`beta_exponents`].
    pub fn beta(mean: f64, sd: f64, bounds: [f64; 2]) -> Result<Self, SpreadError> {
        check_spread(mean, sd, bounds)?;
        Ok(Self::tabulated(Shape::Beta { bounds, exponents: beta_exponents(mean, sd, bounds) }))
    }

    /// The bounded distribution of Fenton and Griffiths (2008) between a and b, X = a + (b - a)(1 +
    /// tanh(m + s z)) / 2. m and s are solved for, so that X has this mean and standard deviation.
    pub fn bounded(mean: f64, sd: f64, bounds: [f64; 2]) -> Result<Self, SpreadError> {
        check_spread(mean, sd, bounds)?;
        let with_scale = |scale: f64| {
            let shape = |location| Shape::Bounded { bounds, location, scale };
            shape(bisect([-100.0, 100.0], |location| shape(location).moments()[0] < mean))
        };
        let log_scale =
            bisect([-15.0, 3.0], |log_scale| with_scale(log_scale.exp()).moments()[1] < sd);
        Ok(Self::tabulated(with_scale(log_scale.exp())))
    }

    fn tabulated(shape: Shape) -> Self {
        let at = |step: i32| shape.value_at(f64::from(step) / f64::from(STEPS)) as f32;
        Self { shape, table: (-REACH * STEPS..=REACH * STEPS).map(at).collect() }
    }

    /// The value X(z), which has the same probability below it as z has.
    pub fn value_at(&self, z: f64) -> f64 {
        self.shape.value_at(z)
    }

    /// The z of a value, and the derivative dz/dX there. `None` if the value is impossible.
    pub fn normal_of(&self, value: f64) -> Option<(f64, f64)> {
        let reach = 4.0 * f64::from(REACH);
        let z = bisect([-reach, reach], |z| self.value_at(z) < value);
        let per_unit = 2e-3 / (self.value_at(z + 1e-3) - self.value_at(z - 1e-3));
        (z.abs() < reach - 1.0 && per_unit.is_finite()).then_some((z, per_unit))
    }

    /// The mean and the standard deviation of the logarithm, if the distribution is lognormal.
    pub fn log_parameters(&self) -> Option<[f64; 2]> {
        if let Shape::Lognormal { log_mean, log_sd } = self.shape {
            Some([log_mean, log_sd])
        } else {
            None
        }
    }

    /// The mean, the standard deviation and the skewness.
    pub fn moments(&self) -> [f64; 3] {
        self.shape.moments()
    }

    /// The derivative dX/dz.
    pub fn rate_at(&self, z: f32) -> f32 {
        match self.shape {
            Shape::Normal { sd, .. } => sd as f32,
            Shape::Lognormal { log_sd, .. } => (log_sd * self.value_at(z.into())) as f32,
            _ => {
                let mut ends = [-0.5, 0.5].map(|step| z + step / STEPS as f32);
                self.transform(&mut ends);
                (ends[1] - ends[0]) * STEPS as f32
            }
        }
    }

    /// Replaces each z by its value.
    #[inline(always)]
    pub fn transform(&self, values: &mut [f32]) {
        match self.shape {
            Shape::Normal { mean, sd } => {
                values.iter_mut().for_each(|z| *z = mean as f32 + sd as f32 * *z)
            }
            Shape::Lognormal { log_mean, log_sd } => {
                values.iter_mut().for_each(|z| *z = exp(log_mean as f32 + log_sd as f32 * *z))
            }
            _ => {
                for z in values {
                    let place = ((*z + REACH as f32) * STEPS as f32)
                        .clamp(0.0, self.table.len() as f32 - 1.001);
                    let below = self.table[place as usize];
                    let above = self.table[place as usize + 1];
                    *z = below + place.fract() * (above - below);
                }
            }
        }
    }
}

impl Shape {
    fn value_at(self, z: f64) -> f64 {
        match self {
            Self::Normal { mean, sd } => mean + sd * z,
            Self::Lognormal { log_mean, log_sd } => (log_mean + log_sd * z).exp(),
            Self::Gumbel { mode, scale } => mode - scale * (-log_chance_below(z)).ln(),
            Self::Exponential { least, scale } => least - scale * log_chance_below(-z),
            Self::Bounded { bounds: [low, high], location, scale } => {
                low + (high - low) * (1.0 + (location + scale * z).tanh()) / 2.0
            }
            Self::Beta { bounds: [low, high], exponents: [a, b] } => {
                // From the nearer end, where the tail's probability keeps its digits.
                let (from, to, a, b) = if z < 0.0 { (low, high, a, b) } else { (high, low, b, a) };
                let tail = erfc(z.abs() / SQRT_2) / 2.0;
                from + (to - from)
                    * if [a, b] == [1.0; 2] {
                        tail
                    } else {
                        bisect([0.0, 1.0], |x| beta_reg(a, b, x) < tail)
                    }
            }
        }
    }

    fn moments(self) -> [f64; 3] {
        let node = |step: i32| f64::from(step) / 16.0;
        let nodes: Vec<(f64, f64)> = (-16 * REACH..=20 * REACH)
            .map(node)
            .map(|z| (self.value_at(z), (-z * z / 2.0).exp() / TAU.sqrt() / 16.0))
            .collect();
        let about = |centre: f64, power: i32| {
            nodes.iter().map(|(value, weight)| weight * (value - centre).powi(power)).sum::<f64>()
        };
        let mean = about(0.0, 1);
        let sd = about(mean, 2).sqrt();
        [mean, sd, about(mean, 3) / sd.powi(3)]
    }
}

/// ln Φ(z), which keeps its digits in both tails.
fn log_chance_below(z: f64) -> f64 {
    let tail = erfc(z.abs() / SQRT_2) / 2.0;
    if z < 0.0 { tail.ln() } else { (-tail).ln_1p() }
}

/// The exponential function, to within rounding. Unlike the system's, it vectorises, and has the
/// same bits everywhere.
#[inline(always)]
fn exp(x: f32) -> f32 {
    // Adding this leaves the nearest whole number in the low bits.
    const ROUNDER: f32 = 1.5 * (1 << 23) as f32;
    const LN_2_PARTS: [f32; 2] = [355.0 / 512.0, -2.121_944_4e-4];
    const TAYLOR: [f32; 7] = [1.0 / 720.0, 1.0 / 120.0, 1.0 / 24.0, 1.0 / 6.0, 0.5, 1.0, 1.0];
    let x = x.clamp(-87.0, 88.0);
    let shifted = x * std::f32::consts::LOG2_E + ROUNDER;
    let rest = (x - (shifted - ROUNDER) * LN_2_PARTS[0]) - (shifted - ROUNDER) * LN_2_PARTS[1];
    let series = TAYLOR.iter().fold(1.0 / 5040.0, |sum, term| sum * rest + term);
    series * f32::from_bits(shifted.to_bits().wrapping_add(127) << 23)
}

/// The mean and the standard deviation of a lognormal's logarithm.
pub fn log_parameters(mean: f64, sd: f64) -> [f64; 2] {
    let log_variance = (sd / mean).powi(2).ln_1p();
    [mean.ln() - log_variance / 2.0, log_variance.sqrt()]
}

/// The exponents of a beta distribution between a and b, by the method of moments: p = r n and q =
/// (1 - r) n. Here r = (mean - a) / (b - a) and n = (mean - a)(b - mean) / sd² - 1.
pub fn beta_exponents(mean: f64, sd: f64, bounds: [f64; 2]) -> [f64; 2] {
    let share = (mean - bounds[0]) / (bounds[1] - bounds[0]);
    let size = (widest_sd(mean, bounds) / sd).powi(2) - 1.0;
    [share * size, (1.0 - share) * size]
}

/// The standard deviation of the distribution that has all its weight at the two bounds.
fn widest_sd(mean: f64, [low, high]: [f64; 2]) -> f64 {
    ((mean - low) * (high - mean)).max(0.0).sqrt()
}

fn check_spread(mean: f64, sd: f64, bounds: [f64; 2]) -> Result<(), SpreadError> {
    let most_sd = 0.95 * widest_sd(mean, bounds);
    if sd < most_sd { Ok(()) } else { Err(SpreadError { most_sd }) }
}

/// The point of the interval at which `is_below` turns false.
fn bisect(interval: [f64; 2], is_below: impl Fn(f64) -> bool) -> f64 {
    let [low, high] = slipfield_numerics::bisect(interval, 44, is_below);
    (low + high) / 2.0
}

#[cfg(test)]
mod tests {
    #[test]
    fn exp_matches_the_systems() {
        for x in (-8000..8000).map(|step| step as f32 * 0.01003) {
            assert!((f64::from(super::exp(x)) / f64::from(x).exp() - 1.0).abs() < 2.5e-7, "{x}");
        }
    }
}
