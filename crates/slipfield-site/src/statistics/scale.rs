//! The scale of fluctuation by restricted maximum likelihood, with a profile-likelihood interval.

use super::likelihood::Likelihood;
use super::marginal::students_t;
use slipfield_field::Point;

/// The 95% point of chi-squared with one degree of freedom.
const CRITICAL: f64 = 3.841;
/// Noise is allowed for only if it lowers the deviance by this much, which chance does once in 200.
const NOISE_EVIDENCE: f64 = 6.6;
const NUGGETS: [f64; 7] = [0.01, 0.03, 0.07, 0.15, 0.25, 0.4, 0.6];
/// Theta is sought from this share of the closest spacing to this multiple of the data's extent.
const SEARCHED: [f64; 2] = [0.1, 30.0];

/// Theta in one direction.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct ScaleEstimate {
    /// The likeliest value; none unless both ends of the interval are found.
    pub theta: Option<f64>,
    /// The ends of the 95% interval; none where the data set no limit.
    pub interval: [Option<f64>; 2],
}

/// What the positions of some values tell.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct SpatialFit {
    /// Horizontal and vertical; none along an axis on which the positions do not vary.
    pub scales: [Option<ScaleEstimate>; 2],
    /// The share of the variance that is noise.
    pub nugget: f64,
    /// The mean's rise with y, and half the width of its 95% interval.
    pub slope: [f64; 2],
    /// The number of independent values that the sample is worth.
    pub independent: f64,
}

/// For four or more Gaussian values at different positions.
pub fn fit_scale(samples: &[(Point, f64)]) -> SpatialFit {
    let mut samples = samples.to_vec();
    samples.sort_by(|a, b| a.0[0].total_cmp(&b.0[0]).then(a.0[1].total_cmp(&b.0[1])));
    let (positions, values): (Vec<Point>, Vec<f64>) = samples.into_iter().unzip();
    let (likelihood, ranges) =
        (Likelihood::new(&positions, &values), [0, 1].map(|axis| log_range(&positions, axis)));
    let evaluate = |logs: [f64; 2], nugget: f64| likelihood.evaluate(logs.map(f64::exp), nugget);
    let with = |mut logs: [f64; 2], axis: usize, log: f64| {
        logs[axis] = log;
        logs
    };
    let settle = |mut logs: [f64; 2], nugget: f64| {
        for axis in [1, 0, 1, 0, 1].into_iter().take(if ranges.contains(&None) { 2 } else { 5 }) {
            logs[axis] = ranges[axis].map_or(0.0, |range| {
                minimise(range, |log| evaluate(with(logs, axis, log), nugget).deviance)
            });
        }
        (evaluate(logs, nugget).deviance, logs, nugget)
    };
    let clean =
        settle(ranges.map(|range| range.map_or(0.0, |[low, high]| (low + high) / 2.0)), 0.0);
    let mut noisy = clean;
    for nugget in NUGGETS {
        let next = settle(noisy.1, nugget);
        if next.0 >= noisy.0 {
            break;
        }
        noisy = next;
    }
    let (least, best, nugget) = if noisy.0 < clean.0 - NOISE_EVIDENCE { noisy } else { clean };

    let estimate = |axis: usize| {
        let other = 1 - axis;
        let is_plausible = |log: f64| {
            let (logs, shift) = (with(best, axis, log), log - best[axis]);
            let deviance = |other_log: f64| evaluate(with(logs, other, other_log), nugget).deviance;
            let near = |[low, high]: [f64; 2]| {
                [
                    (best[other] + shift.min(0.0) - 0.5).max(low),
                    (best[other] + shift.max(0.0) + 0.5).min(high),
                ]
            };
            deviance(ranges[other].map_or(0.0, |range| golden_section(near(range), deviance)))
                < least + CRITICAL
        };
        let limit = |mut outer: f64| {
            let mut inner = best[axis];
            (!is_plausible(outer)).then(|| {
                while (outer - inner).abs() > 0.01 {
                    let middle = (inner + outer) / 2.0;
                    *(if is_plausible(middle) { &mut inner } else { &mut outer }) = middle;
                }
                ((inner + outer) / 2.0).exp()
            })
        };
        let interval = ranges[axis]?.map(limit);
        Some(ScaleEstimate {
            theta: interval[0].and(interval[1]).map(|_| best[axis].exp()),
            interval,
        })
    };
    let at_best = evaluate(best, nugget);
    // The standard error rests on theta, which is estimated too. By Satterthwaite's rule that
    // leaves one degree of freedom for every two independent values.
    let reach = students_t((at_best.independent / 2.0).max(1.0)) * at_best.slope[1];
    SpatialFit {
        scales: [0, 1].map(estimate),
        nugget,
        slope: [at_best.slope[0], reach],
        independent: at_best.independent,
    }
}

/// The logarithms between which theta is sought along an axis.
fn log_range(positions: &[Point], axis: usize) -> Option<[f64; 2]> {
    let mut along: Vec<f64> = positions.iter().map(|position| position[axis]).collect();
    along.sort_by(f64::total_cmp);
    let mut gaps: Vec<f64> =
        along.windows(2).map(|pair| pair[1] - pair[0]).filter(|&gap| gap > 0.0).collect();
    gaps.sort_by(f64::total_cmp);
    Some(
        [
            SEARCHED[0] * gaps.get(gaps.len() / 10)?,
            SEARCHED[1] * (along[along.len() - 1] - along[0]),
        ]
        .map(f64::ln),
    )
}

/// A coarse scan first, since the deviance is flat at both ends of the range.
fn minimise([low, high]: [f64; 2], value: impl Fn(f64) -> f64) -> f64 {
    let step = (high - low) / 8.0;
    let scanned = (0..=8)
        .map(|k| low + f64::from(k) * step)
        .map(|at| (value(at), at))
        .min_by(|a, b| a.0.total_cmp(&b.0));
    let middle = scanned.map_or(low, |best| best.1);
    golden_section([(middle - step).max(low), (middle + step).min(high)], value)
}

fn golden_section([mut near, mut far]: [f64; 2], value: impl Fn(f64) -> f64) -> f64 {
    const SHARE: f64 = 0.381_966;
    let at = near + SHARE * (far - near);
    let mut best = (value(at), at);
    while (far - near).abs() > 0.02 {
        let at = best.1 + SHARE * (far - best.1);
        let found = value(at);
        if found < best.0 {
            (near, best) = (best.1, (found, at));
        } else {
            (near, far) = (at, near);
        }
    }
    best.1
}
