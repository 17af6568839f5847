//! Takes each point in turn, and has its estimator do what is still lacking.

use std::collections::HashMap;
use std::num::NonZeroUsize;
use std::ops::{ControlFlow, Range};
use std::sync::mpsc::channel;

use slipfield_notes::Noted;
use slipfield_reliability::{Indices, Workers};
use slipfield_store::{Record, Shard};
use slipfield_study::Case;

use super::checkpoints::CheckpointWriter;
use super::ending::WATCH_PERIOD;
use super::plan;
use crate::estimators::{self, Estimator, Groundwork, Session, Stop, Supervisor, wait_for};
use crate::logbook::Logbook;
use crate::model::Model;
use crate::tally::Tally;
use crate::{Error, Progress, mesh_error, setup, sides, threads};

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
        let begun = sides::as_set_up(case, self.checkpoints.index.setup(point));
        let mut model = self.prepare(&begun, estimator, workers)?;
        let Groundwork { setup, mixture } =
            self.lay_groundwork(case, estimator, &model, workers)?;
        if setup.refined_limits.is_some() != tally.refined.is_some() || tally.records() == 0 {
            self.recount(case, tally)?;
        }
        model.safe_above = mesh_error::highest_limit(setup.refined_limits.as_ref());
        model.overstatement = mesh_error::mean_limit(setup.refined_limits.as_ref());
        let summary = estimator.estimate(&mut Session {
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

    /// That of an earlier run is kept, so that all of a point's records are drawn and judged alike.
    fn lay_groundwork(
        &mut self,
        case: &Case,
        estimator: &dyn Estimator,
        model: &Model,
        workers: &Workers,
    ) -> Result<Groundwork, Stop> {
        let (point, index) = (self.progress.point, &self.checkpoints.index);
        if let Some((sample, setup)) = estimator.sample().zip(index.setup(point))
            && let Some(kept) = Groundwork::kept(case, sample, setup, index.proposal(point)?)?
        {
            return Ok(kept);
        }
        let (mut setup, mesh) = setup::describe(&model.case, &*model.method);
        setup.note(model.doubts.iter().cloned());
        let laid = match estimator.sample() {
            Some(sample) => Groundwork::lay(case, sample, setup, model, workers, self)?,
            None => Groundwork { setup, mixture: None },
        };
        self.checkpoints.save_setup(point, laid.setup.clone(), mesh, laid.proposal())?;
        Ok(laid)
    }

    /// Starts a tally afresh, with the saved records of the point in hand.
    fn recount(&mut self, case: &Case, tally: &mut Tally) -> Result<(), Stop> {
        *tally = Tally::new(case, self.checkpoints.index.setup(self.progress.point));
        for (row, record) in self.checkpoints.index.records(self.progress.point, 1)?.enumerate() {
            tally.add(&record?);
            if (row + 1).is_multiple_of(WATCH_PERIOD) && (self.watch)(self.progress).is_break() {
                self.halt.get_or_insert(Ok(()));
                return Err(Stop::Halted);
            }
        }
        Ok(())
    }

    /// A large model takes a while to set up, so that is done aside, and abandoned on a stop.
    fn prepare(
        &mut self,
        case: &Case,
        estimator: &dyn Estimator,
        workers: &Workers,
    ) -> Result<Model, Stop> {
        let (sender, receiver) = channel();
        let needs = estimator.needs();
        let (case, count) =
            (case.clone(), NonZeroUsize::new(workers.install(rayon::current_num_threads)));
        let set_up = move || threads::workers(count)?.install(|| Model::new(&case, needs));
        std::thread::Builder::new()
            .spawn(move || sender.send(set_up()).ok())
            .map_err(Error::fault)?;
        Ok(wait_for(&receiver, self)??)
    }
}

impl Supervisor for Driver<'_> {
    fn records(&mut self) -> Result<Vec<Record>, Error> {
        self.checkpoints.save(self.progress.point)?;
        self.checkpoints.index.records(self.progress.point, 1)?.collect()
    }

    fn trials(&self) -> Result<HashMap<u64, Record>, Error> {
        self.checkpoints.index.trials(self.progress.point)
    }

    fn keep_record(&mut self, record: Record) {
        self.checkpoints.records.push(record);
    }

    fn keep_trial(&mut self, id: u64, record: Record) {
        self.checkpoints.trials.push((id, record));
    }

    fn logbook(&mut self) -> Result<Logbook, Error> {
        self.checkpoints.logbook =
            Logbook::new(self.checkpoints.index.pilot_trials(self.progress.point)?);
        Ok(self.checkpoints.logbook.clone())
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
