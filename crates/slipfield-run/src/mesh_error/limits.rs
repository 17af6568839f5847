//! How much of one realisation fails on a very fine mesh, judged from its FS on the study's own.

use slipfield_outcome::Outcome;
use slipfield_reliability::{Counts, Indicator};
use slipfield_store::RefinedLimits;

/// A bound is worked out in single precision, and may fall short of its limit by this share.
const ROUNDING: f64 = 1e-4;

/// A realisation is safe on every mesh if its FS is above this.
pub fn highest_limit(limits: Option<&RefinedLimits>) -> f64 {
    limits.and_then(|limits| limits.high.last()).map_or(1.0, |limit| limit.max(1.0))
}

/// The ratio by which the mesh overstates FS near failure.
pub fn mean_limit(limits: Option<&RefinedLimits>) -> f64 {
    limits.map_or(1.0, |limits| limits.best.iter().sum::<f64>() / limits.best.len() as f64)
}

/// The share of rising `limits` that are above an FS. None is above NaN.
pub fn share_above(limits: &[f64], fs: f64) -> f64 {
    let under = limits.partition_point(|&limit| limit <= fs || fs.is_nan());
    (limits.len() - under) as f64 / limits.len().max(1) as f64
}

/// The least that an outcome's FS is proved to be.
pub fn proved_fs(outcome: &Outcome) -> f64 {
    outcome.fs_lower.max(0.0) * (1.0 + ROUNDING)
}

/// The share of an outcome that fails at `fs`, less what a survived state rules out.
pub fn share_failing(limits: &[f64], outcome: &Outcome, fs: f64) -> f64 {
    (share_above(limits, fs) - share_left_out(limits, outcome)).max(0.0)
}

/// The share of an outcome that fails in a state that the slope has stood.
pub fn share_left_out(limits: &[f64], outcome: &Outcome) -> f64 {
    if outcome.fs_survived.is_nan() {
        1.0 - outcome.likelihood()
    } else {
        share_above(limits, outcome.fs_survived)
    }
}

/// Counts an outcome by an FS of its own: the whole event's, or that at one time. The mesh is taken
/// to err alike in any survived state, so only the limits between the two states' FS count.
pub fn count(limits: &RefinedLimits, counts: &mut Counts, outcome: &Outcome, fs: f64) {
    let failing = |limits: &[f64], fs: f64| share_failing(limits, outcome, fs);
    let [low, best, high] = [&limits.low, &limits.best, &limits.high].map(|own| failing(own, fs));
    let mut verdict =
        Indicator { least: low.min(best).min(high), best, most: low.max(best).max(high) };
    if outcome.status.is_unconverged() {
        verdict.least = 0.0;
        verdict.most = verdict.most.max(failing(&limits.high, proved_fs(outcome).min(fs)));
    }
    counts.add(verdict, outcome.weight);
    counts.discount(outcome.weight * share_left_out(&limits.best, outcome));
}
