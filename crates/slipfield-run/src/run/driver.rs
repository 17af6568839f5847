//! Takes each point in turn, and has its estimator do what is still lacking.

use std::collections::HashMap;
use std::num::NonZeroUsize;
use std::ops::{ControlFlow, Range};
use std::sync::mpsc::channel;

use slipfield_model::{MeshAllowance, Model};
use slipfield_notes::{Error, Noted};
use slipfield_outcome::Outcome;
use slipfield_reliability::{Indices, Workers};
use slipfield_store::Shard;
use slipfield_study::Case;

use super::checkpoints::CheckpointWriter;
use super::ending::WATCH_PERIOD;
use super::plan;
use crate::estimators::{self, Estimation, Estimator, Preparation, Stop, Supervisor, wait_for};
use crate::pilot_log::PilotLog;
use crate::tally::Tally;
use crate::{Progress, ground, mesh_error, setup, threads};

pub struct Driver<'a> {
    checkpoints: CheckpointWriter<'a>,
    progress: Progress,
    watch: &'a mut dyn FnMut(Progress) -> ControlFlow<()>,
    /// Set once the run must end, by the caller's wish or by a fault.
    halt: Option<Result<(), Error>>,
}

impl<'a> Driver<'a> {
    pub fn new(
        checkpoints: CheckpointWriter<'a>,
        watch: &'a mut dyn FnMut(Progress) -> ControlFlow<()>,
    ) -> Self {
        Self { checkpoints, progress: Progress { done: 0, total: 0, point: 0 }, watch, halt: None }
    }

    /// Gives a tally of each point that it reached, and the last progress unless it was stopped.
    pub fn solve(
        mut self,
        cases: &[Case],
        shard: Shard,
        workers: &Workers,
    ) -> Result<(Vec<Tally>, ControlFlow<(), Progress>), Error> {
        let estimators: Vec<Box<dyn Estimator>> = cases.iter().map(estimators::of).collect();
        for (point, estimator) in estimators.iter().enumerate() {
            let Some(sample) = estimator.sample() else { continue };
            let share = plan::share(point, &**estimator, shard).positions.end;
            self.progress.done += self.checkpoints.index.count(point).min(share);
            self.progress.total += sample.expected(share);
        }
        let mut tallies = Vec::new();
        for (point, (case, estimator)) in cases.iter().zip(&estimators).enumerate() {
            self.progress.point = point;
            let share = plan::share(point, &**estimator, shard);
            let mut tally = Tally::new(case, None);
            if !share.positions.is_empty() {
                match self.solve_point(case, &**estimator, share, workers, &mut tally) {
                    Ok(()) | Err(Stop::Halted) => self.checkpoints.save(point)?,
                    Err(Stop::Failed(error)) => return Err(error),
                }
            }
            tallies.push(tally);
            if let Some(halt) = self.halt {
                return halt.map(|()| (tallies, ControlFlow::Break(())));
            }
        }
        Ok((tallies, ControlFlow::Continue(self.progress)))
    }

    fn solve_point(
        &mut self,
        case: &Case,
        estimator: &dyn Estimator,
        mut missing: Indices,
        workers: &Workers,
        tally: &mut Tally,
    ) -> Result<(), Stop> {
        let point = self.progress.point;
        self.recount(case, tally)?;
        missing.positions.start = self.checkpoints.index.count(point);
        if !estimator.is_tallied() && self.checkpoints.index.summary(point).is_some() {
            return Ok(());
        }
        if estimator.is_tallied()
            && (missing.positions.is_empty() || tally.meets(case.reliability.target_cov))
        {
            let Range { start: done, end: most } = missing.positions;
            let expected = estimator.sample().map_or(most, |sample| sample.expected(most));
            self.progress.total = (self.progress.total + done.min(most)).saturating_sub(expected);
            return Ok(());
        }
        let begun = ground::as_set_up(case, self.checkpoints.index.setup(point));
        let mut model = self.set_up_model(&begun, estimator, workers)?;
        let Preparation { setup, mixture } =
            self.prepare_sample(case, estimator, &model, workers)?;
        if setup.refined_limits.is_some() != tally.refined.is_some() || tally.outcomes() == 0 {
            self.recount(case, tally)?;
        }
        model.mesh_allowance = MeshAllowance {
            safe_above: mesh_error::highest_limit(setup.refined_limits.as_ref()),
            overstatement: mesh_error::mean_limit(setup.refined_limits.as_ref()),
        };
        let summary = estimator.estimate(&mut Estimation {
            case,
            model: &model,
            workers,
            mixture: mixture.as_ref(),
            tally,
            missing,
            supervisor: self,
        })?;
        if !estimator.is_tallied() {
            self.checkpoints.save(point)?;
            self.checkpoints.save_summary(point, &summary)?;
        }
        Ok(())
    }

