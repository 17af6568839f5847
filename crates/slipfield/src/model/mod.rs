//! One case as a limit state: a trial's inputs become a realisation, and that a record.

#[cfg(test)]
mod gradient_tests;

use std::collections::HashMap;

use slipfield_field::Inputs;
use slipfield_reliability::{
    Input, Limit, LimitState, Linearised, Plane, Safety, Sampling, Trial, Trials,
};
use slipfield_slope::Mode;
use slipfield_store::{self as store, Record, Status};
use slipfield_study::{Case, Problem};

use crate::methods::{self, Finding, MeshCache, RealisationQueue, StabilityMethod};
use crate::realisation::Realisation;
use crate::sampler::Sampler;
use crate::{Error, reinforced};

/// For the soils from which screening learns. They are no part of the estimate.
const TYPICAL: Sampling = Sampling::Independent { seed: u64::MAX };

pub struct Model {
    pub sampler: Sampler,
    pub limit: Limit,
    pub method: Box<dyn StabilityMethod>,
    /// The method's, found while it was set up.
    pub doubts: Vec<String>,
    /// The same slope with no earthquake, if each failure is to be tried on it too.
    static_method: Option<Box<dyn StabilityMethod>>,
    /// Whether the result is a factor of safety, whose logarithm is the nearer to linear.
    is_ratio: bool,
}

/// What an estimator needs of a model.
#[derive(Clone, Copy)]
pub struct Needs {
    pub inputs: Inputs,
    /// Whether most trials will only ask whether they are safe.
    pub screening: bool,
    /// Whether to mark the failures that would fail without the earthquake too.
    pub static_failures: bool,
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
        // A NaN with its sign set would sort before every failure.
        if self.record.fs.is_nan() { f64::NAN } else { self.limit.safety(self.record.fs) }
    }
}

impl Model {
    pub fn new(case: &Case, needs: Needs) -> Result<Self, Error> {
        let located = |problem| case.error(problem);
        let mut meshes = MeshCache::default();
        let mut method = methods::build(case, &mut meshes)?;
        let sampler = Sampler::new(case, &|material| method.cells(material), needs.inputs)
            .map_err(located)?;
        prepare(&mut *method, &sampler, needs.screening).map_err(located)?;
        let static_method =
            needs.static_failures.then(|| methods::build(&case.static_case(), &mut meshes));
        Ok(Self {
            limit: case.limit(),
            doubts: method.doubts().into_iter().chain(reinforced::doubt(case, &*method)).collect(),
            method,
            static_method: static_method.transpose()?,
            sampler,
            is_ratio: case.section().is_some(),
        })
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

/// The record of a finding, with the model factor applied and the verdict given.
pub fn judge(finding: &Finding, limit: Limit, model_factor: f64, clipped: u32) -> Record {
    let fs = model_factor * finding.fs;
    let mut record = Record {
        fs,
        fs_lower: model_factor * finding.fs_lower,
        failed: limit.is_failure(fs),
        status: finding.status,
        iterations: finding.iterations,
        clipped,
        ..Record::default()
    };
    if let Some(flow) = &finding.flow {
        record.discharge = flow.discharge;
        record.exit_gradient = flow.exit_gradient;
        record.critical_time = flow.critical_time;
        record.fs_at_time = flow.fs_at_time.iter().map(|fs| (model_factor * fs) as f32).collect();
    }
    let Some(slip) = &finding.slip else { return record };
    Record {
        mode: match slip.mode {
            Mode::Shallow => store::Mode::Shallow,
            Mode::Toe => store::Mode::Toe,
            Mode::Deep => store::Mode::Deep,
            Mode::Multiple => store::Mode::Multiple,
        },
        slip_depth: slip.depth,
        entry_x: slip.entry_x,
        exit_x: slip.exit_x,
        sliding_area: slip.sliding_area,
        dissipation_share: finding.material_shares.iter().map(|&share| share as f32).collect(),
        ..record
    }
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
        };
        // Whatever could go wrong here has already done so in `prepare`.
        self.method.drain(&mut feed).ok();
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
}

struct OpenTrial {
    model_factor: f64,
    clipped: u32,
    weight: f64,
    /// Kept only if the trial wants its gradient.
    inputs: Option<Vec<f32>>,
    /// Kept only if it may be needed again, without the earthquake.
    realisation: Option<Realisation>,
}

impl RealisationQueue for Feed<'_> {
    fn next(&mut self) -> Option<(Trial, &Realisation)> {
        let trial = self.trials.next(&mut self.inputs)?;
        self.model.sampler.fill(&self.inputs, &mut self.scratch, &mut self.realisation);
        let Realisation { model_factor, clipped, .. } = self.realisation;
        let inputs = trial.wants_gradient.then(|| self.inputs.clone());
        let may_be_needed = self.model.static_method.is_some() && !trial.wants_gradient;
        let realisation = may_be_needed.then(|| self.realisation.clone());
        let open = OpenTrial { model_factor, clipped, weight: trial.weight, inputs, realisation };
        self.open.insert(trial.id, open);
        let safe_above = trial.safe_above.map(|limit| limit / model_factor);
        Some((Trial { safe_above, ..trial }, &self.realisation))
    }

    fn finish(&mut self, id: u64, finding: Finding) {
        let Some(open) = self.open.remove(&id) else { return };
        let limit = self.model.limit;
        let mut record = judge(&finding, limit, open.model_factor, open.clipped);
        record.weight = open.weight;
        if record.failed
            && record.status != Status::FlowNotConverged
            && let Some((method, realisation)) =
                self.model.static_method.as_ref().zip(open.realisation)
            && method
                .solve(&realisation)
                .is_ok_and(|finding| limit.is_failure(open.model_factor * finding.fs))
        {
            record.status = Status::FailsStatically;
        }
        let plane =
            open.inputs.and_then(|inputs| self.model.plane(&inputs, open.model_factor, &finding));
        self.trials.finish(id, Outcome { record, limit, plane: plane.map(Box::new) });
    }

    fn is_cancelled(&self) -> bool {
        self.trials.is_cancelled()
    }
}
