//! Plane-strain finite-element strength reduction, for many soils at once on one mesh.
//!
//! Internal to slipfield: programs should depend on the `slipfield` crate.

mod both_ways;
mod collapse;
mod element;
mod factor;
mod geometry;
mod lanes;
mod loading;
mod mechanism;
mod mesh;
mod settings;
mod simd;
mod soil;
mod solution;
mod solver;
mod system;
mod viscoplastic;

pub use factor::SingularStiffness;
pub use lanes::{Queue, Task};
pub use mechanism::Mechanism;
pub use mesh::{MAX_ELEMENTS, Mesh, MeshError};
pub use settings::{Material, Method, Settings};
pub use simd::InstructionSet;
pub use soil::Soil;
pub use solution::{Solution, Status, Trial};
pub use solver::Solver;
