//! What lets a solver carry one realisation in each SIMD lane: the vectors, an ordering, sparse solvers that
//! serve all the lanes at once, and the queue that keeps them full.
//!
//! Internal to slipfield: programs should depend on the `slipfield` crate.

mod dissection;
mod factor;
mod frontal;
mod queue;
mod simd;

pub use dissection::{Cuts, Dissection};
pub use factor::{AssemblyTree, Factor, FactorCost, SingularStiffness, Sparse};
pub use frontal::{Fronts, Systems};
pub use queue::{Batch, Lanes, Queue, SoilList, Task};
pub use simd::{InstructionSet, Job, Vector, get_lane, set_lane, set_lane_of_each};
