//! The ways from many factors of safety to a probability of failure. Each implements [`Estimator`] in a
//! file of its own, and only this file says which a case gets.

mod chosen_points;
mod estimator;
mod form;
mod groundwork;
mod importance;
mod moments;
mod monte_carlo;
mod session;
mod subset;

use slipfield_reliability::Scheme;
use slipfield_study::{Case, EstimatorName};

use crate::methods;
pub use estimator::{Estimator, Foretaste};
use form::Form;
pub use groundwork::Groundwork;
use importance::Importance;
use moments::MomentMethod;
use monte_carlo::MonteCarlo;
pub use session::{Sample, Session, Stop, Supervisor, wait_for};
use subset::Subset;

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
