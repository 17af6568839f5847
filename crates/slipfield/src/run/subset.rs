//! Takes subset simulation on from its first level.

use slipfield_reliability::{LimitState, Subset, Workers};
use slipfield_store::Status;

use super::driver::Supervisor;
use super::tally::ModeCounts;
use crate::model::{Model, Outcome};
use crate::study::{Point, Problem};
use crate::{Error, Level, PointSummary};

/// Realisations times normals. The seeds of two levels then take 2 GB.
const MAX_NORMALS: f64 = 2.5e9;
/// With fewer lineages than this, the interval is itself unsure.
const FEW_LINEAGES: f64 = 5.0;

/// None if the run is halted first.
pub fn conclude(
    model: &Model,
    point: &Point,
    mut summary: PointSummary,
    workers: &Workers,
    supervisor: &mut Supervisor,
) -> Result<Option<PointSummary>, Error> {
    let (index, archive, size) =
        (supervisor.progress.point, &*supervisor.ledger.archive, summary.realisations);
    let first_level = archive
        .records(index)?
        .map(|record| record.map(|record| Outcome { record, limit: model.limit }))
        .collect::<Result<_, _>>()?;
    let known = archive.trials(index, model.limit)?;
    let unconverged = |outcome: &Outcome| u64::from(outcome.record.status == Status::NotConverged);
    let (mut not_converged, mut levels_begun) = (known.values().map(unconverged).sum::<u64>(), 0);
    supervisor.progress.done += known.len() as u64;
    let subset = Subset { seed: point.spec.reliability.seed, first_level, known: &known };
    let found = subset.run(model, workers, |level, outcomes| {
        supervisor.progress.total += (level - levels_begun) as u64 * (size - size / 10);
        supervisor.progress.done += outcomes.len() as u64;
        levels_begun = level;
        not_converged += outcomes.iter().map(|(_, outcome)| unconverged(outcome)).sum::<u64>();
        supervisor
            .ledger
            .trials
            .extend(outcomes.into_iter().map(|(id, outcome)| (id, outcome.record)));
        supervisor.tick()
    });
    let Some(found) = found else { return Ok(None) };
    if found.levels.is_empty() {
        return Ok(Some(summary));
    }
    let mut modes = ModeCounts::default();
    found.failures.iter().for_each(|failure| modes.add(failure.record.mode));
    let mut estimate = found.estimate;
    if point.spec.reliability.given_static_survival {
        let at_rest = found
            .failures
            .iter()
            .filter(|failure| failure.record.status == Status::FailsStatically)
            .count();
        let static_share = at_rest as f64 / found.failures.len().max(1) as f64;
        let given_survival = |pf: f64| pf * (1.0 - static_share) / (1.0 - pf * static_share);
        (summary.pf_static, summary.pf_seismic) =
            (Some(static_share * estimate.pf), Some(estimate.pf));
        (estimate.pf, estimate.interval) =
            (given_survival(estimate.pf), estimate.interval.map(given_survival));
    }
    summary.set_estimate(estimate);
    (summary.failures, summary.evaluations) = (found.failures.len() as u64, found.evaluations);
    summary.failure_modes = modes.shares();
    let level = |level: &slipfield_reliability::Level| Level {
        threshold: level.threshold,
        probability: level.probability,
        acceptance: level.acceptance,
    };
    summary.levels = found.levels.iter().map(level).collect();
    summary.not_converged += not_converged;
    if not_converged > 0 {
        summary.warnings.push(format!("{not_converged} analyses in the chains did not converge, and count by their latest estimate."));
    }
    if found.lineages < FEW_LINEAGES {
        summary.warnings.push("The failures descend from very few first-level samples; raise reliability.realisations.".into());
    }
    Ok(Some(summary))
}

/// Refuses chains that would not fit in memory.
pub fn check_size(model: &Model, point: &Point) -> Result<(), Error> {
    let most = (MAX_NORMALS / model.dimension().max(1) as f64) as u64;
    if point.spec.reliability.count() <= most {
        return Ok(());
    }
    let cause = format!(
        "with {} normals in a realisation, the limit for subset simulation is {most}",
        model.dimension()
    );
    Err(point.error(Problem::new(&["reliability", "realisations"], cause)))
}
