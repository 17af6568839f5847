//! Plane-strain finite-element strength reduction, for many soils at once on one mesh.
//!
//! Internal to slipfield: programs should depend on the `slipfield` crate.

mod both_ways;
mod chain_rule;
mod collapse;
mod derivatives;
mod element;
mod loading;
mod mechanism;
mod ordering;
mod restraints;
mod soil;
mod solution;
mod solver;
mod stiffness;
mod supports;
mod system;
mod viscoplastic;

pub use loading::crack::opens_at as crack_opens_at;
pub use loading::vertical_stress::VerticalStress;
pub use mechanism::Mechanism;
pub use restraints::fixed_dofs;
pub use slipfield_lanes::{InstructionSet, Queue, SingularStiffness, Task};
pub use slipfield_settings::elements::{Criterion, Material, Method, Settings};
pub use soil::Soil;
pub use solution::{Gradient, Solution, Status, Trial};
pub use solver::Solver;
pub use system::System;

/// The parts of the collapse solver that hold in any number of dimensions.
pub mod splitting {
    pub use crate::both_ways::{BothWays, Shaken, worse};
    pub use crate::collapse::{
        ATTEMPT_FACTOR, ATTEMPT_ITERATIONS, CLEARANCE, Closeness, Controls, Goal, Metric, Readings,
        Search, Surface, YieldSurface,
    };
}
