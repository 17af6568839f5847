//! The solver by itself: arrays in, arrays out.

mod batch;
mod model;
mod soils;
mod solved;
mod values;

pub use model::{Model, ModelOptions};
pub use soils::Soils;
pub use solved::{SolveOptions, Solved};
pub use values::Values;
