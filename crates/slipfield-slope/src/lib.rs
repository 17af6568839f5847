//! A slope's cross-section as plain, validated data. Units are the user's own, and y points up.
//!
//! Internal to slipfield: programs should depend on the `slipfield` crate.

mod conditions;
mod polyline;
mod slip;
mod slope;
mod zone;

pub use conditions::{Conditions, Crack, Seismic, Surcharge, WATER_UNIT_WEIGHT, Water};
pub use polyline::{Polyline, PolylineError};
pub use slip::{Mode, Slip};
pub use slope::{Layer, Slope, SlopeError};
pub use zone::{Zone, ZoneError};

/// `[x, y]`.
pub type Point = [f64; 2];
