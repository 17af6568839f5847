//! What the failures are like: their modes and their sizes.

use slipfield_outcome::{Mode, Outcome};
use slipfield_reliability::Moments;

use super::statistic::{Judged, Statistic};
use crate::{ModeShares, PointSummary, mesh_error};

/// The weight of some outcomes, by mode.
#[derive(Default, Clone, Copy)]
pub struct ModeCounts([f64; Mode::ALL.len()]);

impl ModeCounts {
    pub fn add(&mut self, mode: Mode, weight: f64) {
        self.0[mode as usize] += weight;
    }

    /// None if no outcome has a mode.
    pub fn shares(&self) -> Option<ModeShares> {
        let total: f64 = self.0.iter().sum();
        let share = |mode: Mode| self.0[mode as usize] / total;
        (total > self.0[Mode::Unresolved as usize]).then(|| ModeShares {
            shallow: share(Mode::Shallow),
            toe: share(Mode::Toe),
            deep: share(Mode::Deep),
            multiple: share(Mode::Multiple),
            local: share(Mode::Local),
        })
    }
}

#[derive(Default)]
pub struct FailureTally {
    modes: ModeCounts,
    area: Moments,
    volume: Moments,
    largest_length: Moments,
}

impl Statistic for FailureTally {
    /// The failures that the headline counts are the ones to describe.
    fn add(&mut self, Judged { outcome, limits, .. }: Judged) {
        let failing = match limits {
            Some(limits) => mesh_error::share_failing(&limits.best, outcome, outcome.fs),
            None => f64::from(outcome.failed) * outcome.likelihood(),
        };
        if failing > 0.0 {
            self.describe(outcome, failing * outcome.weight);
        }
    }

    fn report(&self, summary: &mut PointSummary) {
        summary.failure_modes = self.modes.shares();
        summary.failure_area = self.area.mean();
        summary.failure_volume = self.volume.mean();
        summary.failure_length = self.largest_length.mean();
    }
}

impl FailureTally {
    fn describe(&mut self, outcome: &Outcome, weight: f64) {
        self.modes.add(outcome.mode, weight);
        if let Some(&length) = outcome.slide_length.first() {
            self.volume.add(outcome.sliding_volume, weight);
            self.largest_length.add(length.into(), weight);
        }
        if outcome.sliding_area.is_finite() {
            self.area.add(outcome.sliding_area, weight);
        }
    }
}
