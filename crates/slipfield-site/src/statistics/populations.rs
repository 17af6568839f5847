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
    let mut weights = vec![[0.0; 2]; values.len()];
    for _ in 0..100 {
        expect(parts, values, &mut weights);
        parts = maximise(values, &weights, 0.03 * sd);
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

/// The density of a component, given as its share, mean and standard deviation, times sqrt(2 π).
fn density(part: [f64; 3], value: f64) -> f64 {
    density_from(part, exponent(part, value))
}

fn exponent([_, mean, sd]: [f64; 3], value: f64) -> f64 {
    -((value - mean) / sd).powi(2) / 2.0
}

fn density_from([share, _, sd]: [f64; 3], exponent: f64) -> f64 {
    share / sd * exponent.exp() + 1e-300
}

/// Writes the probability that each value belongs to each component. The exponentials have a pass
/// of their own, so that the other two vectorise.
fn expect([first, second]: [[f64; 3]; 2], values: &[f64], weights: &mut [[f64; 2]]) {
    for (pair, &value) in weights.iter_mut().zip(values) {
        *pair = [exponent(first, value), exponent(second, value)];
    }
    for pair in weights.iter_mut() {
        *pair = [density_from(first, pair[0]), density_from(second, pair[1])];
    }
    for pair in weights {
        *pair = [1.0 / (1.0 + pair[1] / pair[0]), 1.0 / (1.0 + pair[0] / pair[1])];
    }
}

/// The share, the mean and the standard deviation of each component, from its values' weights.
fn maximise(values: &[f64], weights: &[[f64; 2]], least_sd: f64) -> [[f64; 3]; 2] {
    let [mut totals, mut sums, mut squares] = [[0.0; 2]; 3];
    for (pair, value) in weights.iter().zip(values) {
        for own in 0..2 {
            totals[own] += pair[own];
            sums[own] += pair[own] * value;
        }
    }
    let means = [0, 1].map(|own| sums[own] / totals[own]);
    for (pair, value) in weights.iter().zip(values) {
        for own in 0..2 {
            squares[own] += pair[own] * (value - means[own]).powi(2);
        }
    }
    let sd = |own: usize| (squares[own] / totals[own]).sqrt().max(least_sd);
    [0, 1].map(|own| [totals[own] / values.len() as f64, means[own], sd(own)])
}
