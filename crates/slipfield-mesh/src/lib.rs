//! Meshes of a slope: cells, their interpolation and topology, named boundaries, and meshing.
//!
//! A [`Cell`] says which nodes are corners and which make each side. An [`interpolation`] gives
//! shape functions on one kind of cell. A [`Topology`] says which cells meet.
//!
//! Internal to slipfield: programs should depend on the `slipfield` crate.

mod boundary;
mod cell;
mod grading;
pub mod interpolation;
mod mesh;
mod meshing;
mod stations;
mod subdivision;
mod topology;

pub use boundary::BoundarySide;
pub use cell::{Cell, Quadrilateral};
pub use grading::{Focus, Grading};
pub use mesh::{Boundary, Mesh};
pub use meshing::{MAX_ELEMENTS, MeshError};
pub use stations::Station;
pub use topology::Topology;
