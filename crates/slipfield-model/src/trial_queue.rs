//! Stands between one thread's trials and a stability method.

use std::collections::HashMap;

use slipfield_methods::{Finding, Realisation, RealisationQueue};
use slipfield_reliability::{Limit, Trial, Trials};

use crate::evaluation::{self, Evaluation};
use crate::states::{FollowUp, Pending, Primary};

/// Trials that need more analyses wait until there are so many, which keeps the lanes full, or until
/// so many others have passed them.
const BATCH: usize = 128;
const LONGEST_WAIT: usize = 2048;

pub struct TrialQueue<'a> {
    primary: Primary<'a>,
    limit: Limit,
    follow_ups: &'a [Box<dyn FollowUp>],
    trials: &'a mut dyn Trials<Evaluation>,
    inputs: Vec<f32>,
    realisation: Realisation,
    scratch: Vec<f32>,
    open: HashMap<u64, OpenTrial>,
    pending: Vec<Pending>,
    /// How many trials have ended since the first of the pending ones.
    waited: usize,
}

struct OpenTrial {
    trial: Trial,
    model_factor: f64,
    clipped: u32,
    /// These are kept only for a gradient, or for more analyses.
    inputs: Option<Vec<f32>>,
}

impl<'a> TrialQueue<'a> {
    pub fn new(
        primary: Primary<'a>,
        follow_ups: &'a [Box<dyn FollowUp>],
        trials: &'a mut dyn Trials<Evaluation>,
    ) -> Self {
        Self {
            primary,
            limit: primary.case.limit(),
            follow_ups,
            trials,
            inputs: vec![0.0; primary.sampler.dimension()],
            realisation: primary.sampler.blank(),
            scratch: Vec::new(),
            open: HashMap::new(),
            pending: Vec::new(),
            waited: 0,
        }
    }

    /// Solves trials until there are no more, or they are cancelled.
    pub fn run(mut self) {
        let method = self.primary.method;
        // Whatever could go wrong here has already done so when the model was set up.
        while method.drain(&mut self).is_ok() && !self.pending.is_empty() && !self.is_cancelled() {
            // Their outcomes may let more trials start.
            self.follow_up();
        }
    }

    fn follow_up(&mut self) {
        for follow_up in self.follow_ups {
            let needs_it = |pending: &&mut Pending| follow_up.is_needed(self.primary, pending);
            let mut asked: Vec<&mut Pending> = self.pending.iter_mut().filter(needs_it).collect();
            follow_up.apply(self.primary, &mut asked, &|| self.trials.is_cancelled());
        }
        if self.trials.is_cancelled() {
            // Their further analyses may have been cut short, so they are left for the next run.
            self.pending.clear();
        }
        for Pending { trial, evaluation, .. } in self.pending.drain(..) {
            self.trials.finish(trial.id, evaluation);
        }
        self.waited = 0;
    }

    fn conclude(&mut self, open: OpenTrial, finding: Finding) {
        let OpenTrial { trial, model_factor, clipped, inputs } = open;
        let Primary { case, sampler, classifier, .. } = self.primary;
        let mut outcome = classifier.outcome(&finding, model_factor, clipped);
        outcome.weight = trial.weight;
        let mut evaluation = Evaluation::new(outcome, self.limit);
        let Some(inputs) = inputs else { return self.trials.finish(trial.id, evaluation) };
        evaluation.plane = evaluation::rates(sampler, &inputs, model_factor, &finding)
            .filter(|_| trial.wants_gradient)
            .and_then(|rates| {
                evaluation::tangent_plane(case, &inputs, evaluation.outcome.fs, &rates)
            });
        let pending = Pending { trial, inputs, model_factor, finding, evaluation };
        if self.follow_ups.iter().any(|follow_up| follow_up.is_needed(self.primary, &pending)) {
            self.pending.push(pending);
        } else {
            self.trials.finish(trial.id, pending.evaluation);
        }
    }
}

impl RealisationQueue for TrialQueue<'_> {
    fn next(&mut self) -> Option<(Trial, &Realisation)> {
        let trial = self.trials.next(&mut self.inputs)?;
        self.primary.sampler.fill(&self.inputs, &mut self.scratch, &mut self.realisation);
        let Realisation { model_factor, clipped, .. } = self.realisation;
        let are_needed = trial.wants_gradient || !self.follow_ups.is_empty();
        let inputs = are_needed.then(|| self.inputs.clone());
        self.open.insert(trial.id, OpenTrial { trial, model_factor, clipped, inputs });
        let safe_above = trial.safe_above.map(|limit| limit / model_factor);
        Some((Trial { safe_above, ..trial }, &self.realisation))
    }

    fn finish(&mut self, id: u64, finding: Finding) {
        let Some(open) = self.open.remove(&id) else { return };
        self.conclude(open, finding);
        self.waited += usize::from(!self.pending.is_empty());
        if self.pending.len() >= BATCH || self.waited >= LONGEST_WAIT {
            self.follow_up();
        }
    }

    fn is_cancelled(&self) -> bool {
        self.trials.is_cancelled()
    }
}
