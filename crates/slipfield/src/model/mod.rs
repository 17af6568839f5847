//! One case as a limit state: a trial's inputs become a realisation, and that a record.

#[cfg(test)]
mod gradient_tests;
pub mod survival;
mod yielding;

use std::collections::HashMap;
use std::sync::Arc;

use slipfield_field::Inputs;
use slipfield_notes::Note;
use slipfield_reliability::{
    Input, Limit, LimitState, Linearised, Plane, Safety, Sampling, Trial, Trials,
};
use slipfield_store::{Record, Status};
use slipfield_study::{Case, Problem, Shaking};

use crate::expected_soil::expected;
use crate::judge::Judge;
use crate::methods::{self, Finding, MeshCache, RealisationQueue, StabilityMethod};
use crate::realisation::Realisation;
use crate::sampler::Sampler;
use crate::{Error, alternatives, sides};
use survival::{Fate, SurvivedState};
use yielding::Yielding;

/// For the soils from which screening learns. They are no part of the estimate.
const TYPICAL: Sampling = Sampling::Independent { seed: u64::MAX };

/// Trials that need more analyses wait until there are so many, which keeps the lanes full, or until
/// so many others have passed them.
const BATCH: usize = 128;
const LONGEST_WAIT: usize = 2048;

pub struct Model {
    /// With any ground that has been added beyond its sides.
    pub case: Case,
    pub sampler: Sampler,
    pub limit: Limit,
    pub method: Box<dyn StabilityMethod>,
    /// The method's, found while it was set up.
    pub doubts: Vec<Note>,
    /// The FS above which a realisation is safe on this mesh and on any finer one.
    pub safe_above: f64,
    /// The ratio by which the mesh overstates FS near failure, which a yield coefficient allows for.
    pub overstatement: f64,
    judge: Judge,
    survived: Option<SurvivedState>,
    shaken: Option<(Yielding, Arc<Shaking>)>,
    /// Whether the result is a factor of safety, whose logarithm is the nearer to linear.
    is_ratio: bool,
}

/// What an estimator needs of a model.
#[derive(Clone, Copy)]
pub struct Needs {
    pub inputs: Inputs,
    /// Whether most trials will only ask whether they are safe.
    pub screening: bool,
    /// Whether the trials are realisations, to be tried in any survived state and under any record.
    pub follow_ups: bool,
}

/// A trial's record, as the estimators see it.
#[derive(Clone)]
pub struct Outcome {
    pub record: Record,
    pub limit: Limit,
    plane: Option<Box<Plane>>,
}

impl Outcome {
    pub fn new(record: Record, limit: Limit) -> Self {
        Self { record, limit, plane: None }
    }
}

impl Linearised for Outcome {
    fn into_plane(self) -> Option<Plane> {
        self.plane.map(|plane| *plane)
    }
}

impl Safety for Outcome {
    fn fs(&self) -> f64 {
        safety(self.limit, self.record.fs)
    }
}

/// A result as the estimators judge it, under one for a failure.
pub fn safety(limit: Limit, result: f64) -> f64 {
    // A NaN with its sign set would sort before every failure.
    if result.is_nan() { f64::NAN } else { limit.safety(result) }
}

impl Model {
    pub fn new(case: &Case, needs: Needs) -> Result<Self, Error> {
        let case = &sides::settled(case);
        let located = |problem| case.error(problem);
        let mut meshes = MeshCache::default();
        let mut method = methods::build(case, &mut meshes)?;
        let sampler = Sampler::new(case, &|material| method.cells(material), needs.inputs)
            .map_err(located)?;
        prepare(&mut *method, &sampler, needs.screening).map_err(located)?;
        let (mut survived, mut shaken) = (None, None);
        if needs.follow_ups {
            survived = SurvivedState::new(case, &*method, &sampler, &mut meshes)?;
            shaken = Yielding::new(case, &mut meshes)?.zip(case.shaking.clone());
        }
        if let Some(state) = &mut survived {
            let most_are_safe = state.bears_on(false);
            prepare(&mut *state.method, &state.sampler, most_are_safe)
                .map_err(|problem| case.error_of_survived(case.error(problem).cause()))?;
        }
        if let Some((yielding, _)) = &mut shaken {
            prepare(&mut *yielding.method, &sampler, false).map_err(located)?;
        }
        Ok(Self {
            limit: case.limit(),
            doubts: doubts(case, &*method)?,
            case: case.clone(),
            judge: Judge::new(case),
            safe_above: 1.0,
            overstatement: 1.0,
            method,
            survived,
            shaken,
            sampler,
            is_ratio: case.section().is_some(),
        })
    }

