//! A study as a limit state: standard normals go in, and an outcome comes out. Nothing here reads a
//! file or a clock.
//!
//! Internal to slipfield: programs should depend on the `slipfield` crate.

mod alternatives;
mod classifier;
mod evaluation;
pub mod expected_soil;
#[cfg(test)]
mod gradient_tests;
mod kh_search;
mod mechanism_check;
mod model;
mod random_sets;
mod sampler;
mod shared_errors;
pub mod sides;
mod states;
mod trial_queue;
pub mod warnings;

pub use classifier::Classifier;
pub use evaluation::{Evaluation, safety};
pub use kh_search::{KhPrecision, KhSearch, USUAL_GROWTH};
pub use mechanism_check::{Concern, MechanismCheck};
pub use model::{Model, Needs, cross_checks};
pub use random_sets::CellsOf;
pub use sampler::{Sampler, SetSamplers};
pub use states::{MeshAllowance, check_state};
