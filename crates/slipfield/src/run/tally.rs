//! Statistics of a point's records. They are always taken in the order of the realisations, so
//! they do not depend on how the work was split.

use slipfield_reliability::{Counts, Estimate, Moments, reliability_index};
use slipfield_store::{Mode, Record, Status};

use crate::study::Point;
use crate::{ModeShares, PointSummary};

/// A run of early failures would otherwise seem to give a COV of zero.
const FEWEST_FOR_TARGET: u64 = 100;

/// Records by mode.
#[derive(Default, Clone, Copy)]
pub struct ModeCounts([u64; Mode::ALL.len()]);

impl ModeCounts {
    pub fn add(&mut self, mode: Mode) {
        self.0[mode as usize] += 1;
    }

    /// None if no record has a mode.
    pub fn shares(&self) -> Option<ModeShares> {
        let total: u64 = self.0.iter().sum();
        let share = |mode: Mode| self.0[mode as usize] as f64 / total as f64;
        (total > self.0[Mode::Unresolved as usize]).then(|| ModeShares {
            shallow: share(Mode::Shallow),
            toe: share(Mode::Toe),
            deep: share(Mode::Deep),
            multiple: share(Mode::Multiple),
        })
    }
}

#[derive(Default, Clone)]
pub struct Tally {
    pub counts: Counts,
    fs: Moments,
    screened: u64,
    not_converged: u64,
    modes: ModeCounts,
    failure_modes: ModeCounts,
}

impl Tally {
    pub fn add(&mut self, record: &Record) {
        self.counts.trials += 1;
        self.modes.add(record.mode);
        if record.failed {
            self.counts.failures += 1;
            self.failure_modes.add(record.mode);
        }
        if record.fs.is_finite() {
            self.fs.add(record.fs);
        }
        match record.status {
            Status::Converged => {}
            Status::Screened => self.screened += 1,
            Status::NotConverged => {
                let proved_safe = record.fs_lower >= 1.0;
                self.not_converged += 1;
                self.counts.doubtful_failures += u64::from(record.failed);
                self.counts.doubtful_survivals += u64::from(!record.failed && !proved_safe);
            }
        }
    }

    /// Whether Monte Carlo may stop here.
    pub fn meets(&self, target_cov: Option<f64>) -> bool {
        self.counts.trials >= FEWEST_FOR_TARGET
            && self.counts.cov().zip(target_cov).is_some_and(|(cov, target)| cov <= target)
    }

    /// `expected` is the number of records that make the point whole.
    pub fn summary(&self, point: &Point, expected: u64) -> PointSummary {
        let reliability = &point.spec.reliability;
        let on_target = self.meets(reliability.target_cov);
        let all_resolved = self.screened == 0;
        let mut summary = PointSummary {
            parameters: point.parameters.clone(),
            method: serde_json::json!(reliability.method).as_str().unwrap_or_default().into(),
            complete: on_target || self.counts.trials >= expected,
            fs_mean: self.fs.mean().filter(|_| all_resolved),
            fs_sd: self.fs.sd().filter(|_| all_resolved),
            realisations: self.counts.trials,
            failures: self.counts.failures,
            evaluations: self.counts.trials,
            not_converged: self.not_converged,
            undecided: self.counts.doubtful_failures + self.counts.doubtful_survivals,
            modes: self.modes.shares().filter(|_| all_resolved),
            failure_modes: self.failure_modes.shares(),
            ..PointSummary::default()
        };
        if let Some(estimate) = self.counts.estimate() {
            summary.set_estimate(estimate);
        }
        if self.not_converged > 0 {
            summary.warnings.push(format!(
                "{} realisations did not converge and count by their latest estimate. The interval takes \
                 the {} not proved safe both as failures and as survivals. Raise analysis.iteration_ceiling.",
                self.not_converged, summary.undecided
            ));
        }
        if reliability.target_cov.is_some()
            && self.counts.trials == reliability.count()
            && !on_target
        {
            summary.warnings.push("target_cov was not reached; raise reliability.realisations, or use subset simulation.".into());
        }
        if summary.fs_sd == Some(0.0) {
            summary.warnings.push(
                "FS is the same in every realisation; give a property a \"cov\" or \"sd\".".into(),
            );
        }
        summary
    }
}

impl PointSummary {
    pub(crate) fn set_estimate(&mut self, Estimate { pf, interval: [low, high], cov }: Estimate) {
        (self.pf, self.pf_low, self.pf_high, self.pf_cov) = (Some(pf), Some(low), Some(high), cov);
        (self.beta, self.beta_low) = (reliability_index(pf), reliability_index(high));
    }
}
