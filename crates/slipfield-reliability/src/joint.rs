//! The probability that two or more linear limit states fail, together or at all.

use crate::probability_of;

/// Simpson's rule takes so many pairs of steps, over so many standard deviations.
const PAIRS: u32 = 400;
const REACH: f64 = 9.0;

/// The probability that two standard normal margins with this `correlation` are both under minus
/// their `betas`, which is the bivariate normal Φ₂(-β₁, -β₂; ρ).
pub fn both_fail(betas: [f64; 2], correlation: f64) -> f64 {
    let [near, far] = [betas[0].min(betas[1]), betas[0].max(betas[1])];
    let spread = (1.0 - correlation * correlation).max(0.0).sqrt();
    let given = |z: f64| match (near - correlation * z) / spread {
        beta if beta.is_nan() => 1.0,
        beta => probability_of(beta),
    };
    // The ratio of two sums is exact where one failure lies within the other.
    let from = far.max(-REACH);
    let step = (from.max(0.0) + REACH - from) / f64::from(2 * PAIRS);
    let mut both = 0.0;
    let mut all = 0.0;
    for k in 0..=2 * PAIRS {
        let z = from + f64::from(k) * step;
        let simpson = if k == 0 || k == 2 * PAIRS { 1.0 } else { f64::from(2 + 2 * (k % 2)) };
        let weight = simpson * ((from.max(0.0).powi(2) - z * z) / 2.0).exp();
        both += weight * given(z);
        all += weight;
    }
    if far.is_finite() {
        probability_of(far) * both / all
    } else {
        probability_of(far) * probability_of(near)
    }
}

/// The probability that any of some linear modes fails, given the β and the unit normal of each.
/// This is Ditlevsen's (1979) upper bound, Σᵢ (Pᵢ - max Pᵢⱼ) over j < i, which is exact for two
/// modes.
pub fn union_probability(modes: &[(f64, &[f64])]) -> f64 {
    let added = |(place, &(beta, direction)): (usize, &(f64, &[f64]))| {
        let shared = |&(other_beta, other): &(f64, &[f64])| {
            both_fail([beta, other_beta], direction.iter().zip(other).map(|(a, b)| a * b).sum())
        };
        probability_of(beta) - modes[..place].iter().map(shared).fold(0.0, f64::max)
    };
    modes.iter().enumerate().map(added).sum::<f64>().min(1.0)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn two_margins_match_their_closed_forms() {
        let independent = probability_of(2.0) * probability_of(3.0);
        assert!((both_fail([2.0, 3.0], 0.0) / independent - 1.0).abs() < 1e-6);
        assert!((both_fail([2.0, 3.0], 1.0) / probability_of(3.0) - 1.0).abs() < 1e-9);
        assert!(both_fail([2.0, 3.0], -1.0) == 0.0);
        // Sheppard's formula.
        for correlation in [-0.8f64, 0.3, 0.95] {
            let exact = 0.25 + correlation.asin() / std::f64::consts::TAU;
            assert!((both_fail([0.0; 2], correlation) - exact).abs() < 1e-6);
        }
    }
}