    /// Whether a trial with this record needs more analyses.
    fn follows_up(&self, record: &Record) -> bool {
        self.shaken.is_some() || self.may_be_left_out(record)
    }

    fn may_be_left_out(&self, record: &Record) -> bool {
        record.status != Status::FlowNotConverged
            && self
                .survived
                .as_ref()
                .is_some_and(|state| state.bears_on(record.failed || record.fs < self.safe_above))
    }

    /// Makes those analyses.
    fn follow_up(&self, waiting: &mut [Waiting], is_cancelled: &dyn Fn() -> bool) {
        if let Some((yielding, shaking)) = &self.shaken {
            let solved = |own: &Waiting| {
                let fs =
                    if own.record.status == Status::Converged { own.record.fs } else { f64::NAN };
                let mut realisation = self.sampler.realisation_of(&own.inputs);
                realisation.model_factor /= self.overstatement;
                (realisation, fs / self.overstatement)
            };
            let solved: Vec<_> = waiting.iter().map(solved).collect();
            let found = yielding.coefficients(&solved, is_cancelled);
            for (Waiting { record, .. }, coefficient) in waiting.iter_mut().zip(found) {
                let [forward, reversed] = shaking.record.displacements(coefficient);
                (record.yield_coefficient, record.displacement) =
                    (coefficient, forward.max(reversed));
            }
        }
        if let Some(state) = &self.survived {
            let asked: Vec<&mut Waiting> =
                waiting.iter_mut().filter(|own| self.may_be_left_out(&own.record)).collect();
            let inputs: Vec<&[f32]> = asked.iter().map(|own| &own.inputs[..]).collect();
            let fates = state.fates(&inputs, self.safe_above, is_cancelled);
            for (own, (fate, fs)) in asked.into_iter().zip(fates) {
                own.record.fs_survived = fs;
                own.record.survival_in_doubt = fate == Fate::InDoubt;
                if fate == Fate::Fails {
                    own.record.status = Status::FailsStatically;
                }
            }
        }
    }

    /// The limit state, as a finding with a gradient sees it from these inputs.
    fn plane(&self, inputs: &[f32], model_factor: f64, finding: &Finding) -> Option<Plane> {
        let rates =
            self.sampler.pull_back(inputs, finding.fs, model_factor, finding.gradient.as_ref()?);
        let result = model_factor * finding.fs;
        match self.limit {
            _ if self.is_ratio => Plane::tangent(inputs, result * result.ln(), &rates),
            Limit::Below(limit) => Plane::tangent(inputs, result - limit, &rates),
            Limit::Above(limit) => Plane::tangent(
                inputs,
                limit - result,
                &rates.iter().map(|rate| -rate).collect::<Vec<_>>(),
            ),
        }
    }
}

/// What a method's analyses of the mean soil say of all its results.
pub fn doubts(case: &Case, method: &dyn StabilityMethod) -> Result<Vec<Note>, Error> {
    let mean = method.solve(&expected(case, method)?).map_err(|problem| case.error(problem))?;
    Ok([method.doubts(), alternatives::assumptions(case, method, &mean)].concat())
}

/// Does the work that all realisations share, and with `screening` learns to screen.
pub fn prepare(
    method: &mut dyn StabilityMethod,
    sampler: &Sampler,
    screening: bool,
) -> Result<(), Problem> {
    let typical: &mut dyn Iterator<Item = Realisation> =
        &mut (0..).map(|index| sampler.realisation(TYPICAL, index));
    method.prepare(screening.then_some(typical))
}

