//! The picture of a fit.

use slipfield_field::fit::{Candidate, SpatialFit};
use slipfield_slope::Point;

use super::Fitted;
use crate::picture::chart::{Bins, COLOURS, Chart, Mark};

const LAG_CLASSES: usize = 20;
/// Pairs are taken from about this many of the values, each with all the others.
const MOST_ORIGINS: usize = 1500;

pub fn draw(
    column: &str,
    values: &[f64],
    ranked: &[Candidate],
    gaussian: &[(Point, f64)],
    spatial: Option<&SpatialFit>,
) -> String {
    let range = [f64::min, f64::max].map(|pick| values.iter().copied().reduce(pick).unwrap_or(0.0));
    let (bins, mut histogram) = (Bins::new(range, values.len()), Chart::new(column, "Count"));
    let mut counts = vec![0.0; bins.count];
    values.iter().for_each(|&value| counts[bins.of(value)] += 1.0);
    histogram.add(
        Mark::Bars(
            counts.iter().enumerate().map(|(bin, &count)| bins.bar(bin, [0.0, count])).collect(),
        ),
        "#c9c9c9",
        "",
    );
    for (candidate, colour) in ranked.iter().zip(COLOURS) {
        let curve =
            (0..=100).map(|step| range[0] + (range[1] - range[0]) * f64::from(step) / 100.0);
        let expected =
            |value: f64| [value, candidate.density(value) * values.len() as f64 * bins.width];
        histogram.add(
            Mark::Line(curve.map(expected).collect()),
            colour,
            Fitted::new(candidate).name,
        );
    }
    let correlations = spatial.into_iter().flat_map(|fit| {
        [1, 0].into_iter().filter_map(move |axis| correlation(gaussian, fit, axis))
    });
    Chart::page(column, &[histogram].into_iter().chain(correlations).collect::<Vec<_>>())
}

/// The correlation of the values about their trend, between pairs that lie along one axis.
fn correlation(samples: &[(Point, f64)], fit: &SpatialFit, axis: usize) -> Option<Chart> {
    let (scale, other) = (fit.scales[axis]?, 1 - axis);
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
    let mut classes = [[0.0; 3]; LAG_CLASSES];
    for (origin, first) in
        samples.iter().zip(&residuals).step_by(samples.len().div_ceil(MOST_ORIGINS))
    {
        for (sample, second) in samples.iter().zip(&residuals) {
            let lag = (sample.0[axis] - origin.0[axis]).abs();
            if lag > 0.0 && lag <= reach && (sample.0[other] - origin.0[other]).abs() <= offside {
                let [count, lags, products] = &mut classes
                    [((lag / reach * LAG_CLASSES as f64) as usize).min(LAG_CLASSES - 1)];
                (*count, *lags, *products) =
                    (*count + 1.0, *lags + lag, *products + first * second);
            }
        }
    }
    let mut chart = Chart::new(["horizontal lag", "vertical lag"][axis], "Correlation");
    let curve = |theta: f64| {
        (0..=60)
            .map(|step| reach * f64::from(step) / 60.0)
            .map(move |lag| [lag, (1.0 - fit.nugget) * (-2.0 * lag / theta).exp()])
    };
    let [low, high] =
        [scale.interval[0].unwrap_or(1e-9 * reach), scale.interval[1].unwrap_or(1e9 * reach)];
    chart.add(Mark::Band(curve(low).chain(curve(high).rev()).collect()), COLOURS[0], "");
    scale
        .theta
        .into_iter()
        .for_each(|theta| chart.add(Mark::Line(curve(theta).collect()), COLOURS[0], "fit, 95%"));
    let measured = classes
        .iter()
        .filter(|class| class[0] >= 6.0)
        .map(|[count, lags, products]| [lags / count, products / count / variance]);
    chart.add(Mark::Dots(measured.collect()), "#222", "data");
    Some(chart)
}
