//! Whether a sample looks like two soils.

use super::SampleMoments;

/// How much better, in the Bayesian information criterion, two normals must fit than one.
const DECISIVE: f64 = 10.0;
/// Ashman's D: how far apart, in standard deviations, two peaks must be to show in a histogram.
const APART: f64 = 2.5;
const SMALLEST_SHARE: f64 = 0.08;

/// The means of two populations, if both the values and their logarithms fall into two clear
/// groups. `independent` is the effective number of independent values.
pub fn two_populations(values: &[f64], independent: f64) -> Option<[f64; 2]> {
    let logs: Vec<f64> = values.iter().map(|value| value.ln()).collect();
    if logs.iter().all(|log| log.is_finite()) {
        mixture(&logs, independent)?;
    }
    mixture(values, independent)
}

/// The means of a mixture of two normals that is fitted by expectation-maximisation, if it is
/// clearly better than one normal.
fn mixture(values: &[f64], independent: f64) -> Option<[f64; 2]> {
    let SampleMoments { mean, sd, .. } = SampleMoments::new(values);
    let mut parts = [-1.0, 1.0].map(|side| [0.5, mean + side * sd, sd / 2.0]);
    let density = |[share, mean, sd]: [f64; 3], value: f64| {
        share / sd * (-((value - mean) / sd).powi(2) / 2.0).exp() + 1e-300
    };
    let mut densities = vec![[0.0; 2]; values.len()];
    let mut weights = vec![0.0; values.len()];
    for _ in 0..100 {
        for (pair, &value) in densities.iter_mut().zip(values) {
            *pair = parts.map(|part| density(part, value));
        }
        parts = [0, 1].map(|own| {
            for (weight, pair) in weights.iter_mut().zip(&densities) {
                *weight = 1.0 / (1.0 + pair[1 - own] / pair[own]);
            }
            let total: f64 = weights.iter().sum();
            let weighted = || weights.iter().zip(values);
            let centre = weighted().map(|(weight, value)| weight * value).sum::<f64>() / total;
            let squares: f64 =
                weighted().map(|(weight, value)| weight * (value - centre).powi(2)).sum();
            [total / values.len() as f64, centre, (squares / total).sqrt().max(0.03 * sd)]
        });
    }
    let gain = |&value: &f64| {
        ((density(parts[0], value) + density(parts[1], value)) / density([1.0, mean, sd], value))
            .ln()
    };
    let evidence = 2.0 * independent * values.iter().map(gain).sum::<f64>() / values.len() as f64
        - 3.0 * independent.ln();
    let [[first_share, first, first_sd], [second_share, second, second_sd]] = parts;
    let distance = (second - first).abs() * 2f64.sqrt() / first_sd.hypot(second_sd);
    (evidence > DECISIVE && distance > APART && first_share.min(second_share) > SMALLEST_SHARE)
        .then_some([first, second])
}
