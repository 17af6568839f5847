//! Random soil properties: distributions, correlation models, and Gaussian fields averaged over
//! polygons. Standard normals go in, so the caller decides how they are drawn.
//!
//! Internal to slipfield: programs should depend on the `slipfield` crate.

mod averaging;
mod conditioning;
mod correlation;
mod covariance;
mod dense;
mod distribution;
mod exact;
pub mod fit;
mod gaussian_field;
mod grid;
mod las;
mod mixing;

pub use conditioning::{ConditionedFields, MAX_CONDITIONED_VALUES, Observation};
pub use correlation::{Correlation, CorrelationModel};
pub use distribution::{Distribution, SpreadError};
pub use gaussian_field::{FieldError, GaussianField, Generator, MAX_CELLS, MAX_EXACT_REGIONS};
pub use mixing::Mixing;

/// `[x, y]`.
pub type Point = [f64; 2];
