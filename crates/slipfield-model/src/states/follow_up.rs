//! What every further analysis of a realisation does.

use slipfield_methods::{Finding, StabilityMethod};
use slipfield_reliability::Trial;
use slipfield_study::Case;

use crate::classifier::Classifier;
use crate::evaluation::Evaluation;
use crate::sampler::Sampler;

/// More analyses of a realisation, which add to its outcome. They are made in batches, to fill the lanes.
pub trait FollowUp: Send + Sync {
    /// Whether a trial needs these analyses.
    fn is_needed(&self, primary: Primary, pending: &Pending) -> bool;

    /// Makes them, and writes what they show into each trial's evaluation.
    fn apply(&self, primary: Primary, batch: &mut [&mut Pending], is_cancelled: &dyn Fn() -> bool);
}

/// The study's own state, which every realisation is solved in first.
#[derive(Clone, Copy)]
pub struct Primary<'a> {
    pub case: &'a Case,
    pub method: &'a dyn StabilityMethod,
    pub sampler: &'a Sampler,
    pub classifier: &'a Classifier,
    pub mesh_allowance: MeshAllowance,
}

/// How far a mesh overstates FS near failure.
#[derive(Clone, Copy)]
pub struct MeshAllowance {
    /// The FS above which a realisation is safe on this mesh and on any finer one.
    pub safe_above: f64,
    /// The mean ratio of FS on this mesh to FS on a very fine one.
    pub overstatement: f64,
}

impl MeshAllowance {
    /// The allowance for a mesh whose error has not been measured.
    pub const NONE: Self = Self { safe_above: 1.0, overstatement: 1.0 };
}

/// A trial that has been solved in the study's own state.
pub struct Pending {
    /// What the estimator asked for.
    pub trial: Trial,
    pub inputs: Vec<f32>,
    pub model_factor: f64,
    pub finding: Finding,
    pub evaluation: Evaluation,
}
