//! A slope's cross-section as plain, validated data. Units are the user's own, and y points up.
//!
//! Internal to slipfield: programs should depend on the `slipfield` crate.

mod polyline;
mod slope;

pub use polyline::{Polyline, PolylineError};
pub use slope::{Layer, Slope, SlopeError};

/// `[x, y]`.
pub type Point = [f64; 2];
