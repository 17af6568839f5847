//! Importance sampling. A pilot walks to the limit state along its gradients, and the sample is
//! drawn from a mixture of normals that are centred on the planes which it finds there.

mod mixture;
mod pilot;
mod placement;
mod proposal;
mod shares;
mod survey;

pub use mixture::{Mixture, Shifts};
pub use pilot::Pilot;
pub use placement::Placement;
pub use shares::resample;
pub use survey::Survey;
