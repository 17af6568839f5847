//! The measured and the fitted correlation against lag, for the picture of a fit.

use slipfield_field::Point;
use slipfield_plot::charts::Correlogram;

use crate::statistics::SpatialFit;

const LAG_CLASSES: usize = 20;
/// Pairs are taken from about this many of the values, each with all the others.
const MOST_ORIGINS: usize = 1500;
/// A class with fewer pairs would be mostly noise.
const FEWEST_PAIRS: f64 = 6.0;

/// Sums over the pairs of values whose lags are alike.
#[derive(Clone, Copy, Default)]
struct LagClass {
    pairs: f64,
    lags: f64,
    products: f64,
}

/// The correlation of the values about their trend, between pairs that lie along one axis.
pub fn along(samples: &[(Point, f64)], fit: &SpatialFit, axis: usize) -> Option<Correlogram> {
    let scale = fit.scales[axis]?;
    let other = 1 - axis;
    let extent = |axis: usize| {
        let along = || samples.iter().map(|sample| sample.0[axis]);
        along().fold(f64::MIN, f64::max) - along().fold(f64::MAX, f64::min)
    };
    let mut residuals: Vec<f64> =
        samples.iter().map(|&([_, y], value)| value - fit.slope[0] * y).collect();
    let mean = residuals.iter().sum::<f64>() / samples.len() as f64;
    residuals.iter_mut().for_each(|residual| *residual -= mean);
    let variance =
        residuals.iter().map(|residual| residual * residual).sum::<f64>() / samples.len() as f64;
    let reach = scale.theta.map_or(extent(axis), |theta| extent(axis).min(2.5 * theta));
    let offside = fit.scales[other]
        .and_then(|scale| scale.theta)
        .map_or(0.01 * extent(other), |theta| 0.05 * theta);
    let mut classes = [LagClass::default(); LAG_CLASSES];
    for (origin, first) in
        samples.iter().zip(&residuals).step_by(samples.len().div_ceil(MOST_ORIGINS))
    {
        for (sample, second) in samples.iter().zip(&residuals) {
            let lag = (sample.0[axis] - origin.0[axis]).abs();
            if lag > 0.0 && lag <= reach && (sample.0[other] - origin.0[other]).abs() <= offside {
                let class = &mut classes
                    [((lag / reach * LAG_CLASSES as f64) as usize).min(LAG_CLASSES - 1)];
                class.pairs += 1.0;
                class.lags += lag;
                class.products += first * second;
            }
        }
    }
    let curve = |theta: f64| {
        (0..=60)
            .map(|step| reach * f64::from(step) / 60.0)
            .map(move |lag| [lag, (1.0 - fit.nugget) * (-2.0 * lag / theta).exp()])
    };
    let [low, high] =
        [scale.interval[0].unwrap_or(1e-9 * reach), scale.interval[1].unwrap_or(1e9 * reach)];
    let measured = classes.iter().filter(|class| class.pairs >= FEWEST_PAIRS);
    Some(Correlogram {
        label: ["horizontal lag", "vertical lag"][axis],
        band: curve(low).chain(curve(high).rev()).collect(),
        fitted: scale.theta.map(|theta| curve(theta).collect()),
        measured: measured
            .map(|class| [class.lags / class.pairs, class.products / class.pairs / variance])
            .collect(),
    })
}
