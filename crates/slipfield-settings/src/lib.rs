//! The settings of each method of analysis, as plain data. A study resolves to these and a solver
//! reads them, so neither needs to know of the other.
//!
//! Internal to slipfield: programs should depend on the `slipfield` crate.

pub mod elements;
pub mod slices;
