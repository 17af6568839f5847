//! Multifrontal elimination, for matrices that share a pattern and differ from lane to lane.
//!
//! It works in `f64`, since permeabilities may differ by more than `f32` can hold, and does not
//! pivot, which suits diagonally dominant matrices. No multiply-add is fused, so a lane's bits
//! depend on neither the width nor the instruction set.

mod analysis;
mod elimination;

pub use elimination::Systems;

/// The order of elimination for a graph, worked out once.
pub struct Fronts {
    /// The fronts, with children before their parents.
    fronts: Vec<Front>,
    /// Each front's unknowns: its pivots, and then those that it passes on.
    unknowns: Vec<u32>,
    /// For each unknown that is passed on, its place in the parent's front.
    places: Vec<u32>,
    /// For each front, the values that enter there: where each is kept, and its place in the front.
    entries: Vec<[u32; 2]>,
    size: usize,
    edges: usize,
}

/// A dense block in which some unknowns are eliminated together.
struct Front {
    pivots: usize,
    size: usize,
    children: usize,
    /// The front's parts of the lists in [`Fronts`].
    first_unknown: usize,
    entries: std::ops::Range<usize>,
}
