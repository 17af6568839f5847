//! Limit equilibrium by the method of slices, on a given surface or the worst one found.
//!
//! Internal to slipfield: programs should depend on the `slipfield` crate.

mod analysis;
mod bearing;
mod bend;
mod chords;
mod corners;
mod drawdown;
mod equilibrium;
mod evaluator;
mod floor;
mod forces;
mod ground;
mod overburden;
mod pieces;
mod rejection;
mod search;
mod section;
mod slice;
mod slicing;
mod soil;
mod solution;
mod strata;
mod supports;
mod surface;

pub use analysis::{Analysis, FixedSurface, Segments};
pub use overburden::Overburden;
pub use rejection::Rejection;
pub use slipfield_settings::slices::{
    IntersliceFunction, Method, Scope, Settings, Surface, Target,
};
pub use soil::{Envelope, Extremes, Segment, Soil, Strength};
pub use solution::Solution;
