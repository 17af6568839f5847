//! Statistics of a point's outcomes. They are always taken in the order of the realisations, so
//! they do not depend on how the work was split.

mod by_elements;
mod failures;
pub mod flow;
mod limit_states;
mod sliding;
mod statistic;
mod survival;

use slipfield_methods::{self as methods, Profile};
use slipfield_model::{Concern, MechanismCheck, warnings};
use slipfield_notes::{Code, Note, Noted};
use slipfield_outcome::{Outcome, Status};
use slipfield_reliability::{Counts, Moments, UnevenWeights};
use slipfield_store::Setup;
use slipfield_study::{Case, keyword};

use crate::mesh_error::RefinedCounts;
use crate::{PointSummary, ground};
use by_elements::ByElements;
use failures::FailureTally;
pub use failures::ModeCounts;
use flow::FlowTally;
pub use sliding::SlidingTally;
pub use statistic::count;
use statistic::{Judged, Statistic};
use survival::SurvivalTally;

/// A run of early failures would otherwise seem to give a COV of zero.
pub const FEWEST_FOR_TARGET: u64 = 100;
/// A concern is worth a warning if it is raised by more than this share of the outcomes.
const RARE: f64 = 0.05;

const TARGET_NOT_REACHED: &str = "target_cov was not reached; raise reliability.realisations";

/// The statistics of one point's outcomes so far.
#[derive(Default)]
pub struct Tally {
    /// The failures on the study's own mesh, given any state that the slope has stood.
    counts: Counts,
    pub(crate) refined: Option<RefinedCounts>,
    /// The moments of every FS that was resolved.
    pub fs: Moments,
    /// How many fail, but for those that a survived state rules out.
    pub failures: u64,
    outcomes: u64,
    screened: u64,
    not_converged: u64,
    flow_not_converged: u64,
    undecided: u64,
    pilot_evaluations: u64,
    clipped: u64,
    modes: ModeCounts,
    survival: SurvivalTally,
    statistics: Vec<Box<dyn Statistic>>,
    profile: Profile,
    check: MechanismCheck,
    /// How many outcomes raise each concern. Their weights are left out, since a weighted sample lies
    /// where a concern matters most.
    concerns: [u64; Concern::ALL.len()],
}

/// The parts of a summary that a case has, in the order in which their warnings are told.
fn statistics(case: &Case, setup: Option<&Setup>) -> Vec<Box<dyn Statistic>> {
    fn boxed(statistic: impl Statistic + 'static) -> Box<dyn Statistic> {
        Box::new(statistic)
    }
    let all = [
        Some(boxed(FailureTally::default())),
        setup.and_then(ByElements::new).map(boxed),
        FlowTally::new(case).map(boxed),
        SlidingTally::new(case).map(boxed),
    ];
    all.into_iter().flatten().collect()
}

impl Tally {
    /// An empty tally, for a case with any `setup` that a run has given it.
    pub fn new(case: &Case, setup: Option<&Setup>) -> Self {
        let profile = methods::profile(case);
        Self {
            check: MechanismCheck::new(&ground::as_set_up(case, setup), &profile),
            profile,
            statistics: statistics(case, setup),
            refined: setup.and_then(|setup| setup.refined_limits.clone()).map(RefinedCounts::new),
            pilot_evaluations: setup.map_or(0, |setup| setup.pilot_evaluations),
            ..Self::default()
        }
    }

    /// How many outcomes have been counted.
    pub fn outcomes(&self) -> u64 {
        self.outcomes
    }

    /// Counts the next outcome.
    pub fn add(&mut self, outcome: &Outcome) {
        self.outcomes += 1;
        self.modes.add(outcome.mode, outcome.weight);
        self.clipped += u64::from(outcome.clipped);
        let is_ruled_out = outcome.is_ruled_out();
        self.screened +=
            u64::from(outcome.status == Status::Screened || (is_ruled_out && outcome.fs.is_nan()));
        self.not_converged += u64::from(outcome.status == Status::NotConverged);
        self.flow_not_converged += u64::from(outcome.status == Status::FlowNotConverged);
        for (count, concern) in self.concerns.iter_mut().zip(Concern::ALL) {
            *count += u64::from(self.check.raises(concern, outcome));
        }
        if outcome.fs.is_finite() {
            self.fs.add(outcome.fs, outcome.weight);
        }
        self.refined.iter_mut().for_each(|refined| refined.add(outcome));
        let limits = self.refined.as_ref().map(|refined| &refined.limits);
        let judged = Judged { outcome, is_undecided: self.is_undecided(outcome), limits };
        self.statistics.iter_mut().for_each(|statistic| statistic.add(judged));
        self.survival.add(outcome);
        self.undecided += u64::from(judged.is_undecided);
        self.failures += u64::from(outcome.failed && !is_ruled_out);
        count(&mut self.counts, outcome, judged.verdict(outcome.failed));
    }

    /// The counts behind the headline: the refined ones, where there are some.
    pub fn counts(&self) -> &Counts {
        self.refined.as_ref().and_then(RefinedCounts::counts).unwrap_or(&self.counts)
    }

    /// Whether an analysis that did not converge could have gone the other way.
    pub fn is_undecided(&self, outcome: &Outcome) -> bool {
        let is_clear = (outcome.fs - 1.0).abs() > self.profile.trusted_beyond;
        let is_proved_safe = !outcome.failed && outcome.fs_lower >= 1.0;
        outcome.status == Status::FlowNotConverged
            || (outcome.status == Status::NotConverged && !is_clear && !is_proved_safe)
    }

