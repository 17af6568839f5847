//! Estimating a distribution and a scale of fluctuation from measurements.

mod likelihood;
mod marginal;
mod populations;
mod scale;

pub use marginal::{Candidate, Family, SampleMoments, rank_distributions, students_t};
pub use populations::two_populations;
pub use scale::{ScaleEstimate, SpatialFit, fit_scale};
