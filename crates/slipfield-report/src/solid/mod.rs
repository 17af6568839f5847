//! A slope in three dimensions: in plan, and for ParaView.

mod plan;
mod vtk;

pub use plan::{OverDepth, Plan, PlanPanel};
pub use vtk::Bricks;
