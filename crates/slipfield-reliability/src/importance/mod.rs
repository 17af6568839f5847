//! Importance sampling. A pilot walks to the limit state along its gradients, and the sample is
//! drawn from a mixture of normals that are centred on the planes which it finds there.

mod pilot;
mod proposal;
mod shares;
mod survey;

pub use pilot::Pilot;
pub use shares::resample;
pub use survey::Survey;
