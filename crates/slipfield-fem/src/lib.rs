//! Plane-strain finite-element strength reduction, for many soils at once on one mesh.
//!
//! Internal to slipfield: programs should depend on the `slipfield` crate.

mod collapse;
mod element;
mod factor;
mod geometry;
mod lanes;
mod mechanism;
mod mesh;
mod simd;
mod soil;
mod solution;
mod solver;
mod system;

pub use factor::SingularStiffness;
pub use lanes::{Queue, Task};
pub use mechanism::{Mechanism, Mode, Slip};
pub use mesh::{MAX_ELEMENTS, Mesh, MeshError};
pub use simd::InstructionSet;
pub use soil::Soil;
pub use solution::{Solution, Status};
pub use solver::{Settings, Solver};
