//! The ways from many factors of safety to a probability of failure. Each implements [`Estimator`] in a
//! file of its own, and only this file says which a case gets.

mod chosen_points;
mod estimation;
mod estimator;
mod form;
mod importance;
mod moments;
mod monte_carlo;
mod preparation;
mod subset;

use slipfield_methods as methods;
use slipfield_reliability::Scheme;
use slipfield_study::{Case, EstimatorName};

pub use estimation::Sample;
pub(crate) use estimation::{Estimation, Stop, Supervisor, wait_for};
pub use estimator::{Estimator, PilotEstimate};
use form::Form;
use importance::Importance;
use moments::MomentMethod;
use monte_carlo::MonteCarlo;
pub(crate) use preparation::Preparation;
use subset::Subset;

/// The estimator that a case names.
pub fn of(case: &Case) -> Box<dyn Estimator> {
    let reliability = &case.reliability;
    let step = methods::profile(case).difference_step;
    match reliability.method {
        EstimatorName::MonteCarlo => Box::new(MonteCarlo::independent(reliability)),
        EstimatorName::LatinHypercube => Box::new(MonteCarlo::stratified(reliability)),
        EstimatorName::Importance => Box::new(Importance::new(reliability)),
        EstimatorName::Subset => Box::new(Subset::new(reliability)),
        EstimatorName::Taylor => Box::new(MomentMethod(Scheme::FirstOrder(1.0))),
        EstimatorName::Fosm => Box::new(MomentMethod(Scheme::FirstOrder(step))),
        EstimatorName::Rosenblueth => Box::new(MomentMethod(Scheme::Rosenblueth)),
        EstimatorName::Li if reliability.orthogonal => Box::new(MomentMethod(Scheme::LiOrthogonal)),
        EstimatorName::Li => Box::new(MomentMethod(Scheme::Li)),
        EstimatorName::Form => Box::new(Form { step, most_points: reliability.design_points }),
    }
}
