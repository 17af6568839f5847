//! Plane-strain finite-element strength reduction, for many soils at once on one mesh.
//!
//! Internal to slipfield: programs should depend on the `slipfield` crate.

mod chain_rule;
mod collapse;
mod derivatives;
mod element;
mod gradient;
mod loading;
mod mechanism;
mod ordering;
mod restraints;
mod slab;
mod soil;
mod solver;
mod stiffness;
mod strength;
mod supports;
mod system;
mod viscoplastic;

pub use gradient::Gradient;
pub use loading::crack::opens_at as crack_opens_at;
pub use loading::vertical_stress::VerticalStress;
pub use mechanism::Mechanism;
pub use restraints::fixed_dofs;
pub use slipfield_collapse::{ReductionTrial, Status};
pub use slipfield_lanes::{InstructionSet, Queue, SingularStiffness, Task};
pub use slipfield_settings::elements::{Criterion, Material, Method, Settings};
pub use soil::Soil;
pub use solver::Solver;
pub use system::System;

/// What a solver found for one realisation in plane strain.
pub type Solution = slipfield_collapse::Solution<Mechanism, Gradient>;
