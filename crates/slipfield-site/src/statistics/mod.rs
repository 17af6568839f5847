//! Estimating a distribution and a scale of fluctuation from measurements.

mod averaging;
mod likelihood;
mod marginal;
mod minimum;
mod neighbours;
mod populations;
mod profiles;
mod scale;

pub use averaging::{Shape, Window};
pub use marginal::{Candidate, Family, SampleMoments, rank_distributions, students_t};
pub use populations::two_populations;
pub use profiles::{Profile, Reading, SpatialSample};
pub use scale::{ScaleEstimate, SpatialFit, degrees_of_freedom, fit_scale};
