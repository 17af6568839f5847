//! Random soil properties: distributions, correlation models, and Gaussian fields. A [`RandomSet`]
//! is defined apart from any mesh, and can be averaged onto any [`Cells`]. Standard normals go in,
//! so the caller decides how they are drawn.
//!
//! Internal to slipfield: programs should depend on the `slipfield` crate.

mod averaging;
mod block_averaging;
mod cokriging;
mod conditioning;
mod correlation;
mod covariance;
mod dense;
mod discretisation;
mod distribution;
mod downscaling;
mod exact;
mod gaussian_field;
mod grid;
mod joining;
mod las;
mod las_3d;
mod limits;
mod mixing;
mod polygon;
mod prisms;
mod random_set;
mod raster;
mod regression;
mod resampling;
mod set_sampler;
mod variable;
mod whitening;

pub use block_averaging::block_averaged;
pub use conditioning::Observation;
pub use correlation::{Correlation, CorrelationModel};
pub use distribution::{Distribution, SpreadError, beta_exponents, log_parameters};
pub use gaussian_field::GaussianField;
pub use limits::{FieldError, IMPLAUSIBLE, MAX_CONDITIONED_VALUES};
pub use mixing::Mixing;
pub use prisms::{PrismSlab, Prisms};
pub use random_set::{Cells, Field, Generator, Member, RandomSet};
pub use raster::Raster;
pub use set_sampler::{Inputs, SetSampler};
pub use variable::{Moments, Variable};

/// A point in the section, as `[x, y]`.
pub type Point = [f64; 2];
