//! A straight line through measurements, against depth.

use serde::Serialize;

use crate::scatter::Scatter;
use crate::statistics::{SpatialFit, students_t};

/// A straight line against depth.
#[derive(Debug, Clone, Copy, Serialize)]
#[non_exhaustive]
pub struct Trend {
    /// The rise per unit depth.
    pub per_depth: f64,
    /// The lower end of the 95% interval for `per_depth`.
    pub per_depth_low: f64,
    /// The upper end of the 95% interval for `per_depth`.
    pub per_depth_high: f64,
    /// The highest elevation in the data, or minus the least depth if depths were given.
    pub top: f64,
    /// The line's value at the elevation `top`.
    pub at_top: f64,
    /// The standard deviation about the line.
    pub residual_sd: f64,
    /// Whether the rise is significant at 5%.
    pub significant: bool,
}

impl Trend {
    /// The least squares trend. Its interval allows for the spatial correlation, which would
    /// otherwise pass for a trend.
    pub(crate) fn new(scatter: &Scatter, spatial: Option<&SpatialFit>) -> Option<Trend> {
        let count = scatter.values.len() as f64;
        let depths = || scatter.values.iter().map(|value| value[0]);
        let middle = depths().sum::<f64>() / count;
        let spread: f64 = depths().map(|depth| (depth - middle).powi(2)).sum();
        let per_depth = scatter.even.per_depth;
        let residual_sd = scatter.sd(|_, value| value);
        let [centre, reach] = spatial
            .map_or([per_depth, students_t(count - 2.0) * residual_sd / spread.sqrt()], |fit| {
                [-fit.slope[0], fit.slope[1]]
            });
        let [low, high] = [per_depth.min(centre - reach), per_depth.max(centre + reach)];
        (spread > 0.0 && count > 2.0).then_some(Trend {
            per_depth,
            per_depth_low: low,
            per_depth_high: high,
            top: scatter.top,
            at_top: scatter.even.at_top,
            residual_sd,
            significant: low > 0.0 || high < 0.0,
        })
    }
}
