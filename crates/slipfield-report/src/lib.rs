//! Tables, pages, pictures and VTK, from plain data. Nothing here knows how a result was found.
//!
//! Internal to slipfield: programs should depend on the `slipfield` crate.

pub mod charts;
mod colours;
pub mod page;
mod pictures;
mod plan;
pub mod scene;
mod section;
mod svg;
pub mod table;
mod vtk;

pub use section::{FlowNet, Panel};
pub use svg::stack;
pub use vtk::VtkFormat;
