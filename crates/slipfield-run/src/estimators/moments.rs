//! The moment methods: the mean and standard deviation of FS from a few points, and pf from an assumed shape.

use slipfield_field::Inputs;
use slipfield_methods::StabilityMethod;
use slipfield_model::Model;
use slipfield_reliability::{Design, Scheme, probability_of};
use slipfield_study::{Case, Problem};

use super::chosen_points::{self, Approximation, Evaluator, by_member};
use super::{Estimation, Estimator, PilotEstimate, Sample, Stop};
use crate::PointSummary;

const NEGATIVE_VARIANCE: &str =
    "this method's negative weights give a negative variance here; use \"monte-carlo\"";

pub struct MomentMethod(pub Scheme);

impl MomentMethod {
    fn apply(&self, evaluator: &mut Evaluator, model: &Model) -> Result<Approximation, Stop> {
        let variables = model.sampler.variables();
        let design = Design::new(self.0, &variables);
        let found = design.moments(&evaluator.evaluate(model, &design.points)?);
        if found.sd.is_nan() {
            return Err(evaluator.estimation.refuse("method", NEGATIVE_VARIANCE));
        }
        let limit = model.limit;
        let variance_shares =
            by_member(model, &found.variance_shares, |shares| shares.iter().sum());
        let summary = move |overstatement: f64| {
            let [mean, sd] = [found.mean, found.sd].map(|moment| moment / overstatement);
            let finite = |value: f64| value.is_finite().then_some(value);
            let beta = limit.normal_index(mean, sd);
            let beta_lognormal = limit.lognormal_index(mean, sd);
            let pf = (!beta.is_nan()).then(|| probability_of(beta));
            PointSummary {
                fs_mean: Some(found.mean),
                fs_sd: Some(found.sd),
                beta: finite(beta),
                beta_lognormal: beta_lognormal.and_then(finite),
                pf,
                pf_normal: pf,
                pf_lognormal: beta_lognormal.filter(|beta| !beta.is_nan()).map(probability_of),
                pf_beta: limit.symmetric_beta_probability(mean, sd),
                variance_shares: variance_shares.clone(),
                ..PointSummary::default()
            }
        };
        Ok(Approximation { summary: Box::new(summary), rates: None })
    }
}

impl Estimator for MomentMethod {
    fn sample(&self) -> Option<Sample> {
        None
    }

    fn estimate(&self, estimation: &mut Estimation) -> Result<PointSummary, Stop> {
        chosen_points::conclude(self, estimation, |evaluator, model| self.apply(evaluator, model))
    }

    fn expected_evaluations(&self, pilot: &PilotEstimate) -> f64 {
        self.0.evaluations(pilot.dimension)
    }

    fn inputs(&self) -> Inputs {
        Inputs::Deviations
    }

    fn check(&self, case: &Case, method: &dyn StabilityMethod) -> Result<(), Problem> {
        chosen_points::check(case, method, self.inputs(), |variables| self.0.evaluations(variables))
    }
}
