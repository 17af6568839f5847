//! The mesh's error in FS near failure, and what it does to pf.
//!
//! A few dozen realisations near the limit state are solved on three meshes. Their change in FS is
//! extrapolated to a very fine mesh, and turned into the limits on this mesh's FS under which that
//! one would fail. A realisation then counts as a failure by the share of those limits that it is
//! under, so the refined pf follows from the outcomes alone.

mod counts;
mod extrapolation;
mod limits;
mod meshes;
mod power_law;

pub(crate) use counts::RefinedCounts;
pub(crate) use extrapolation::{Measurement, Solved, extrapolate, limits_by_elements};
pub use limits::{count, highest_limit, mean_limit, share_above, share_failing};
pub(crate) use meshes::OtherMeshes;
pub use meshes::{REALISATIONS, other_meshes};
pub use power_law::PowerLaw;
