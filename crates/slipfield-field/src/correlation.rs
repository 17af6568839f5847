//! How the correlation of a field falls with distance.

use crate::Point;

/// The correlation ρ between two points, as a function of their separation.
///
/// Each model is scaled so that its integral along an axis is the scale of fluctuation θ
/// (Vanmarcke's convention). Below, u = Δx / θx and v = Δy / θy. In three dimensions, w = Δz / θz
/// enters as they do.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum CorrelationModel {
    /// ρ = exp(-2 sqrt(u² + v²)), as in Huang, Griffiths and Fenton's benchmark.
    Markov,
    /// ρ = exp(-2 |u| - 2 |v|), the product of a Markov model along each axis.
    MarkovSeparable,
    /// ρ = exp(-π (u² + v²)), which gives a smooth field.
    Gaussian,
}

impl CorrelationModel {
    /// The variogram 1 - ρ, at a lag in units of theta. Unlike ρ, it keeps its digits when theta
    /// dwarfs the lag.
    pub(crate) fn variogram(self, [u, v]: Point) -> f64 {
        self.variogram_3d([u, v, 0.0])
    }

    /// The variogram at a lag in three dimensions.
    pub(crate) fn variogram_3d(self, [u, v, w]: [f64; 3]) -> f64 {
        let exponent = match self {
            Self::Markov => 2.0 * (u * u + v * v + w * w).sqrt(),
            Self::MarkovSeparable => 2.0 * (u.abs() + v.abs() + w.abs()),
            Self::Gaussian => std::f64::consts::PI * (u * u + v * v + w * w),
        };
        -(-exponent).exp_m1()
    }
}

/// The correlation of a Gaussian field.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Correlation {
    /// The form of the correlation function.
    pub model: CorrelationModel,
    /// The horizontal and the vertical scale of fluctuation, theta.
    pub scale_of_fluctuation: [f64; 2],
}

impl Correlation {
    /// The covariance matrix of the field's averages along straight lines. The midpoint rule keeps
    /// it positive definite.
    pub fn between_lines(&self, lines: &[[Point; 2]]) -> Vec<Vec<f64>> {
        let samples = |line: &[Point; 2]| -> Vec<Point> {
            let [from, to] = line.map(|end| {
                [0, 1].map(|axis| (end[axis] - lines[0][0][axis]) / self.scale_of_fluctuation[axis])
            });
            let count = (10.0 * (to[0] - from[0]).hypot(to[1] - from[1])).clamp(4.0, 64.0).ceil();
            (0..count as usize)
                .map(|k| {
                    [0, 1]
                        .map(|axis| from[axis] + (to[axis] - from[axis]) * (k as f64 + 0.5) / count)
                })
                .collect()
        };
        let samples: Vec<Vec<Point>> = lines.iter().map(samples).collect();
        let between = |a: &[Point], b: &[Point]| {
            let variogram: f64 = a
                .iter()
                .flat_map(|p| {
                    b.iter().map(move |q| self.model.variogram([p[0] - q[0], p[1] - q[1]]))
                })
                .sum();
            1.0 - variogram / (a.len() * b.len()) as f64
        };
        samples.iter().map(|a| samples.iter().map(|b| between(a, b)).collect()).collect()
    }
}
