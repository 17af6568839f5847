//! How much work a run will be, from a short trial.

use std::ops::ControlFlow;
use std::time::{Duration, Instant};

use slipfield_model::Model;
use slipfield_notes::Error;
use slipfield_reliability::{Indices, MonteCarlo, Sampling, Workers, probability_of};
use slipfield_run::Tally;
use slipfield_run::estimators::{self, PilotEstimate};
use slipfield_study::Case;

use super::solids::{self, Scaling};

/// Trials are timed for about this long, over at most this many points of the sweep.
const TIMING: Duration = Duration::from_millis(1200);
const POINTS_TIMED: usize = 3;
/// Enough to fill the widest lanes.
const FEWEST_TIMED: u64 = 16;
/// With this many failures their share gives a rough pf. With fewer, the spread of FS in this many does.
const ENOUGH_FAILURES: u64 = 10;
const FEWEST_FOR_SPREAD: u64 = 64;
/// The most that are timed for an estimator that draws no sample.
const MOST_UNSAMPLED: u64 = 1000;
/// Measuring the mesh's error takes about as long as so many realisations that are solved in full.
const MESH_ERROR_COST: f64 = 600.0;

#[derive(Default)]
pub struct Forecast {
    pub evaluations: f64,
    pub seconds: f64,
    /// The most memory, in three dimensions.
    pub bytes: Option<usize>,
}

/// The forecast for all the points, from a few of them.
pub fn of_run(cases: &[Case], workers: &Workers) -> Result<Forecast, Error> {
    let stride = cases.len().div_ceil(POINTS_TIMED);
    let timed = cases.len().div_ceil(stride);
    let stands_for = cases.len() as f64 / timed as f64;
    let mut total = Forecast::default();
    for (point, case) in cases.iter().enumerate() {
        let solid = solids::method(case)?;
        if let Some(method) = &solid {
            total.bytes = total.bytes.max(Some(solids::bytes(case, &**method, workers)?));
        }
        if point % stride == 0 {
            let scaling = solid.map_or(Ok(None), |method| Scaling::new(case, &*method, workers))?;
            let one = of_case(case, scaling, workers, TIMING / timed as u32)?;
            total.evaluations += stands_for * one.evaluations;
            total.seconds += stands_for * one.seconds;
        }
    }
    Ok(total)
}

fn of_case(
    case: &Case,
    scaling: Option<Scaling>,
    workers: &Workers,
    budget: Duration,
) -> Result<Forecast, Error> {
    let case = scaling.as_ref().map_or(case, |scaling| &scaling.stand_in);
    let started = Instant::now();
    let estimator = estimators::of(case);
    let needs = estimator.needs();
    let model = Model::new(case, needs)?;
    let set_up = started.elapsed();
    let try_some = |most: u64, screens: bool, is_enough: &dyn Fn(&Tally) -> bool| {
        let mut tally = Tally::new(case, None);
        let plan = MonteCarlo {
            sampling: Sampling::Independent { seed: 0 },
            indices: Indices::consecutive(0..most),
            safe_above: screens.then_some(1.0),
        };
        let _ = plan.run(&model, workers, |evaluations| {
            evaluations.iter().for_each(|evaluation| tally.add(&evaluation.outcome));
            if is_enough(&tally) { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
        });
        tally
    };
    let most = estimator.sample().map_or(MOST_UNSAMPLED, |sample| sample.count);
    // A weighted sample lies near failure, where screening saves little.
    let screens = needs.screening && !estimator.sample().is_some_and(|sample| sample.is_weighted);
    let timed = try_some(most, screens, &|tally| {
        started.elapsed() > set_up + budget && tally.outcomes() >= FEWEST_TIMED
    });
    let each = (started.elapsed() - set_up).as_secs_f64() / timed.outcomes().max(1) as f64;

    let pf = case.reliability.target_cov.and(timed.counts().estimate()).map(|counted| {
        if timed.failures >= ENOUGH_FAILURES {
            return counted.pf;
        }
        let resolved =
            if screens { &try_some(FEWEST_FOR_SPREAD, false, &|_| false) } else { &timed };
        let [low, high] = counted.interval;
        pf_from_spread(case, resolved).unwrap_or(0.0).clamp(low, high)
    });
    let evaluations =
        estimator.expected_evaluations(&PilotEstimate { dimension: model.sampler.dimension(), pf });
    let [for_set_up, for_each, for_mesh_error] =
        scaling.as_ref().map_or([0.0, 1.0, MESH_ERROR_COST], |scaling| scaling.costs);
    let in_full = if case.measures_mesh_error() || scaling.is_some() {
        let started = Instant::now();
        let solved = try_some(
            FEWEST_TIMED * workers.install(rayon::current_num_threads) as u64,
            false,
            &|_| false,
        );
        started.elapsed().as_secs_f64() / solved.outcomes() as f64
    } else {
        0.0
    };
    let besides = for_set_up
        + if case.measures_mesh_error() && estimator.sample().is_some() {
            for_mesh_error
        } else {
            0.0
        };
    Ok(Forecast {
        evaluations,
        seconds: set_up.as_secs_f64() + besides * in_full + evaluations * for_each * each,
        bytes: None,
    })
}

/// A slope's FS is near to lognormal. A formula may be a margin of either sign, and is taken as normal.
fn pf_from_spread(case: &Case, tally: &Tally) -> Option<f64> {
    let (mean, sd) = tally.fs.mean().zip(tally.fs.sd().filter(|&sd| sd > 0.0))?;
    let lognormal = case.section().and(case.limit().lognormal_index(mean, sd));
    Some(probability_of(lognormal.unwrap_or(case.limit().normal_index(mean, sd))))
}
