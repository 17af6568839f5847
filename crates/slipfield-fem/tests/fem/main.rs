//! The tests of the plane solvers, as one binary.

#[path = "../../../slipfield-mesh/tests/mesh/cases.rs"]
mod cases;
mod collapse;
mod restraints;
mod solving;
mod viscoplastic;
