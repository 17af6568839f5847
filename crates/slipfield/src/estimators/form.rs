//! The first-order reliability method: pf from the distance to the most likely failure.

use slipfield_notes::{Code, Note, Noted};
use slipfield_reliability::{design_point, probability_of};
use slipfield_study::{Case, Problem};

use super::chosen_points::{self, Evaluator, by_member};
use super::{Estimator, Foretaste, Sample, Session, Stop};
use crate::PointSummary;
use crate::methods::StabilityMethod;
use crate::model::Model;

/// How many gradients it usually takes, and how many it may take on a hard problem.
const TYPICAL_GRADIENTS: f64 = 5.0;
const MANY_GRADIENTS: f64 = 10.0;

const ONE_MODE: &str = "FORM sees one mode of failure. Where a slope can fail in several ways, pf is higher; check with monte-carlo or subset.";
const NOT_CONVERGED: Note =
    Code::NotConverged.fixed("FORM did not converge, so beta is only its latest estimate.");
const NO_DIRECTION: &str =
    "FORM finds no direction in which the result changes; use \"monte-carlo\"";

pub struct Form {
    /// For derivatives, in standard deviations.
    pub step: f64,
}

impl Form {
    fn apply(&self, evaluator: &mut Evaluator, model: &Model) -> Result<PointSummary, Stop> {
        let safety = |points: Vec<Vec<f64>>| {
            let results = evaluator.evaluate(model, &points)?;
            Ok::<_, Stop>(results.into_iter().map(|result| model.limit.safety(result)).collect())
        };
        let found = design_point(model.sampler.dimension(), self.step, safety)?;
        if !found.beta.is_finite() {
            return Err(evaluator.session.refuse("method", NO_DIRECTION));
        }
        let normals: Vec<f32> = found.normals.iter().map(|&value| value as f32).collect();
        let signed_length = |parts: &[f64]| {
            parts.iter().map(|part| part * part).sum::<f64>().sqrt().copysign(parts.iter().sum())
        };
        let unconverged = (!found.converged).then_some(NOT_CONVERGED);
        Ok(PointSummary {
            beta: Some(found.beta),
            pf: Some(probability_of(found.beta)),
            design_point: model
                .sampler
                .named_values(&normals)
                .map(|(name, value)| (name.into(), value.into()))
                .collect(),
            sensitivities: by_member(model, &found.direction, signed_length),
            ..PointSummary::default()
        }
        .noting(unconverged.into_iter().chain([Note::assumption(ONE_MODE)])))
    }
}

impl Estimator for Form {
    fn sample(&self) -> Option<Sample> {
        None
    }

    fn estimate(&self, session: &mut Session) -> Result<PointSummary, Stop> {
        chosen_points::conclude(self, session, |evaluator, model| self.apply(evaluator, model))
    }

    fn expected_evaluations(&self, foretaste: &Foretaste) -> f64 {
        TYPICAL_GRADIENTS * (2 * foretaste.dimension + 2) as f64
    }

    fn check(&self, case: &Case, method: &dyn StabilityMethod) -> Result<(), Problem> {
        chosen_points::check(case, method, self.inputs(), |variables| {
            MANY_GRADIENTS * (2 * variables + 1) as f64
        })
    }
}
