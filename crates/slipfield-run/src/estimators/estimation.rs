//! What an estimator works with: a model, threads, and a place where its work is kept safe.

use std::collections::HashMap;
use std::ops::ControlFlow;
use std::sync::mpsc::{Receiver, RecvTimeoutError};
use std::time::Duration;

use slipfield_model::Model;
use slipfield_notes::Error;
use slipfield_outcome::Outcome;
use slipfield_reliability::{Ended, Indices, Mixture, MonteCarlo, Sampling, Workers};
use slipfield_study::{Case, Problem};

use crate::Progress;
use crate::pilot_log::PilotLog;
use crate::tally::Tally;

/// For estimates of time only: the square of the COV, times the realisations, when they are weighted.
const WEIGHTED_VARIANCE: f64 = 10.0;
/// How often the caller is asked for a stop while work goes on aside.
const WATCH_PERIOD: Duration = Duration::from_millis(100);

/// Numbered realisations, each of which can be drawn without the others.
#[derive(Clone, Copy)]
pub struct Sample {
    /// How its normals are drawn, before any pilot shifts them.
    pub(super) sampling: Sampling<'static>,
    /// Whether a pilot shifts its draws toward failure.
    pub is_weighted: bool,
    /// How many; with a target, the most.
    pub count: u64,
    /// Whether a realisation stops as soon as it is proved safe.
    pub screens: bool,
    /// The coefficient of variation of pf at which to stop.
    pub target_cov: Option<f64>,
}

impl Sample {
    /// How many of the `most` to expect, before any has been drawn.
    pub fn expected(self, most: u64) -> u64 {
        let weighted =
            self.target_cov.filter(|_| self.is_weighted).map(|cov| WEIGHTED_VARIANCE / (cov * cov));
        weighted.map_or(most, |count| most.min(count as u64))
    }

    /// With its index, this fixes a realisation. None if the sample is weighted and has no `mixture`.
    pub fn sampling(self, mixture: Option<&Mixture>) -> Option<Sampling<'_>> {
        match self.sampling {
            Sampling::Independent { seed } if self.is_weighted => {
                Some(Sampling::Importance { seed, mixture: mixture? })
            }
            plain => Some(plain),
        }
    }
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
    /// Every outcome so far, those of earlier runs included.
    fn outcomes(&mut self) -> Result<Vec<Outcome>, Error>;
    /// Every trial that earlier runs kept, by its id.
    fn trials(&self) -> Result<HashMap<u64, Outcome>, Error>;
    /// Keeps the next row of the results.
    fn keep_outcome(&mut self, outcome: Outcome);
    /// Keeps the outcome of a trial that is no row of the results.
    fn keep_trial(&mut self, id: u64, outcome: Outcome);
    /// Keeps the analyses that come before the sample, and holds those that earlier runs made.
    fn pilot_log(&mut self) -> Result<PilotLog, Error>;
    /// What the caller is told.
    fn progress(&mut self) -> &mut Progress;
    /// To be called often. It breaks when the work must stop.
    fn tick(&mut self) -> ControlFlow<()>;
}

/// The result of work that goes on aside, which a stop abandons.
pub fn wait_for<T>(receiver: &Receiver<T>, supervisor: &mut dyn Supervisor) -> Result<T, Stop> {
    while supervisor.tick().is_continue() {
        match receiver.recv_timeout(WATCH_PERIOD) {
            Ok(result) => return Ok(result),
            Err(RecvTimeoutError::Timeout) => {}
            Err(RecvTimeoutError::Disconnected) => {
                return Err(Error::fault("the model could not be set up").into());
            }
        }
    }
    Err(Stop::Halted)
}

pub struct Estimation<'a> {
    pub case: &'a Case,
    pub model: &'a Model,
    pub workers: &'a Workers,
    /// What a weighted sample is drawn from.
    pub mixture: Option<&'a Mixture>,

    /// The tally of every outcome so far.
    pub tally: &'a mut Tally,
    /// The part of the sample that this run has still to solve.
    pub missing: Indices,
    pub supervisor: &'a mut dyn Supervisor,
}

impl Estimation<'_> {
    /// Solves what is missing of a sample. With a target it ends at the first realisation that meets
    /// it, whatever the threads.
    pub fn draw(&mut self, sample: Sample) -> Result<(), Stop> {
        let Sample { screens, target_cov, .. } = sample;
        let sampling =
            sample.sampling(self.mixture).ok_or_else(|| Error::fault("there was no pilot"))?;
        let most = self.missing.positions.end;
        let elsewhere = self.supervisor.progress().total.saturating_sub(sample.expected(most));
        let plan = MonteCarlo {
            sampling,
            indices: self.missing.clone(),
            safe_above: screens.then_some(self.model.mesh_allowance.safe_above),
        };
        let ended = plan.run(self.model, self.workers, |evaluations| {
            for evaluation in evaluations {
                if !self.tally.meets(target_cov) {
                    self.keep(evaluation.outcome);
                }
            }
            if let Some((cov, target)) = self.tally.counts().cov().zip(target_cov) {
                let likely = self.tally.outcomes() as f64 * (cov / target).powi(2).max(1.0);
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
    pub fn keep(&mut self, outcome: Outcome) {
        self.tally.add(&outcome);
        self.supervisor.keep_outcome(outcome);
        self.supervisor.progress().done += 1;
    }

    /// Ends the estimate with a fault at one of the keys of `reliability`.
    pub fn refuse(&self, key: &str, cause: &str) -> Stop {
        Stop::Failed(self.case.error(Problem::new(&["reliability", key], cause)).into())
    }
}
