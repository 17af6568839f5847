//! A trial's outcome, as the estimators see it.

use slipfield_methods::Finding;
use slipfield_outcome::Outcome;
use slipfield_reliability::{Limit, Linearised, Plane, Safety};
use slipfield_study::Case;

use crate::sampler::Sampler;

/// A trial's outcome, with what an estimator needs to rank it and to steer by it.
#[derive(Clone)]
pub struct Evaluation {
    /// What was found.
    pub outcome: Outcome,
    /// Where a result counts as a failure.
    pub limit: Limit,
    pub(crate) plane: Option<Box<Plane>>,
}

impl Evaluation {
    /// An evaluation that has no gradient.
    pub fn new(outcome: Outcome, limit: Limit) -> Self {
        Self { outcome, limit, plane: None }
    }
}

impl Linearised for Evaluation {
    fn into_plane(self) -> Option<Plane> {
        self.plane.map(|plane| *plane)
    }
}

impl Safety for Evaluation {
    fn fs(&self) -> f64 {
        safety(self.limit, self.outcome.fs)
    }
}

/// A result as the estimators judge it, under one for a failure.
pub fn safety(limit: Limit, result: f64) -> f64 {
    // A NaN with its sign set would sort before every failure.
    if result.is_nan() { f64::NAN } else { limit.safety(result) }
}

/// The derivative of a finding's FS times the model factor, by each of the `inputs` that gave it.
pub fn rates(
    sampler: &Sampler,
    inputs: &[f32],
    model_factor: f64,
    finding: &Finding,
) -> Option<Vec<f32>> {
    Some(sampler.pull_back(inputs, finding.fs, model_factor, finding.gradient.as_ref()?))
}

/// The limit state, as a `result` with these `rates` sees it from these `inputs`.
pub fn tangent_plane(
    case: &Case,
    inputs: &[f32],
    result: f64,
    rates: &[f32],
) -> Option<Box<Plane>> {
    let plane = match case.limit() {
        // The logarithm of a factor of safety is the nearer to linear.
        _ if case.section().is_some() => Plane::tangent(inputs, result * result.ln(), rates),
        Limit::Below(limit) => Plane::tangent(inputs, result - limit, rates),
        Limit::Above(limit) => {
            let reversed: Vec<f32> = rates.iter().map(|rate| -rate).collect();
            Plane::tangent(inputs, limit - result, &reversed)
        }
    };
    plane.map(Box::new)
}