impl LimitState for Model {
    type Outcome = Outcome;

    fn inputs(&self) -> &[Input] {
        self.sampler.inputs()
    }

    fn evaluate(&self, trials: &mut dyn Trials<Outcome>) {
        let mut feed = Feed {
            model: self,
            trials,
            inputs: vec![0.0; self.dimension()],
            realisation: self.sampler.blank(),
            scratch: Vec::new(),
            open: HashMap::new(),
            waiting: Vec::new(),
            waited: 0,
        };
        // Whatever could go wrong here has already done so in `prepare`.
        while self.method.drain(&mut feed).is_ok()
            && !feed.waiting.is_empty()
            && !feed.is_cancelled()
        {
            // Their outcomes may let more trials start.
            feed.release();
        }
    }
}

/// Stands between one thread's trials and a stability method.
struct Feed<'a> {
    model: &'a Model,
    trials: &'a mut dyn Trials<Outcome>,
    inputs: Vec<f32>,
    realisation: Realisation,
    scratch: Vec<f32>,
    open: HashMap<u64, OpenTrial>,
    waiting: Vec<Waiting>,
    /// How many trials have ended since the first of those.
    waited: usize,
}

/// A trial that needs more analyses.
struct Waiting {
    id: u64,
    record: Record,
    inputs: Vec<f32>,
}

impl Feed<'_> {
    fn release(&mut self) {
        self.model.follow_up(&mut self.waiting, &|| self.trials.is_cancelled());
        if self.trials.is_cancelled() {
            // Their further analyses may have been cut short, so they are left for the next run.
            self.waiting.clear();
        }
        for Waiting { id, record, .. } in self.waiting.drain(..) {
            self.trials.finish(id, Outcome::new(record, self.model.limit));
        }
        self.waited = 0;
    }
}

struct OpenTrial {
    model_factor: f64,
    clipped: u32,
    weight: f64,
    wants_gradient: bool,
    /// Kept only for that, or for more analyses.
    inputs: Option<Vec<f32>>,
}

impl RealisationQueue for Feed<'_> {
    fn next(&mut self) -> Option<(Trial, &Realisation)> {
        let trial = self.trials.next(&mut self.inputs)?;
        self.model.sampler.fill(&self.inputs, &mut self.scratch, &mut self.realisation);
        let Realisation { model_factor, clipped, .. } = self.realisation;
        let Trial { weight, wants_gradient, .. } = trial;
        let are_needed =
            wants_gradient || self.model.survived.is_some() || self.model.shaken.is_some();
        let inputs = are_needed.then(|| self.inputs.clone());
        let open = OpenTrial { model_factor, clipped, weight, wants_gradient, inputs };
        self.open.insert(trial.id, open);
        let safe_above = trial.safe_above.map(|limit| limit / model_factor);
        Some((Trial { safe_above, ..trial }, &self.realisation))
    }

    fn finish(&mut self, id: u64, finding: Finding) {
        let Some(open) = self.open.remove(&id) else { return };
        let limit = self.model.limit;
        let mut record = self.model.judge.record(&finding, open.model_factor, open.clipped);
        record.weight = open.weight;
        match open.inputs {
            Some(inputs) if open.wants_gradient => {
                let plane = self.model.plane(&inputs, open.model_factor, &finding).map(Box::new);
                self.trials.finish(id, Outcome { record, limit, plane });
            }
            Some(inputs) if self.model.follows_up(&record) => {
                self.waiting.push(Waiting { id, record, inputs })
            }
            _ => self.trials.finish(id, Outcome::new(record, limit)),
        }
        self.waited += usize::from(!self.waiting.is_empty());
        if self.waiting.len() >= BATCH || self.waited >= LONGEST_WAIT {
            self.release();
        }
    }

    fn is_cancelled(&self) -> bool {
        self.trials.is_cancelled()
    }
}
