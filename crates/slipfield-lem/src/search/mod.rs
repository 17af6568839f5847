//! Finds the surface with the least factor of safety. Each search ranks surfaces on chords of every
//! size, and then descends from the best that differ from one another.

mod admissibility;
mod arc;
mod circles;
mod descent;
pub mod guides;
mod polylines;
mod starts;
mod trial_polyline;

pub use circles::{Circles, LocalMinimum};
pub use polylines::worst_polyline;
