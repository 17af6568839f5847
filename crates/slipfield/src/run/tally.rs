//! Statistics of a point's records. They are always taken in the order of the realisations, so
//! they do not depend on how the work was split.

use slipfield_reliability::{Counts, Estimate, Moments, reliability_index};
use slipfield_store::{Mode, Record, Status};

use crate::study::Point;
use crate::study::spec::keyword;
use crate::warnings::{MECHANISM_WARNINGS, MechanismCheck};
use crate::{ModeShares, PointSummary};

/// A run of early failures would otherwise seem to give a COV of zero.
const FEWEST_FOR_TARGET: u64 = 100;
/// Where Bishop's method stands in for a rigorous one, its verdict is trusted this far from one.
const BISHOPS_ERROR: f64 = 0.1;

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
    static_failures: u64,
    clipped: u64,
    by_slices: bool,
    check: MechanismCheck,
    /// Records with each of the check's flags.
    flagged: [u64; MECHANISM_WARNINGS.len()],
}

impl Tally {
    pub fn new(point: &Point) -> Self {
        Self {
            by_slices: point.spec.slope.is_some() && !point.spec.uses_elements(),
            check: MechanismCheck::new(&point.spec),
            ..Self::default()
        }
    }

    /// All of them. `counts` leaves out those that fail without the earthquake.
    pub fn records(&self) -> u64 {
        self.counts.trials + self.static_failures
    }

    pub fn add(&mut self, record: &Record) {
        let is_counted = record.status != Status::FailsStatically;
        self.counts.trials += u64::from(is_counted);
        self.modes.add(record.mode);
        self.clipped += u64::from(record.clipped);
        self.flagged
            .iter_mut()
            .zip(self.check.flags(record))
            .for_each(|(count, flag)| *count += u64::from(flag));
        if record.failed && is_counted {
            self.counts.failures += 1;
            self.failure_modes.add(record.mode);
        }
        if record.fs.is_finite() {
            self.fs.add(record.fs);
        }
        match record.status {
            Status::Converged => {}
            Status::FailsStatically => self.static_failures += 1,
            Status::Screened => self.screened += 1,
            Status::NotConverged => {
                let is_clear = self.by_slices && (record.fs - 1.0).abs() > BISHOPS_ERROR;
                let proved_safe = is_clear || record.fs_lower >= 1.0;
                self.not_converged += 1;
                self.counts.doubtful_failures += u64::from(record.failed && !is_clear);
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
        let on_target = self.meets(reliability.target());
        let all_failures = self.counts.failures + self.static_failures;
        let all_resolved = self.screened == 0;
        let mut summary = PointSummary {
            parameters: point.parameters.clone(),
            method: keyword(reliability.method),
            complete: on_target || self.records() >= expected,
            fs_mean: self.fs.mean().filter(|_| all_resolved),
            fs_sd: self.fs.sd().filter(|_| all_resolved),
            realisations: self.records(),
            failures: self.counts.failures,
            evaluations: self.records()
                + if reliability.given_static_survival && reliability.samples() {
                    all_failures
                } else {
                    0
                },
            clipped_values: self.clipped,
            not_converged: self.not_converged,
            undecided: self.counts.doubtful_failures + self.counts.doubtful_survivals,
            modes: self.modes.shares().filter(|_| all_resolved),
            failure_modes: self.failure_modes.shares(),
            ..PointSummary::default()
        };
        if let Some(estimate) = self.counts.estimate() {
            summary.set_estimate(estimate);
        }
        if reliability.given_static_survival && self.records() > 0 {
            [summary.pf_static, summary.pf_seismic] = [self.static_failures, all_failures]
                .map(|count| Some(count as f64 / self.records() as f64));
        }
        let resolved = self.records() - self.screened;
        for (count, warning) in self
            .flagged
            .into_iter()
            .zip(MECHANISM_WARNINGS)
            .filter(|(count, _)| *count > resolved / 20)
        {
            let share = if 2 * count > resolved { "most" } else { "over 5% of the" };
            summary
                .warnings
                .push(format!("In {share} resolved realisations the mechanism {warning}."));
        }
        if self.clipped > 0 {
            summary.warnings.push(format!(
                "{} random values were outside their physical range, and were moved to its edge.",
                self.clipped
            ));
        }
        if self.not_converged > 0 {
            summary.warnings.push(format!(
                "{} realisations did not converge and count by their latest estimate, if any. The interval takes \
                 the {} undecided ones both as failures and as survivals. {}",
                self.not_converged, summary.undecided, if point.spec.uses_elements() { "Raise analysis.iteration_ceiling." } else { "Replay one to see why." }
            ));
        }
        if reliability.target().is_some() && self.records() == reliability.count() && !on_target {
            summary.warnings.push("target_cov was not reached; raise reliability.realisations, or use subset simulation.".into());
        }
        if reliability.target_cov != reliability.target() {
            summary.warnings.push("reliability.target_cov stops only a monte-carlo run.".into());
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
    /// For evaluations that are not a sample, of which only the counts mean anything.
    pub(crate) fn without_estimate(self, complete: bool) -> Self {
        let Self {
            parameters,
            method,
            evaluations,
            not_converged,
            clipped_values,
            mut warnings,
            ..
        } = self;
        warnings.iter_mut().for_each(|warning| {
            *warning = warning
                .replace("resolved realisations", "evaluations")
                .replace("realisations", "evaluations")
        });
        Self {
            parameters,
            method,
            complete,
            evaluations,
            not_converged,
            clipped_values,
            warnings,
            ..Self::default()
        }
    }

    pub(crate) fn set_estimate(&mut self, Estimate { pf, interval: [low, high], cov }: Estimate) {
        (self.pf, self.pf_low, self.pf_high, self.pf_cov) = (Some(pf), Some(low), Some(high), cov);
        (self.beta, self.beta_low) = (reliability_index(pf), reliability_index(high));
    }
}
