//! Subset simulation. Its outcomes are its first level, and the chains' moves are kept as trials.

use std::collections::HashMap;

use slipfield_model::Evaluation;
use slipfield_notes::{Code, Note, Noted};
use slipfield_outcome::Status;
use slipfield_reliability::{
    self as reliability, Estimate, LimitState, Moments, Safety, Sampling, SubsetEstimate,
};
use slipfield_study::{Reliability, Survival};

use super::{Estimation, Estimator, PilotEstimate, Sample, Stop};
use crate::tally::{ModeCounts, flow};
use crate::{Level, PointSummary};

/// Realisations times normals. The seeds of two levels then take 2 GB.
const MAX_NORMALS: f64 = 2.5e9;
/// With fewer lineages than this, the interval is itself unsure.
const FEW_LINEAGES: f64 = 5.0;
/// The number of levels that an estimate of time allows for.
const TYPICAL_LEVELS: f64 = 5.0;

const FROM_FEW_LINEAGES: Note = Code::FewSamples.fixed(
    "The failures descend from very few first-level samples; raise reliability.realisations.",
);

/// An outcome, after the level that asked for it.
type AtLevel = (usize, Evaluation);

/// The analyses that did not converge.
struct Unconverged {
    in_first_level: Vec<AtLevel>,
    in_chains: Vec<AtLevel>,
}

/// With fewer failures left after a survived state, their share is too rough.
const FEWEST_KEPT: usize = 30;
/// About so many of a chain's failures are worth one that is independent.
const ALIKE_IN_A_CHAIN: f64 = 4.0;

pub struct Subset {
    seed: u64,
    level_size: u64,
}

impl Subset {
    pub fn new(reliability: &Reliability) -> Self {
        Self { seed: reliability.seed, level_size: reliability.realisations }
    }

    /// It is ranked, so every value in it is needed.
    fn first_level(&self) -> Sample {
        Sample {
            sampling: Sampling::Independent { seed: self.seed },
            count: self.level_size,
            screens: false,
            target_cov: None,
            is_weighted: false,
        }
    }

    /// Refuses chains that would not fit in memory.
    fn check_size(&self, estimation: &Estimation) -> Result<(), Stop> {
        let normals = estimation.model.dimension();
        let most = (MAX_NORMALS / normals.max(1) as f64) as u64;
        if self.level_size > most {
            let cause = format!(
                "with {normals} normals in a realisation, the limit for subset simulation is {most}"
            );
            return Err(estimation.refuse("realisations", &cause));
        }
        Ok(())
    }

    /// Also gives the analyses that did not converge, with their levels.
    fn descend(
        &self,
        estimation: &mut Estimation,
    ) -> Result<(SubsetEstimate<Evaluation>, Unconverged), Stop> {
        let Estimation { model, workers, supervisor, .. } = estimation;
        let evaluated = |outcome| Evaluation::new(outcome, model.limit);
        let first_level: Vec<Evaluation> =
            supervisor.outcomes()?.into_iter().map(evaluated).collect();
        let known: HashMap<u64, Evaluation> = supervisor
            .trials()?
            .into_iter()
            .map(|(id, outcome)| (id, evaluated(outcome)))
            .collect();
        let unconverged = |id: u64, evaluation: &Evaluation| {
            let level = reliability::level_of_trial(id, self.level_size);
            evaluation.outcome.status.is_unconverged().then(|| (level, evaluation.clone()))
        };
        let mut not_converged: Vec<_> =
            known.iter().filter_map(|(&id, evaluation)| unconverged(id, evaluation)).collect();
        let in_first_level = first_level.iter().filter(|own| own.outcome.status.is_unconverged());
        let in_first_level: Vec<AtLevel> = in_first_level.map(|own| (0, own.clone())).collect();
        let mut levels_begun = 0;
        supervisor.progress().done += known.len() as u64;
        let subset = reliability::Subset { seed: self.seed, first_level, known: &known };
        let found = subset.run(*model, workers, |level, outcomes| {
            let moves_in_a_level = self.level_size - self.level_size / 10;
            supervisor.progress().total += (level - levels_begun) as u64 * moves_in_a_level;
            supervisor.progress().done += outcomes.len() as u64;
            levels_begun = level;
            for (id, evaluation) in outcomes {
                not_converged.extend(unconverged(id, &evaluation));
                supervisor.keep_trial(id, evaluation.outcome);
            }
            supervisor.tick()
        });
        Ok((found.ok_or(Stop::Halted)?, Unconverged { in_first_level, in_chains: not_converged }))
    }

    /// The interval, with undecided failures taken as survivals at one end, and undecided survivals as
    /// failures at the other.
    fn both_ways(
        &self,
        estimation: &Estimation,
        found: &SubsetEstimate<Evaluation>,
        unconverged: &Unconverged,
    ) -> [f64; 2] {
        let mut survivals = vec![0; found.levels.len() + 1];
        for &(level, ref evaluation) in
            unconverged.in_first_level.iter().chain(&unconverged.in_chains)
        {
            // One that lies within the next level is stood for by that level's samples.
            let goes_on =
                found.levels.get(level).is_some_and(|next| evaluation.fs() < next.threshold);
            let counts = estimation.tally.is_undecided(&evaluation.outcome)
                && !evaluation.outcome.failed
                && !goes_on;
            survivals[level.min(found.levels.len())] += u64::from(counts);
        }
        let decided = found
            .failures
            .iter()
            .filter(|failure| !estimation.tally.is_undecided(&failure.outcome));
        found.interval_with_undecided(decided.count(), &survivals, self.level_size)
    }
}

