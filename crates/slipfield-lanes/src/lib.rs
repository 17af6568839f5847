//! What lets a solver carry one realisation in each SIMD lane: the vectors, sparse solvers that
//! serve all the lanes at once, and the queue that keeps them full.
//!
//! Internal to slipfield: programs should depend on the `slipfield` crate.

mod factor;
mod frontal;
mod queue;
mod simd;

pub use factor::{Dissection, Effort, Factor, SingularStiffness, Sparse};
pub use frontal::{Fronts, Systems};
pub use queue::{Batch, Lanes, Queue, SoilList, Task};
pub use simd::{InstructionSet, Job, Vector, get_lane, set_lane, set_lane_of_each};
