//! The collapse state of soil, by Douglas-Rachford splitting between the yield surface and
//! equilibrium, with the factor of safety F solved for inside the iteration. This is limit analysis
//! on a mesh: every iterate proves a lower bound, and the duality gap says when to stop.
//!
//! The [`Solver`] is written once, over an [`Operator`] that stands for the discretisation. The
//! operator projects its stresses onto the yield surfaces of [`envelope`] or of [`pyramid`].
//!
//! Internal to slipfield: programs should depend on the `slipfield` crate.

mod both_ways;
mod certificate;
mod controls;
pub mod envelope;
mod goal;
mod iterate;
mod mechanism;
mod metric;
mod operator;
mod preconditioner;
pub mod pyramid;
mod readings;
mod refit;
mod search;
mod solution;
mod solver;
mod surface;

pub use both_ways::Seismic;
pub use certificate::{Certificate, Certify, Strengths};
pub use controls::Controls;
pub use iterate::{Iterate, Start, Variables};
pub use mechanism::{WorkShares, is_multiple};
pub use metric::Metric;
pub use operator::{Operator, Screening};
pub use preconditioner::{Preconditioner, TypicalSoil, with_least_strength};
pub use readings::Readings;
pub use refit::Refit;
pub use solution::{ReductionTrial, Solution, Status};
pub use solver::Solver;
pub use surface::{Returned, TINY, YieldSurface};