/// Conditions an `estimate` on a survived state, and puts the figures for that state in the `summary`.
/// Only the first level can tell the share that stands now and failed `only_then`.
fn given_survival(
    mut estimate: Estimate,
    found: &SubsetEstimate<Evaluation>,
    survival: Survival,
    only_then: f64,
    summary: &mut PointSummary,
) -> Estimate {
    let kept = found.failures.iter().filter(|failure| !failure.outcome.is_ruled_out()).count();
    let left_out = (found.failures.len() - kept) as f64 / found.failures.len().max(1) as f64;
    let conditional = |pf: f64| {
        (pf * (1.0 - left_out) / (1.0 - only_then - pf * left_out).max(f64::MIN_POSITIVE))
            .clamp(0.0, 1.0)
    };
    let in_that_state = (only_then + left_out * estimate.pf).min(1.0);
    summary.set_survival(survival, Some(estimate.pf), Some(in_that_state));
    summary.note((survival != Survival::Static && kept < FEWEST_KEPT).then(|| Code::FewSamples.warning(format!("Only {kept} of the last level's failures would have stood in the survived state, so pf may be above its interval; raise reliability.realisations."))));
    estimate.pf = conditional(estimate.pf);
    estimate.interval = estimate.interval.map(conditional);
    if kept > 0 && estimate.pf > 0.0 {
        // The share that is kept has an error of its own, which adds in logarithms.
        let pf = estimate.pf;
        let own = 1.96 * (ALIKE_IN_A_CHAIN * left_out / kept as f64).sqrt();
        let widened = |end: f64| pf * (end / pf).ln().hypot(own).copysign(end - pf).exp();
        estimate.interval = estimate.interval.map(|end| widened(end).min(1.0));
    } else {
        // With none kept, the rule of three bounds their share.
        let most = (3.0 * ALIKE_IN_A_CHAIN / found.failures.len() as f64).min(1.0);
        let bound = most * found.estimate.interval[1] / (1.0 - in_that_state);
        estimate.interval[1] = estimate.interval[1].max(bound.min(1.0));
    }
    estimate
}

impl Estimator for Subset {
    fn sample(&self) -> Option<Sample> {
        Some(self.first_level())
    }

    fn estimate(&self, estimation: &mut Estimation) -> Result<PointSummary, Stop> {
        self.check_size(estimation)?;
        estimation.draw(self.first_level())?;
        let mut summary = estimation.tally.of_sample(estimation.case, self.level_size);
        let (found, unconverged) = self.descend(estimation)?;
        if found.levels.is_empty() {
            return Ok(summary);
        }
        let mut estimate = found.estimate;
        estimate.interval = self.both_ways(estimation, &found, &unconverged);
        let not_converged = unconverged.in_chains;
        let is_undecided =
            |(_, evaluation): &&AtLevel| estimation.tally.is_undecided(&evaluation.outcome);
        summary.undecided += not_converged.iter().filter(is_undecided).count() as u64;
        let flows = not_converged
            .iter()
            .filter(|(_, evaluation)| evaluation.outcome.status == Status::FlowNotConverged)
            .count() as u64;
        summary.flow_not_converged = summary.flow_not_converged.map(|first| first + flows);
        summary.note((flows > 0).then(|| Code::FlowNotConverged.warning(format!("The flow did not converge in {flows} analyses of the chains. The interval takes them both ways."))));
        let not_converged = not_converged.len() as u64 - flows;

        if let Some(survival) = estimation.case.reliability.survival {
            let only_then = estimation.tally.share_failing_only_then();
            estimate = given_survival(estimate, &found, survival, only_then, &mut summary);
        }
        let mut areas = Moments::default();
        let kept = found.failures.iter().filter(|failure| !failure.outcome.is_ruled_out());
        kept.map(|failure| failure.outcome.sliding_area)
            .filter(|area| area.is_finite())
            .for_each(|area| areas.add(area, 1.0));
        summary.failure_area = areas.mean();
        summary.set_estimate(estimate);
        // The first level alone has too few failures to compare by.
        summary.pf_by_elements = None;
        flow::share_out(&mut summary, found.failures.iter().map(|failure| &failure.outcome));
        summary.failures = found.failures.len() as u64;
        summary.evaluations = found.evaluations;
        let mut modes = ModeCounts::default();
        found
            .failures
            .iter()
            .for_each(|failure| modes.add(failure.outcome.mode, failure.outcome.weight));
        summary.failure_modes = modes.shares();
        let level = |&reliability::Level { threshold, probability, acceptance }| Level {
            threshold,
            probability,
            acceptance,
        };
        summary.levels = found.levels.iter().map(level).collect();
        if let Some(refined) = &estimation.tally.refined {
            refined.report_levels(&mut summary);
        }
        summary.not_converged += not_converged;
        summary.note((not_converged > 0).then(|| {
            Code::NotConverged.warning(format!("{not_converged} analyses in the chains did not converge, and count by their latest estimate. The interval takes the undecided ones both ways."))
        }));
        summary.note((found.lineages < FEW_LINEAGES).then_some(FROM_FEW_LINEAGES));
        Ok(summary)
    }

    fn expected_evaluations(&self, _: &PilotEstimate) -> f64 {
        TYPICAL_LEVELS * self.level_size as f64
    }
}