    /// The share of the outcomes that stand now, and would have failed in the survived state.
    pub fn share_failing_only_then(&self) -> f64 {
        self.survival.only_then / self.outcomes.max(1) as f64
    }

    /// Whether the sampling may stop here.
    pub fn meets(&self, target_cov: Option<f64>) -> bool {
        target_cov.is_some_and(|target| self.counts().cov().is_some_and(|cov| cov <= target))
            && self.outcomes - self.survival.ruled_out >= FEWEST_FOR_TARGET
            && self.counts().uneven_weights().is_none()
    }

    /// The estimate from the outcomes as a sample. `expected` of them make the point whole.
    pub fn of_sample(&self, case: &Case, expected: u64) -> PointSummary {
        let reliability = &case.reliability;
        let on_target = self.meets(reliability.target_cov);
        let all_resolved = self.screened == 0;
        let mut summary = PointSummary {
            complete: on_target || self.outcomes() >= expected,
            fs_mean: self.fs.mean().filter(|_| all_resolved),
            fs_sd: self.fs.sd().filter(|_| all_resolved),
            realisations: self.outcomes(),
            failures: self.failures,
            undecided: self.undecided,
            modes: self.modes.shares().filter(|_| all_resolved),
            ..self.counted(case, "realisations")
        };
        if let Some(estimate) = self.counts.estimate() {
            summary.set_estimate(estimate);
        }
        if let Some(refined) = &self.refined {
            refined.report(&mut summary);
        }
        self.statistics.iter().for_each(|statistic| statistic.report(&mut summary));
        let refined = self.refined.as_ref().and_then(RefinedCounts::survival_weights);
        self.survival.report(case, refined, self.profile.advice, &mut summary);
        if reliability.target_cov.is_some()
            && self.outcomes == reliability.realisations
            && !on_target
        {
            let other =
                if self.pilot_evaluations == 0 { ", or use importance sampling" } else { "" };
            summary.note([Code::FewSamples.warning(format!("{TARGET_NOT_REACHED}{other}."))]);
        }
        summary.note(self.counts().uneven_weights().map(of_uneven_weights));
        summary
    }

    /// The summary of outcomes that are no sample, of which only the counts mean anything.
    pub fn of_evaluations(&self, case: &Case) -> PointSummary {
        self.counted(case, "evaluations")
    }

    /// The warnings about outcomes that are part of no estimate.
    pub fn of_batch(&self) -> Vec<Note> {
        let unconverged = (self.not_converged > 0).then(|| {
            Code::NotConverged.warning(format!("{} realisations did not converge, so their FS is only the latest estimate, if any. {}", self.not_converged, self.profile.advice))
        });
        self.of_soils("realisations").into_iter().chain(unconverged).collect()
    }

    /// The warnings about their mechanisms and values. `noun` is what these call the outcomes.
    fn of_soils(&self, noun: &str) -> Vec<Note> {
        let resolved = self.outcomes() - self.screened;
        let mut notes = Vec::new();
        for (count, concern) in self
            .concerns
            .into_iter()
            .zip(Concern::ALL)
            .filter(|(count, _)| *count as f64 > RARE * resolved as f64)
        {
            let share = if 2 * count > resolved { "most" } else { "over 5% of the" };
            let which = if noun == "realisations" { "resolved " } else { "" };
            notes
                .push(concern.warning().after(&format!("In {share} {which}{noun} the mechanism ")));
        }
        notes.extend(warnings::of_clipping(self.clipped));
        if let count @ 1.. = self.flow_not_converged {
            notes.push(Code::FlowNotConverged.warning(format!("The flow did not converge in {count} {noun}, whose FS rests on its latest estimate. Any interval takes them both as failures and as survivals. Raise slope.water.seepage.iteration_ceiling.")));
        }
        notes
    }

    fn counted(&self, case: &Case, noun: &str) -> PointSummary {
        let mut notes = self.of_soils(noun);
        if self.not_converged > 0 {
            notes.push(Code::NotConverged.warning(format!(
                "{} {noun} did not converge and count by their latest estimate, if any. The interval takes \
                 the {} undecided ones both as failures and as survivals. {}",
                self.not_converged,
                self.undecided,
                self.profile.advice
            )));
        }
        if case.reliability.ignores_a_target {
            notes.push(
                Code::UnusedKey
                    .warning("reliability.target_cov stops only a monte-carlo or importance run."),
            );
        }
        if self.screened == 0 && self.fs.sd() == Some(0.0) {
            notes.push(Code::NothingRandom.warning(
                "FS is the same in every realisation; give a property a \"cov\" or \"sd\".",
            ));
        }
        PointSummary {
            parameters: case.parameters.clone(),
            method: keyword(case.reliability.method),
            evaluations: self.pilot_evaluations + self.outcomes,
            clipped_values: self.clipped,
            not_converged: self.not_converged,
            flow_not_converged: case.seepage().map(|_| self.flow_not_converged),
            ..PointSummary::default()
        }
        .noting(notes)
    }
}

fn of_uneven_weights(UnevenWeights { effective_failures, largest_share }: UnevenWeights) -> Note {
    Code::FewSamples.warning(format!(
        "The weights cannot be trusted: one realisation carries {:.0}% of pf, and the failures are worth only {effective_failures:.0} of equal weight. A mode may be missing, so pf may be above its interval; raise reliability.realisations, or check with subset.",
        100.0 * largest_share
    ))
}
