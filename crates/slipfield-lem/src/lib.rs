//! Limit equilibrium by the method of slices, on a given surface or the worst one found.
//!
//! Internal to slipfield: programs should depend on the `slipfield` crate.

mod analysis;
mod drawdown;
mod equilibrium;
mod forces;
mod search;
mod slicing;
mod soil;
mod strata;
mod surface;

pub use analysis::{Analysis, Rejection, Settings, Solution, Target};
pub use equilibrium::{IntersliceFunction, Method};
pub use soil::{Soil, Strength, Support};
pub use surface::Surface;
