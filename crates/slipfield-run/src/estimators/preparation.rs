//! What is found before a point is sampled: where to sample, and the error of its mesh.

use std::ops::ControlFlow;
use std::sync::mpsc::channel;

use slipfield_model::Model;
use slipfield_notes::{Code, Error, Note, Noted};
use slipfield_reliability::{
    Indices, Input, LimitState, Mixture, MonteCarlo, Pilot, PilotResult, Placement, Sampling,
    Shifts, Workers,
};
use slipfield_store::{Proposal, Setup};
use slipfield_study::{Case, EstimatorName};

use super::estimation::{Sample, Stop, Supervisor};
use crate::mesh_error::{self, Measurement, OtherMeshes, Solved};
use crate::pilot_log::Logged;

/// Monte Carlo sees no failure that is more standard deviations away than this.
const MONTE_CARLO_REACH: f64 = 5.0;
/// So many realisations of a search by slices are solved by finite elements too, which fills the widest lanes once.
const CHECKED_BY_ELEMENTS: usize = 16;

const NOT_SETTLED: Note = Code::FewSamples.fixed("The pilot of importance sampling did not settle on the limit state, so it may have missed the likeliest failures; check with subset.");

/// A point's setup, with what it is to be sampled from.
pub struct Preparation {
    pub setup: Setup,
    /// What a weighted sample is drawn from.
    pub mixture: Option<Mixture>,
}

impl Preparation {
    /// An earlier run's preparation, if it has all that the case needs.
    pub fn kept(
        case: &Case,
        sample: Sample,
        setup: &Setup,
        proposal: Option<Proposal>,
    ) -> Result<Option<Self>, Error> {
        let mixture = proposal.map(Self::mixture_of).transpose()?;
        let is_whole = case.measures_mesh_error() == setup.refined_limits.is_some()
            && sample.is_weighted == mixture.is_some();
        let is_worth_keeping =
            mixture.is_some() || setup.refined_limits.is_some() || !setup.element_limits.is_empty();
        Ok((is_whole && is_worth_keeping).then(|| Self { setup: setup.clone(), mixture }))
    }

    /// Adds to a `setup` that follows from the study alone.
    pub fn prepare(
        case: &Case,
        sample: Sample,
        mut setup: Setup,
        model: &Model,
        workers: &Workers,
        supervisor: &mut dyn Supervisor,
    ) -> Result<Self, Stop> {
        let seed = case.reliability.seed;
        let mut mixture = None;
        let mut survey = None;
        let logged = &Logged { model, pilot_log: supervisor.pilot_log()? };
        if sample.is_weighted {
            let found =
                survey.insert(find_proposal(Pilot::thorough(seed), logged, workers, supervisor)?);
            setup.pilot_evaluations = found.evaluations;
            let shifts = workers.install(|| found.shifts());
            setup.note((!found.is_settled() && model.dimension() > 0).then_some(NOT_SETTLED));
            mixture = Some(
                Mixture::new(shifts).ok_or_else(|| Error::fault("the pilot gave no mixture"))?,
            );
        }
        // Subset simulation has no limit to its reach.
        let reach = if case.reliability.method == EstimatorName::Subset {
            f64::INFINITY
        } else {
            MONTE_CARLO_REACH
        };
        let mut near_the_limit = |pilot: Pilot, count: usize| {
            let survey =
                survey.take().or_else(|| pilot.run(logged, workers, |_| supervisor.tick()));
            survey
                .map(|survey| workers.install(|| survey.near_the_limit(count)))
                .ok_or(Stop::Halted)
        };
        if case.measures_mesh_error() && model.dimension() > 0 {
            let placements = near_the_limit(Pilot::quick(seed, reach), mesh_error::REALISATIONS)?;
            let measured = if placements.is_empty() {
                Measurement::failed("nothing that is random changes FS")
            } else {
                mesh_error::extrapolate(solve_with(
                    Some(OtherMeshes::new(model)),
                    logged,
                    placements,
                    workers,
                    supervisor,
                )?)
            };
            setup.refined_limits = measured.limits;
            setup.note(measured.notes);
        } else if model.dimension() > 0
            && model.case.by_elements().is_some()
            && !model.case.limits_its_search()
        {
            let placements = near_the_limit(Pilot::brief(seed, reach), CHECKED_BY_ELEMENTS)?;
            let solved = solve_with(
                OtherMeshes::by_elements(model),
                logged,
                placements,
                workers,
                supervisor,
            )?;
            setup.element_limits = mesh_error::limits_by_elements(&solved);
        }
        Ok(Self { setup, mixture })
    }

