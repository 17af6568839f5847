//! Statistics of a point's records. They are always taken in the order of the realisations, so
//! they do not depend on how the work was split.

use slipfield_reliability::{Counts, Moments};
use slipfield_store::{Mode, Record, Status};
use slipfield_study::{Case, keyword};

use crate::mechanism_check::{Concern, MechanismCheck};
use crate::methods::{self, Profile};
use crate::{ModeShares, PointSummary, warnings};

/// A run of early failures would otherwise seem to give a COV of zero.
pub const FEWEST_FOR_TARGET: u64 = 100;
/// A concern is worth a warning if it is raised by more than one record in this many.
const RARE: u64 = 20;

const TARGET_NOT_REACHED: &str =
    "target_cov was not reached; raise reliability.realisations, or use subset simulation.";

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
    pub fs: Moments,
    screened: u64,
    not_converged: u64,
    modes: ModeCounts,
    failure_modes: ModeCounts,
    static_failures: u64,
    clipped: u64,
    profile: Profile,
    check: MechanismCheck,
    /// How many records raise each concern.
    concerns: [u64; Concern::ALL.len()],
}

impl Tally {
    pub fn new(case: &Case) -> Self {
        let profile = methods::profile(case);
        Self { check: MechanismCheck::new(case, &profile), profile, ..Self::default() }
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
        for (count, concern) in self.concerns.iter_mut().zip(Concern::ALL) {
            *count += u64::from(self.check.raises(concern, record));
        }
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
                self.not_converged += 1;
                let is_undecided = self.is_undecided(record);
                self.counts.doubtful_failures += u64::from(is_undecided && record.failed);
                self.counts.doubtful_survivals += u64::from(is_undecided && !record.failed);
            }
        }
    }

    /// Whether an analysis that did not converge could have gone the other way.
    pub fn is_undecided(&self, record: &Record) -> bool {
        let is_clear = (record.fs - 1.0).abs() > self.profile.trusted_beyond;
        let is_proved_safe = !record.failed && record.fs_lower >= 1.0;
        record.status == Status::NotConverged && !is_clear && !is_proved_safe
    }

    /// Whether Monte Carlo may stop here.
    pub fn meets(&self, target_cov: Option<f64>) -> bool {
        self.counts.trials >= FEWEST_FOR_TARGET
            && self.counts.cov().zip(target_cov).is_some_and(|(cov, target)| cov <= target)
    }

    /// The estimate from the records as a sample. `expected` of them make the point whole.
    pub fn of_sample(&self, case: &Case, expected: u64) -> PointSummary {
        let reliability = &case.reliability;
        let on_target = self.meets(reliability.target_cov);
        let all_resolved = self.screened == 0;
        let mut summary = PointSummary {
            complete: on_target || self.records() >= expected,
            fs_mean: self.fs.mean().filter(|_| all_resolved),
            fs_sd: self.fs.sd().filter(|_| all_resolved),
            realisations: self.records(),
            failures: self.counts.failures,
            undecided: self.undecided(),
            modes: self.modes.shares().filter(|_| all_resolved),
            failure_modes: self.failure_modes.shares(),
            ..self.counted(case, "realisations")
        };
        if let Some(estimate) = self.counts.estimate() {
            summary.set_estimate(estimate);
        }
        if reliability.given_static_survival && self.records() > 0 {
            // Each failure was solved again without the earthquake.
            let all_failures = self.counts.failures + self.static_failures;
            summary.evaluations += all_failures;
            summary.pf_static = Some(self.static_failures as f64 / self.records() as f64);
            summary.pf_seismic = Some(all_failures as f64 / self.records() as f64);
        }
        if reliability.target_cov.is_some()
            && self.records() == reliability.realisations
            && !on_target
        {
            summary.warnings.push(TARGET_NOT_REACHED.into());
        }
        summary
    }

    /// For records that are no sample, of which only the counts mean anything.
    pub fn of_evaluations(&self, case: &Case) -> PointSummary {
        self.counted(case, "evaluations")
    }

    /// `noun` is what the warnings call the records.
    fn counted(&self, case: &Case, noun: &str) -> PointSummary {
        let resolved = self.records() - self.screened;
        let mut notes = Vec::new();
        for (count, concern) in self
            .concerns
            .into_iter()
            .zip(Concern::ALL)
            .filter(|(count, _)| *count > resolved / RARE)
        {
            let share = if 2 * count > resolved { "most" } else { "over 5% of the" };
            let which = if noun == "realisations" { "resolved " } else { "" };
            notes.push(format!("In {share} {which}{noun} the mechanism {}.", concern.predicate()));
        }
        notes.extend(warnings::of_clipping(self.clipped));
        if self.not_converged > 0 {
            notes.push(format!(
                "{} {noun} did not converge and count by their latest estimate, if any. The interval takes \
                 the {} undecided ones both as failures and as survivals. {}",
                self.not_converged,
                self.undecided(),
                self.profile.advice
            ));
        }
        if case.reliability.ignores_a_target {
            notes.push("reliability.target_cov stops only a monte-carlo run.".into());
        }
        if self.screened == 0 && self.fs.sd() == Some(0.0) {
            notes.push(
                "FS is the same in every realisation; give a property a \"cov\" or \"sd\".".into(),
            );
        }
        PointSummary {
            parameters: case.parameters.clone(),
            method: keyword(case.reliability.method),
            evaluations: self.records(),
            clipped_values: self.clipped,
            not_converged: self.not_converged,
            warnings: notes,
            ..PointSummary::default()
        }
    }

    fn undecided(&self) -> u64 {
        self.counts.doubtful_failures + self.counts.doubtful_survivals
    }
}
