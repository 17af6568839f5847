//! What an estimator works with: a model, threads, and a place where its work is kept safe.

use std::collections::HashMap;
use std::ops::ControlFlow;

use slipfield_reliability::{Ended, Indices, MonteCarlo, Sampling, Workers};
use slipfield_store::Record;
use slipfield_study::{Case, Problem};

use crate::model::Model;
use crate::tally::Tally;
use crate::{Error, Progress};

/// Numbered realisations, each of which can be drawn without the others.
#[derive(Clone, Copy)]
pub struct Sample {
    /// With its index, this fixes a realisation.
    pub sampling: Sampling<'static>,
    /// How many; with a target, the most.
    pub count: u64,
    /// Whether a realisation stops as soon as it is proved safe.
    pub screens: bool,
    /// The coefficient of variation of pf at which to stop.
    pub target_cov: Option<f64>,
}

/// Why an estimate ended early.
pub enum Stop {
    /// The supervisor called a halt.
    Halted,
    Failed(Error),
}

impl From<Error> for Stop {
    fn from(error: Error) -> Self {
        Self::Failed(error)
    }
}

/// Keeps one point's work safe, and the caller informed.
pub trait Supervisor {
    /// Every record so far, those of earlier runs included.
    fn records(&mut self) -> Result<Vec<Record>, Error>;
    /// Every trial that earlier runs kept, by its id.
    fn trials(&self) -> Result<HashMap<u64, Record>, Error>;
    /// Keeps the next row of the results.
    fn keep_record(&mut self, record: Record);
    /// Keeps the outcome of a trial that is no row of the results.
    fn keep_trial(&mut self, id: u64, record: Record);
    /// What the caller is told.
    fn progress(&mut self) -> &mut Progress;
    /// To be called often. It breaks when the work must stop.
    fn tick(&mut self) -> ControlFlow<()>;
}

pub struct Session<'a> {
    pub case: &'a Case,
    pub model: &'a Model,
    pub workers: &'a Workers,
    /// Of every record so far.
    pub tally: &'a mut Tally,
    /// The part of the sample that this run has still to solve.
    pub missing: Indices,
    pub supervisor: &'a mut dyn Supervisor,
}

impl Session<'_> {
    /// Solves what is missing of a sample. With a target it ends at the first realisation that meets
    /// it, whatever the threads.
    pub fn draw(&mut self, sample: Sample) -> Result<(), Stop> {
        let Sample { sampling, screens, target_cov, .. } = sample;
        let most = self.missing.positions.end;
        let elsewhere = self.supervisor.progress().total.saturating_sub(most);
        let plan = MonteCarlo {
            sampling,
            indices: self.missing.clone(),
            safe_above: screens.then_some(1.0),
        };
        let ended = plan.run(self.model, self.workers, |outcomes| {
            for outcome in outcomes {
                if !self.tally.meets(target_cov) {
                    self.keep(outcome.record);
                }
            }
            if let Some((cov, target)) = self.tally.counts.cov().zip(target_cov) {
                let likely = self.tally.records() as f64 * (cov / target).powi(2).max(1.0);
                self.supervisor.progress().total = elsewhere + most.min(likely as u64);
            }
            self.supervisor.tick()?;
            if self.tally.meets(target_cov) {
                ControlFlow::Break(())
            } else {
                ControlFlow::Continue(())
            }
        });
        if ended == Ended::Finished || self.tally.meets(target_cov) {
            Ok(())
        } else {
            Err(Stop::Halted)
        }
    }

    /// Adds the next row of the results.
    pub fn keep(&mut self, record: Record) {
        self.tally.add(&record);
        self.supervisor.keep_record(record);
        self.supervisor.progress().done += 1;
    }

    /// Ends the estimate with a fault at one of the keys of `reliability`.
    pub fn refuse(&self, key: &str, cause: &str) -> Stop {
        Stop::Failed(self.case.error(Problem::new(&["reliability", key], cause)).into())
    }
}