    /// An earlier run's preparation is kept, so that all of a point's outcomes are drawn and judged alike.
    fn prepare_sample(
        &mut self,
        case: &Case,
        estimator: &dyn Estimator,
        model: &Model,
        workers: &Workers,
    ) -> Result<Preparation, Stop> {
        let point = self.progress.point;
        let index = &self.checkpoints.index;
        if let Some((sample, setup)) = estimator.sample().zip(index.setup(point))
            && let Some(kept) = Preparation::kept(case, sample, setup, index.proposal(point)?)?
        {
            return Ok(kept);
        }
        let (mut setup, mesh) = setup::describe(&model.case, &*model.method);
        setup.note(model.cross_checks.iter().cloned());
        let prepared = match estimator.sample() {
            Some(sample) => Preparation::prepare(case, sample, setup, model, workers, self)?,
            None => Preparation { setup, mixture: None },
        };
        self.checkpoints.save_setup(point, prepared.setup.clone(), mesh, prepared.proposal())?;
        Ok(prepared)
    }

    /// Starts a tally afresh, with the saved outcomes of the point in hand.
    fn recount(&mut self, case: &Case, tally: &mut Tally) -> Result<(), Stop> {
        *tally = Tally::new(case, self.checkpoints.index.setup(self.progress.point));
        for (row, outcome) in self.checkpoints.index.outcomes(self.progress.point, 1)?.enumerate() {
            tally.add(&outcome?);
            if (row + 1).is_multiple_of(WATCH_PERIOD) && (self.watch)(self.progress).is_break() {
                self.halt.get_or_insert(Ok(()));
                return Err(Stop::Halted);
            }
        }
        Ok(())
    }

    /// A large model takes a while to set up, so that is done aside, and abandoned on a stop.
    fn set_up_model(
        &mut self,
        case: &Case,
        estimator: &dyn Estimator,
        workers: &Workers,
    ) -> Result<Model, Stop> {
        let (sender, receiver) = channel();
        let needs = estimator.needs();
        let case = case.clone();
        let count = NonZeroUsize::new(workers.install(rayon::current_num_threads));
        let set_up = move || threads::workers(count)?.install(|| Model::new(&case, needs));
        std::thread::Builder::new()
            .spawn(move || sender.send(set_up()).ok())
            .map_err(Error::fault)?;
        Ok(wait_for(&receiver, self)??)
    }
}

impl Supervisor for Driver<'_> {
    fn outcomes(&mut self) -> Result<Vec<Outcome>, Error> {
        self.checkpoints.save(self.progress.point)?;
        self.checkpoints.index.outcomes(self.progress.point, 1)?.collect()
    }

    fn trials(&self) -> Result<HashMap<u64, Outcome>, Error> {
        self.checkpoints.index.trials(self.progress.point)
    }

    fn keep_outcome(&mut self, outcome: Outcome) {
        self.checkpoints.outcomes.push(outcome);
    }

    fn keep_trial(&mut self, id: u64, outcome: Outcome) {
        self.checkpoints.trials.push((id, outcome));
    }

    fn pilot_log(&mut self) -> Result<PilotLog, Error> {
        self.checkpoints.pilot_log =
            PilotLog::new(self.checkpoints.index.pilot_trials(self.progress.point)?);
        Ok(self.checkpoints.pilot_log.clone())
    }

    fn progress(&mut self) -> &mut Progress {
        &mut self.progress
    }

    fn tick(&mut self) -> ControlFlow<()> {
        self.progress.total = self.progress.total.max(self.progress.done);
        if self.halt.is_none() {
            if let Err(error) = self.checkpoints.save_if_due(self.progress.point) {
                self.halt = Some(Err(error));
            } else if (self.watch)(self.progress).is_break() {
                self.halt = Some(Ok(()));
            }
        }
        if self.halt.is_some() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    }
}
