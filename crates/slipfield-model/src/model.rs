//! One case as a limit state: a trial's inputs become a realisation, and that an outcome.

use slipfield_field::Inputs;
use slipfield_methods::{self as methods, Finding, MeshCache, StabilityMethod};
use slipfield_notes::{Error, Note};
use slipfield_reliability::{Input, Limit, LimitState, Trials};
use slipfield_study::{Case, State};

use crate::classifier::Classifier;
use crate::evaluation::Evaluation;
use crate::expected_soil::expected;
use crate::sampler::Sampler;
use crate::states::{self, FollowUp, MeshAllowance, Primary};
use crate::trial_queue::TrialQueue;
use crate::{alternatives, sides};

/// One case, set up so that any trial's inputs give an outcome. Threads share it.
pub struct Model {
    /// The case, with any ground that has been added beyond its sides.
    pub case: Case,
    /// What turns a trial's inputs into a realisation.
    pub sampler: Sampler,
    /// Where a result counts as a failure.
    pub limit: Limit,
    /// What finds a realisation's FS.
    pub method: Box<dyn StabilityMethod>,
    /// What other analyses of the mean soil showed while it was set up.
    pub cross_checks: Vec<Note>,
    /// The error of the mesh, which further analyses allow for once it has been measured.
    pub mesh_allowance: MeshAllowance,
    classifier: Classifier,
    follow_ups: Vec<Box<dyn FollowUp>>,
}

/// What an estimator needs of a model.
#[derive(Clone, Copy)]
pub struct Needs {
    /// What a trial's inputs mean.
    pub inputs: Inputs,
    /// Whether most trials will only ask whether they are safe.
    pub screening: bool,
    /// Whether the trials are realisations, to be tried in any survived state and under any earthquake's record.
    pub is_sampled: bool,
}

impl Model {
    /// Meshes a case and its states, sets up their fields and solves their mean soils.
    pub fn new(case: &Case, needs: Needs) -> Result<Self, Error> {
        let case = sides::settled(case);
        let states = case.states()?;
        Self::with_states(case, states, needs)
    }

    pub(crate) fn with_states(case: Case, states: Vec<State>, needs: Needs) -> Result<Self, Error> {
        let mut meshes = MeshCache::default();
        let mut method = methods::build(&case, &mut meshes)?;
        let sampler = Sampler::for_method(&case, &*method, needs.inputs)?;
        sampler.prepare(&mut *method, needs.screening).map_err(|problem| case.error(problem))?;
        let classifier = Classifier::new(&case);
        let primary = Primary {
            case: &case,
            method: &*method,
            sampler: &sampler,
            classifier: &classifier,
            mesh_allowance: MeshAllowance::NONE,
        };
        Ok(Self {
            follow_ups: states::follow_ups(
                primary,
                states,
                needs.is_sampled,
                needs.screening,
                &mut meshes,
            )?,
            limit: case.limit(),
            cross_checks: cross_checks(&case, &*method, None)?,
            mesh_allowance: MeshAllowance::NONE,
            classifier,
            case,
            method,
            sampler,
        })
    }
}

/// What other analyses of the mean soil say of all a method's results. `mean` is the method's own
/// finding in the expected soil, if the caller has it.
pub fn cross_checks(
    case: &Case,
    method: &dyn StabilityMethod,
    mean: Option<&Finding>,
) -> Result<Vec<Note>, Error> {
    let mean = match mean {
        Some(found) => found,
        None => &method.solve(&expected(case, method)?).map_err(|problem| case.error(problem))?,
    };
    Ok([method.cross_checks(), alternatives::assumptions(case, method, mean)].concat())
}

impl LimitState for Model {
    type Outcome = Evaluation;

    fn inputs(&self) -> &[Input] {
        self.sampler.inputs()
    }

    fn evaluate(&self, trials: &mut dyn Trials<Evaluation>) {
        let primary = Primary {
            case: &self.case,
            method: &*self.method,
            sampler: &self.sampler,
            classifier: &self.classifier,
            mesh_allowance: self.mesh_allowance,
        };
        TrialQueue::new(primary, &self.follow_ups, trials).run();
    }
}
