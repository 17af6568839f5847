//! A slope's cross-section as plain, validated data. Units are the user's own, and y points up.
//!
//! Internal to slipfield: programs should depend on the `slipfield` crate.

mod conditions;
pub mod geometry;
mod head_field;
mod polyline;
mod pore_pressure;
mod seepage;
mod slip;
mod slope;
mod soil;
mod triangulation;
mod units;
mod water;
mod zone;

pub use conditions::{Conditions, Crack, Seismic, Surcharge};
pub use head_field::HeadField;
pub use polyline::{Polyline, PolylineError};
pub use pore_pressure::PorePressure;
pub use seepage::{Hydraulics, KnownHead, Place, Retention, RetentionCurve, Seepage, Series};
pub use slip::{Mode, Slip};
pub use slope::{Layer, Slope, SlopeError};
pub use soil::{CohesionTrend, Property, SoilModel, Suction, UndrainedEnvelope};
pub use triangulation::{Location, Triangulation};
pub use units::Units;
pub use water::{MaterialWater, Pond, Water};
pub use zone::{Zone, ZoneError};

/// `[x, y]`.
pub type Point = [f64; 2];
