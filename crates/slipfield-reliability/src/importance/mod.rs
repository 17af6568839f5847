//! Importance sampling. A pilot walks to the limit state along its gradients, and the sample is
//! drawn from a mixture of normals that are centred on the planes which it finds there.

mod pilot;
mod proposal;
mod result;
mod shares;

pub use pilot::Pilot;
pub use result::PilotResult;
pub use shares::resample;
