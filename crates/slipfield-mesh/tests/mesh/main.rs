//! The tests of meshes, as one binary.

mod cases;
mod interpolation;
mod meshing;
