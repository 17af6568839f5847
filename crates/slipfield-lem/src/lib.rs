//! Limit equilibrium by the method of slices, on a given surface or the worst one found.
//!
//! Internal to slipfield: programs should depend on the `slipfield` crate.

mod analysis;
mod chords;
mod corners;
mod drawdown;
mod equilibrium;
mod evaluator;
mod fixed_surface;
mod floor;
mod forces;
mod ground;
mod mass;
mod nonlinear;
mod overburden;
mod rejection;
mod search;
mod section;
mod slice;
mod slicing;
mod soil;
mod solution;
mod stations;
mod strata;
mod supports;
mod surface;
mod thrust;

pub use analysis::{Analysis, Segments};
pub use fixed_surface::FixedSurface;
pub use overburden::Overburden;
pub use rejection::Rejection;
pub use slipfield_settings::slices::{
    IntersliceFunction, Method, Scope, Settings, Surface, Target,
};
pub use soil::{Envelope, Extremes, Segment, Soil, Strength};
pub use solution::Solution;
