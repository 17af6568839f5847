//! Importance sampling. A pilot run follows the gradients to the limit state, and the sample is
//! drawn from a mixture of normals that are centred on the tangent planes which it finds there.

mod pilot;
mod proposal;
mod result;
mod shares;

pub use pilot::Pilot;
pub use result::PilotResult;
pub use shares::resample;
