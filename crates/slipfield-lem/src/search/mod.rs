//! Finds the surface with the least factor of safety. Each search ranks surfaces on chords of every
//! size, and then descends from the best that differ from one another.

mod arc;
mod bends;
mod circles;
mod descent;
pub mod guides;
mod polylines;
mod shape;
mod starts;

pub use circles::{Circles, Found};
pub use polylines::worst_polyline;