    /// The mixture, as a file holds it.
    pub fn proposal(&self) -> Option<Proposal> {
        let Shifts { inputs, shares, spreads, lengths, places, steps } =
            self.mixture.as_ref()?.shifts().clone();
        let (streams, dimensions) =
            inputs.iter().map(|input| (input.stream, input.dimension as u64)).unzip();
        Some(Proposal { streams, dimensions, shares, spreads, lengths, places, steps })
    }

    pub fn mixture_of(proposal: Proposal) -> Result<Mixture, Error> {
        let Proposal { streams, dimensions, shares, spreads, lengths, places, steps } = proposal;
        let input = |(stream, dimension)| Input { stream, dimension: dimension as usize };
        let inputs = streams.into_iter().zip(dimensions).map(input).collect();
        Mixture::new(Shifts { inputs, shares, spreads, lengths, places, steps }).ok_or_else(|| {
            Error::bad_input("the file's proposal for importance sampling is damaged")
        })
    }
}

/// Its trials count in the progress, as they do in the evaluations.
fn find_proposal(
    pilot: Pilot,
    model: &Logged,
    workers: &Workers,
    supervisor: &mut dyn Supervisor,
) -> Result<PilotResult, Stop> {
    let expected = pilot.usual_evaluations();
    let mut done = 0;
    let elsewhere = supervisor.progress().total;
    let survey = pilot.run(model, workers, |count| {
        done += count as u64;
        supervisor.progress().done += count as u64;
        supervisor.progress().total = elsewhere + expected.max(done);
        supervisor.tick()
    });
    supervisor.progress().total = elsewhere + done;
    survey.ok_or(Stop::Halted)
}

/// Measures the mesh's error in the mean soil, for an estimator that draws no realisations near failure.
pub fn measure_at_the_mean(
    model: &Model,
    workers: &Workers,
    supervisor: &mut dyn Supervisor,
) -> Result<Measurement, Stop> {
    let others = OtherMeshes::new(model);
    let (sender, receiver) = channel();
    let pilot_log = supervisor.pilot_log()?;
    workers.spawn(move || drop(sender.send(others.solve_mean(&pilot_log))));
    let mut meshes = super::estimation::wait_for(&receiver, supervisor)?;
    meshes.extend(Solved::of_mean(1.0, &model.case, &*model.method));
    Ok(mesh_error::extrapolate(meshes))
}

/// Solves some realisations on the `others`, and last by the model itself.
fn solve_with(
    others: Option<OtherMeshes>,
    model: &Logged,
    placements: Vec<Placement>,
    workers: &Workers,
    supervisor: &mut dyn Supervisor,
) -> Result<Vec<Solved>, Stop> {
    let Some(others) = others else { return Ok(Vec::new()) };
    let plan = MonteCarlo {
        sampling: Sampling::Placed(&placements),
        indices: Indices::consecutive(0..placements.len() as u64),
        safe_above: None,
    };
    let mut own = Vec::new();
    let _ = plan.run(model, workers, |outcomes| {
        own.extend(outcomes.iter().map(|found| (found.fs, found.is_converged)));
        supervisor.tick()
    });
    if supervisor.tick() == ControlFlow::Break(()) {
        return Err(Stop::Halted);
    }
    let (sender, receiver) = channel();
    let pilot_log = model.pilot_log.clone();
    workers.spawn(move || drop(sender.send(others.solve(&placements, &pilot_log))));
    let mut meshes = super::estimation::wait_for(&receiver, supervisor)?;
    meshes.push(Solved::new(1.0, own));
    Ok(meshes)
}
