//! Pictures, charts and tables of plain data. Nothing here knows how a result was found.
//!
//! Internal to slipfield: programs should depend on the `slipfield` crate.

pub mod charts;
pub mod section;
pub mod solid;
mod svg;
pub mod table;

pub use svg::{escape, stack};
