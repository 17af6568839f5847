//! The first-order reliability method: pf from the distance to the most likely failure.

use slipfield_methods::StabilityMethod;
use slipfield_model::Model;
use slipfield_notes::{Code, Note, Noted};
use slipfield_reliability::{
    DesignPoint, design_points, probability_of, reliability_index, union_probability,
};
use slipfield_study::{Case, Problem};

use super::chosen_points::{self, Approximation, Evaluator, by_member};
use super::{Estimation, Estimator, PilotEstimate, Sample, Stop};
use crate::PointSummary;

/// How many gradients it usually takes, and how many it may take on a hard problem.
const TYPICAL_GRADIENTS: f64 = 5.0;
const MANY_GRADIENTS: f64 = 10.0;

const NOT_CONVERGED: Note =
    Code::NotConverged.fixed("FORM did not converge, so beta is only its latest estimate.");
const NO_DIRECTION: &str =
    "FORM finds no direction in which the result changes; use \"monte-carlo\"";

pub struct Form {
    /// The step of a finite difference, in standard deviations.
    pub step: f64,
    /// The most design points to look for.
    pub most_points: usize,
}

impl Form {
    fn apply(&self, evaluator: &mut Evaluator, model: &Model) -> Result<Approximation, Stop> {
        let safety = |points: Vec<Vec<f64>>, are_needed: bool| {
            let results = if are_needed {
                evaluator.evaluate(model, &points)?
            } else {
                evaluator.probe(model, &points)?
            };
            Ok::<_, Stop>(results.into_iter().map(|result| model.limit.safety(result)).collect())
        };
        let all = design_points(model.sampler.dimension(), self.step, self.most_points, safety)?;
        let found = &all[0];
        if !found.beta.is_finite() {
            return Err(evaluator.estimation.refuse("method", NO_DIRECTION));
        }
        let normals: Vec<f32> = found.normals.iter().map(|&value| value as f32).collect();
        let signed_length = |parts: &[f64]| {
            parts.iter().map(|part| part * part).sum::<f64>().sqrt().copysign(parts.iter().sum())
        };
        let unconverged = (!found.converged).then_some(NOT_CONVERGED);
        let described = PointSummary {
            design_point: model
                .sampler
                .named_values(&normals)
                .map(|(name, value)| (name.into(), value.into()))
                .collect(),
            sensitivities: by_member(model, &found.direction, signed_length),
            ..PointSummary::default()
        }
        .noting(unconverged.into_iter().chain([of_modes(&all)]));
        let rates = Some(found.direction.clone());
        let summary = move |overstatement: f64| {
            let modes: Vec<(f64, &[f64])> = all
                .iter()
                .map(|point| {
                    (point.beta - (overstatement - 1.0) / point.steepness, &point.direction[..])
                })
                .collect();
            let (pf, beta) = match modes[..] {
                [(beta, _)] => (probability_of(beta), Some(beta)),
                _ => {
                    let pf = union_probability(&modes);
                    (pf, reliability_index(pf))
                }
            };
            PointSummary { pf: Some(pf), beta, ..described.clone() }
        };
        Ok(Approximation { summary: Box::new(summary), rates })
    }
}

fn of_modes(points: &[DesignPoint]) -> Note {
    let betas: Vec<String> = points.iter().map(|point| format!("{:.2}", point.beta)).collect();
    let found = match points {
        [_] => "FORM found one mode of failure.".into(),
        _ => format!(
            "FORM found {} modes of failure, at betas of {}. pf is that of any, and the design point is the nearest.",
            points.len(),
            betas.join(", ")
        ),
    };
    Note::assumption(format!(
        "{found} A sampling estimator would also count any mode that it missed."
    ))
}

impl Estimator for Form {
    fn sample(&self) -> Option<Sample> {
        None
    }

    fn estimate(&self, estimation: &mut Estimation) -> Result<PointSummary, Stop> {
        chosen_points::conclude(self, estimation, |evaluator, model| self.apply(evaluator, model))
    }

    fn expected_evaluations(&self, pilot: &PilotEstimate) -> f64 {
        TYPICAL_GRADIENTS * (2 * pilot.dimension + 2) as f64
    }

    fn check(&self, case: &Case, method: &dyn StabilityMethod) -> Result<(), Problem> {
        chosen_points::check(case, method, self.inputs(), |variables| {
            MANY_GRADIENTS * (2 * variables + 1) as f64
        })
    }
}
