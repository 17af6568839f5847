//! Limit equilibrium by the method of slices, on a given surface or the worst one found.
//!
//! Internal to slipfield: programs should depend on the `slipfield` crate.

mod analysis;
mod chords;
mod corners;
mod drawdown;
mod equilibrium;
mod evaluator;
mod forces;
mod ground;
mod rejection;
mod scope;
mod search;
mod section;
mod settings;
mod slicing;
mod soil;
mod solution;
mod strata;
mod surface;

pub use analysis::{Analysis, FixedSurface, Supports};
pub use equilibrium::{IntersliceFunction, Method};
pub use rejection::Rejection;
pub use scope::Scope;
pub use settings::{Settings, Target};
pub use soil::{Extremes, Soil, Strength, Support};
pub use solution::Solution;
pub use surface::Surface;
