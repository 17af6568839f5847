//! Statistics of a point's records. They are always taken in the order of the realisations, so
//! they do not depend on how the work was split.

use slipfield_notes::{Code, Note, Noted};
use slipfield_reliability::{Counts, Moments, UnevenWeights, Verdict};
use slipfield_store::{Mode, Record, Setup, Status};
use slipfield_study::{Case, Survival, keyword};

use crate::by_elements::ByElements;
use crate::flow_tally::FlowTally;
use crate::mechanism_check::{Concern, MechanismCheck};
use crate::mesh_error::{self, RefinedCounts};
use crate::methods::{self, Profile};
use crate::sliding_tally::SlidingTally;
use crate::{ModeShares, PointSummary, warnings};

/// A run of early failures would otherwise seem to give a COV of zero.
pub const FEWEST_FOR_TARGET: u64 = 100;
/// A concern is worth a warning if it is raised by more than this share of the records.
const RARE: f64 = 0.05;

/// If this share would have failed in a state that the slope stood, the model is in doubt.
const UNLIKELY_SURVIVAL: f64 = 0.9;
const SURVIVAL_IS_UNLIKELY: Note = Code::SurvivedState.fixed("Over 90% of the realisations fail in the state that the slope has stood, so the soil or that state may be wrongly described.");
const SURVIVALS_IN_DOUBT: &str = "realisations did not converge in the state that the slope has stood, and are kept as if they had stood it.";
const ALL_RULED_OUT: Note = Code::SurvivedState.fixed("The survived state rules out every failure that was seen. That holds only if it was as harsh as the present one, and the soil has lost no strength since.");
const TARGET_NOT_REACHED: &str = "target_cov was not reached; raise reliability.realisations";

/// The weight of some records, by mode.
#[derive(Default, Clone, Copy)]
pub struct ModeCounts([f64; Mode::ALL.len()]);

impl ModeCounts {
    pub fn add(&mut self, mode: Mode, weight: f64) {
        self.0[mode as usize] += weight;
    }

    /// None if no record has a mode.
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

#[derive(Default, Clone)]
pub struct Tally {
    /// On the study's own mesh, and given any state that the slope has stood.
    counts: Counts,
    by_elements: Option<ByElements>,
    pub refined: Option<RefinedCounts>,
    pub fs: Moments,
    flow: Option<FlowTally>,
    pub failures: u64,
    records: u64,
    screened: u64,
    not_converged: u64,
    undecided: u64,
    pilot_evaluations: u64,
    modes: ModeCounts,
    failure_modes: ModeCounts,
    /// These fail in a state that the slope has stood, and are not among `failures`.
    left_out: u64,
    survivals_in_doubt: u64,
    /// The weight of those that stand now, and of those that fail now too.
    left_out_weights: [f64; 2],
    failure_areas: Moments,
    /// Of the volume of all their slides, and the length of the largest.
    failure_slides: [Moments; 2],
    sliding: Option<SlidingTally>,
    failure_weight: f64,
    clipped: u64,
    profile: Profile,
    check: MechanismCheck,
    /// How many records raise each concern. Their weights are left out, since a weighted sample lies
    /// where a concern matters most.
    concerns: [u64; Concern::ALL.len()],
}

impl Tally {
    pub fn new(case: &Case, setup: Option<&Setup>) -> Self {
        let profile = methods::profile(case);
        Self {
            check: MechanismCheck::new(&crate::sides::as_set_up(case, setup), &profile),
            profile,
            flow: case.seepage().map(|seepage| FlowTally::new(&seepage.times)),
            sliding: SlidingTally::new(case),
            refined: setup.and_then(|setup| setup.refined_limits.clone()).map(RefinedCounts::new),
            by_elements: setup.and_then(ByElements::new),
            pilot_evaluations: setup.map_or(0, |setup| setup.pilot_evaluations),
            ..Self::default()
        }
    }

    pub fn records(&self) -> u64 {
        self.records
    }

    pub fn add(&mut self, record: &Record) {
        self.records += 1;
        self.modes.add(record.mode, record.weight);
        self.clipped += u64::from(record.clipped);
        self.survivals_in_doubt += u64::from(record.survival_in_doubt);
        let is_left_out = record.status == Status::FailsStatically;
        self.screened +=
            u64::from(record.status == Status::Screened || (is_left_out && record.fs.is_nan()));
        if let Some(sliding) = &mut self.sliding {
            sliding.add(record);
        }
        self.not_converged += u64::from(record.status == Status::NotConverged);
        for (count, concern) in self.concerns.iter_mut().zip(Concern::ALL) {
            *count += u64::from(self.check.raises(concern, record));
        }
        if record.fs.is_finite() {
            self.fs.add(record.fs, record.weight);
        }
        if let Some(refined) = &mut self.refined {
            refined.add(record);
        }
        if let Some(by_elements) = &mut self.by_elements {
            by_elements.add(record);
        }
        let is_undecided = self.is_undecided(record);
        let limits = self.refined.as_ref().map(|refined| &refined.limits);
        if let Some(flow) = &mut self.flow {
            flow.add(record, is_undecided, limits);
        }
        // The failures that the headline counts are the ones to describe.
        let failing = limits.map_or(f64::from(record.failed && !is_left_out), |limits| {
            mesh_error::share_failing(&limits.best, record, record.fs)
        });
        if failing > 0.0 {
            self.describe_failure(record, failing * record.weight);
        }
        if is_left_out {
            self.left_out += 1;
            self.left_out_weights[usize::from(record.failed)] += record.weight;
            return self.counts.exclude(record.weight);
        }
        let verdict = if is_undecided { Verdict::doubtful } else { Verdict::sure };
        self.undecided += u64::from(is_undecided);
        self.counts.add(verdict(record.failed), record.weight);
        if record.failed {
            self.failures += 1;
            self.failure_weight += record.weight;
        }
    }

