//! The collapse of a section that is drawn out along z in twenty-node bricks, for many soils at once.
//!
//! The bricks are an operator of `slipfield-collapse`. Each slab of bricks takes its soil and its
//! loads from a section of its own, so that all that a section knows of water and weight holds here too.
//!
//! Internal to slipfield: programs should depend on the `slipfield` crate.

mod brick;
mod gradient;
mod mechanism;
mod mesh;
mod operator;
mod solver;
mod sweeps;
mod system;

pub use mechanism::{Mechanism, Slide};
pub use mesh::BrickMesh;
pub use solver::{Size, Solver};

/// What the solver found for one realisation of a solid, with a gradient for each slab.
pub type Solution = slipfield_collapse::Solution<Mechanism, Vec<slipfield_fem::Gradient>>;
