//! Subset simulation. Its records are its first level, and the chains' moves are kept as trials.

use std::collections::HashMap;

use slipfield_reliability::{self as reliability, LimitState, Sampling, SubsetEstimate};
use slipfield_store::Status;
use slipfield_study::Reliability;

use super::{Estimator, Pilot, Sample, Session, Stop};
use crate::model::Outcome;
use crate::tally::ModeCounts;
use crate::{Level, PointSummary};

/// Realisations times normals. The seeds of two levels then take 2 GB.
const MAX_NORMALS: f64 = 2.5e9;
/// With fewer lineages than this, the interval is itself unsure.
const FEW_LINEAGES: f64 = 5.0;
/// For the estimate of time only.
const TYPICAL_LEVELS: f64 = 5.0;

const FROM_FEW_LINEAGES: &str =
    "The failures descend from very few first-level samples; raise reliability.realisations.";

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
        }
    }

    /// Refuses chains that would not fit in memory.
    fn check_size(&self, session: &Session) -> Result<(), Stop> {
        let normals = session.model.dimension();
        let most = (MAX_NORMALS / normals.max(1) as f64) as u64;
        if self.level_size > most {
            let cause = format!(
                "with {normals} normals in a realisation, the limit for subset simulation is {most}"
            );
            return Err(session.refuse("realisations", &cause));
        }
        Ok(())
    }

    /// Also gives how many of the chains' analyses did not converge.
    fn descend(&self, session: &mut Session) -> Result<(SubsetEstimate<Outcome>, u64), Stop> {
        let Session { model, workers, supervisor, .. } = session;
        let outcome = |record| Outcome { record, limit: model.limit };
        let first_level = supervisor.records()?.into_iter().map(outcome).collect();
        let known: HashMap<u64, Outcome> =
            supervisor.trials()?.into_iter().map(|(id, record)| (id, outcome(record))).collect();
        let unconverged =
            |outcome: &Outcome| u64::from(outcome.record.status == Status::NotConverged);
        let mut not_converged = known.values().map(unconverged).sum::<u64>();
        let mut levels_begun = 0;
        supervisor.progress().done += known.len() as u64;
        let subset = reliability::Subset { seed: self.seed, first_level, known: &known };
        let found = subset.run(*model, workers, |level, outcomes| {
            let moves_in_a_level = self.level_size - self.level_size / 10;
            supervisor.progress().total += (level - levels_begun) as u64 * moves_in_a_level;
            supervisor.progress().done += outcomes.len() as u64;
            levels_begun = level;
            for (id, outcome) in outcomes {
                not_converged += unconverged(&outcome);
                supervisor.keep_trial(id, outcome.record);
            }
            supervisor.tick()
        });
        Ok((found.ok_or(Stop::Halted)?, not_converged))
    }
}

impl Estimator for Subset {
    fn sample(&self) -> Option<Sample> {
        Some(self.first_level())
    }

    fn estimate(&self, session: &mut Session) -> Result<PointSummary, Stop> {
        self.check_size(session)?;
        session.draw(self.first_level())?;
        let mut summary = session.tally.of_sample(session.case, self.level_size);
        let (found, not_converged) = self.descend(session)?;
        if found.levels.is_empty() {
            return Ok(summary);
        }
        let mut estimate = found.estimate;
        if session.case.reliability.given_static_survival {
            let is_static = |failure: &&Outcome| failure.record.status == Status::FailsStatically;
            let static_share = found.failures.iter().filter(is_static).count() as f64
                / found.failures.len().max(1) as f64;
            let given_survival = |pf: f64| pf * (1.0 - static_share) / (1.0 - pf * static_share);
            summary.pf_static = Some(static_share * estimate.pf);
            summary.pf_seismic = Some(estimate.pf);
            estimate.pf = given_survival(estimate.pf);
            estimate.interval = estimate.interval.map(given_survival);
        }
        summary.set_estimate(estimate);
        summary.failures = found.failures.len() as u64;
        summary.evaluations = found.evaluations;
        let mut modes = ModeCounts::default();
        found.failures.iter().for_each(|failure| modes.add(failure.record.mode));
        summary.failure_modes = modes.shares();
        let level = |&reliability::Level { threshold, probability, acceptance }| Level {
            threshold,
            probability,
            acceptance,
        };
        summary.levels = found.levels.iter().map(level).collect();
        summary.not_converged += not_converged;
        summary.warn((not_converged > 0).then(|| {
            format!("{not_converged} analyses in the chains did not converge, and count by their latest estimate.")
        }));
        summary.warn((found.lineages < FEW_LINEAGES).then(|| FROM_FEW_LINEAGES.into()));
        Ok(summary)
    }

    fn expected_evaluations(&self, _: &Pilot) -> f64 {
        TYPICAL_LEVELS * self.level_size as f64
    }
}