    fn describe_failure(&mut self, record: &Record, weight: f64) {
        self.failure_modes.add(record.mode, weight);
        if let Some(&length) = record.slide_length.first() {
            self.failure_slides[0].add(record.sliding_volume, weight);
            self.failure_slides[1].add(length.into(), weight);
        }
        if record.sliding_area.is_finite() {
            self.failure_areas.add(record.sliding_area, weight);
        }
    }

    /// The counts behind the headline: the refined ones, where there are some.
    pub fn counts(&self) -> &Counts {
        self.refined.as_ref().and_then(RefinedCounts::counts).unwrap_or(&self.counts)
    }

    /// Whether an analysis that did not converge could have gone the other way.
    pub fn is_undecided(&self, record: &Record) -> bool {
        let is_clear = (record.fs - 1.0).abs() > self.profile.trusted_beyond;
        let is_proved_safe = !record.failed && record.fs_lower >= 1.0;
        record.status == Status::FlowNotConverged
            || (record.status == Status::NotConverged && !is_clear && !is_proved_safe)
    }

    /// Of the records: those that stand now, and would have failed in the survived state.
    pub fn share_failing_only_then(&self) -> f64 {
        self.left_out_weights[0] / self.records.max(1) as f64
    }

    /// Whether the sampling may stop here.
    pub fn meets(&self, target_cov: Option<f64>) -> bool {
        target_cov.is_some_and(|target| self.counts().cov().is_some_and(|cov| cov <= target))
            && self.records - self.left_out >= FEWEST_FOR_TARGET
            && self.counts().uneven_weights().is_none()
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
            failures: self.failures,
            undecided: self.undecided,
            modes: self.modes.shares().filter(|_| all_resolved),
            failure_modes: self.failure_modes.shares(),
            failure_area: self.failure_areas.mean(),
            failure_volume: self.failure_slides[0].mean(),
            failure_length: self.failure_slides[1].mean(),
            ..self.counted(case, "realisations")
        };
        if let Some(estimate) = self.counts.estimate() {
            summary.set_estimate(estimate);
        }
        if let Some(refined) = &self.refined {
            refined.report(&mut summary);
        }
        if let Some(by_elements) = &self.by_elements {
            by_elements.report(&mut summary);
        }
        if let Some(flow) = &self.flow {
            flow.report(&mut summary);
        }
        if let Some(sliding) = &self.sliding {
            sliding.report(&mut summary);
        }
        if let Some(survival) = reliability.survival.filter(|_| self.records > 0) {
            // Each was solved again in that state; without an earthquake, only each failure.
            let is_static = survival == Survival::Static && !reliability.redraws_in_survived_state;
            summary.evaluations +=
                if is_static { self.failures + self.left_out } else { self.records };
            let [only_then, both] = self.left_out_weights;
            let refined = self.refined.as_ref().and_then(RefinedCounts::survival_weights);
            let [prior, then] = refined
                .unwrap_or([self.failure_weight + both, only_then + both])
                .map(|weight| weight / self.records as f64);
            summary.set_survival(survival, Some(prior), Some(then));
            summary.note((!is_static && self.failures == 0 && both > 0.0).then_some(ALL_RULED_OUT));
            let doubts = self.survivals_in_doubt;
            summary.note((doubts > 0).then(|| {
                Code::NotConverged
                    .warning(format!("{doubts} {SURVIVALS_IN_DOUBT} {}", self.profile.advice))
            }));
            summary.note((then > UNLIKELY_SURVIVAL).then_some(SURVIVAL_IS_UNLIKELY));
        }
        if reliability.target_cov.is_some()
            && self.records == reliability.realisations
            && !on_target
        {
            let other =
                if self.pilot_evaluations == 0 { ", or use importance sampling" } else { "" };
            summary.note([Code::FewSamples.warning(format!("{TARGET_NOT_REACHED}{other}."))]);
        }
        summary.note(self.counts().uneven_weights().map(of_uneven_weights));
        summary
    }

    /// For records that are no sample, of which only the counts mean anything.
    pub fn of_evaluations(&self, case: &Case) -> PointSummary {
        self.counted(case, "evaluations")
    }

    /// The warnings about records that are part of no estimate.
    pub fn of_batch(&self) -> Vec<Note> {
        let unconverged = (self.not_converged > 0).then(|| {
            Code::NotConverged.warning(format!("{} realisations did not converge, so their FS is only the latest estimate, if any. {}", self.not_converged, self.profile.advice))
        });
        self.of_soils("realisations").into_iter().chain(unconverged).collect()
    }

    /// The warnings about their mechanisms and values. `noun` is what these call the records.
    fn of_soils(&self, noun: &str) -> Vec<Note> {
        let resolved = self.records() - self.screened;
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
        if let Some(count) =
            self.flow.as_ref().map(|flow| flow.not_converged).filter(|&count| count > 0)
        {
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
            evaluations: self.pilot_evaluations + self.records,
            clipped_values: self.clipped,
            not_converged: self.not_converged,
            flow_not_converged: self.flow.as_ref().map(|flow| flow.not_converged),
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
