//! The measured and the fitted correlation against lag, for the picture of a fit.

use slipfield_report::charts::Correlogram;

use crate::statistics::{Profile, Reading, SpatialFit};

const LAG_CLASSES: usize = 20;
/// Pairs are taken from about this many of the values, each with all its neighbours.
const MOST_ORIGINS: usize = 3000;
/// A class with fewer pairs would be mostly noise.
const FEWEST_PAIRS: f64 = 6.0;

/// Sums over the pairs of values whose lags are alike.
#[derive(Clone, Copy, Default)]
struct LagClass {
    pairs: f64,
    lags: f64,
    products: f64,
}

/// The mean and the variance of the Gaussian values about a line with this slope.
fn about_trend(profiles: &[Profile], slope: f64) -> [f64; 2] {
    let readings = profiles.iter().flat_map(|profile| &profile.readings);
    let residuals: Vec<f64> =
        readings.map(|reading| reading.gaussian - slope * reading.y).collect();
    let mean = residuals.iter().sum::<f64>() / residuals.len() as f64;
    let squares: f64 = residuals.iter().map(|residual| (residual - mean).powi(2)).sum();
    [mean, squares / residuals.len() as f64]
}

/// The nugget as a share of the variance, from the variogram of close readings extrapolated to zero
/// lag.
pub fn noise_share(profiles: &[Profile], slope: f64) -> f64 {
    let threes = || profiles.iter().flat_map(|profile| profile.readings.windows(3));
    let variogram = |lag: usize| {
        let squares = threes().map(|three| (three[lag].gaussian - three[0].gaussian).powi(2));
        squares.sum::<f64>() / (2 * threes().count()) as f64
    };
    ((2.0 * variogram(1) - variogram(2)) / about_trend(profiles, slope)[1]).clamp(0.0, 1.0)
}

/// The correlation of the values about their trend, between pairs that lie along one axis.
pub fn along(profiles: &[Profile], fit: &SpatialFit, axis: usize) -> Option<Correlogram> {
    let scale = fit.scales[axis]?;
    let [mean, variance] = about_trend(profiles, fit.gaussian_slope);
    let residual = |reading: &Reading| reading.gaussian - fit.gaussian_slope * reading.y - mean;
    // A pair lies within this of each other, across and up.
    let mut reach = fit.scales.map(|scale| {
        scale.map_or(0.0, |scale| scale.theta.map_or(0.01 * scale.extent, |theta| 0.05 * theta))
    });
    reach[axis] = scale.theta.map_or(scale.extent, |theta| scale.extent.min(2.5 * theta));
    let all =
        profiles.iter().flat_map(|own| own.readings.iter().map(move |reading| (own, reading)));
    let mut classes = [LagClass::default(); LAG_CLASSES];
    for (own, origin) in all.clone().step_by(all.count().div_ceil(MOST_ORIGINS)) {
        for other in profiles {
            let across = if std::ptr::eq(own, other) { 0.0 } else { own.distance(other) };
            let first = other.readings.partition_point(|each| each.y < origin.y - reach[1]);
            let is_near = |each: &&Reading| across <= reach[0] && each.y <= origin.y + reach[1];
            for reading in other.readings[first..].iter().take_while(is_near) {
                let lag = [across, (reading.y - origin.y).abs()][axis];
                if lag > 0.0 {
                    let number = (lag / reach[axis] * LAG_CLASSES as f64) as usize;
                    let class = &mut classes[number.min(LAG_CLASSES - 1)];
                    class.pairs += 1.0;
                    class.lags += lag;
                    class.products += residual(origin) * residual(reading);
                }
            }
        }
    }
    let curve = |theta: f64| {
        let mut fit = *fit;
        fit.scales[axis].iter_mut().for_each(|scale| scale.likeliest = theta);
        (0..=60).map(move |step| {
            let mut lag = [0.0; 2];
            lag[axis] = reach[axis] * f64::from(step) / 60.0;
            [lag[axis], (1.0 - fit.nugget) * fit.covariance(lag) / fit.covariance([0.0; 2])]
        })
    };
    let [low, high] = scale.interval;
    let [low, high] = [low.unwrap_or(1e-9 * reach[axis]), high.unwrap_or(1e9 * reach[axis])];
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
