//! A straight line through measurements, against depth.

use serde::Serialize;
use slipfield_field::Point;

use crate::statistics::{SpatialFit, students_t};

/// A straight line against depth.
#[derive(Debug, Clone, Copy, Serialize)]
#[non_exhaustive]
pub struct Trend {
    /// The rise per unit depth.
    pub per_depth: f64,
    /// The highest elevation in the data; minus the depth, if depths were given.
    pub top: f64,
    /// The line's value there.
    pub at_top: f64,
    /// The standard deviation about the line.
    pub residual_sd: f64,
    /// Whether the rise is significant at 5%.
    pub significant: bool,
}

impl Trend {
    /// By least squares. Its significance allows for the correlation, which would otherwise fake one.
    pub(crate) fn new(located: &[(Point, f64)], spatial: Option<&SpatialFit>) -> Option<Trend> {
        let count = located.len() as f64;
        let top = located.iter().map(|sample| sample.0[1]).reduce(f64::max)?;
        let average = |of: &dyn Fn(f64, f64) -> f64| {
            located.iter().map(|&([_, y], value)| of(top - y, value)).sum::<f64>() / count
        };
        let (mean_depth, mean) = (average(&|depth, _| depth), average(&|_, value| value));
        let spread = average(&|depth, _| (depth - mean_depth).powi(2));
        let per_depth = average(&|depth, value| (depth - mean_depth) * (value - mean)) / spread;
        let at_top = mean - per_depth * mean_depth;
        let residual_sd = (average(&|depth, value| (value - at_top - per_depth * depth).powi(2))
            * count
            / (count - 2.0))
            .sqrt();
        let [rise, reach] = spatial.map_or(
            [per_depth, students_t(count - 2.0) * residual_sd / (count * spread).sqrt()],
            |fit| fit.slope,
        );
        (spread > 0.0 && count > 2.0).then_some(Trend {
            per_depth,
            top,
            at_top,
            residual_sd,
            significant: rise.abs() > reach,
        })
    }
}
