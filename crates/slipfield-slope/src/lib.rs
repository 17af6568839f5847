//! A slope's cross-section as plain, validated data. Units are the user's own, and y points up.
//!
//! Internal to slipfield: programs should depend on the `slipfield` crate.

mod conditions;
pub mod geometry;
mod polyline;
mod pore_pressure;
mod slip;
mod slope;
mod soil;
mod units;
mod zone;

pub use conditions::{Conditions, Crack, Seismic, Surcharge};
pub use polyline::{Polyline, PolylineError};
pub use pore_pressure::{PorePressure, Water};
pub use slip::{Mode, Slip};
pub use slope::{Layer, Slope, SlopeError};
pub use soil::{CohesionTrend, Property, SoilModel, UndrainedEnvelope};
pub use units::Units;
pub use zone::{Zone, ZoneError};

/// `[x, y]`.
pub type Point = [f64; 2];
