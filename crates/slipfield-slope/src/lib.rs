//! A slope's cross-section as plain, validated data. Units are the user's own, and y points up.
//!
//! Internal to slipfield: programs should depend on the `slipfield` crate.

mod aquifer;
mod conditions;
mod envelope;
mod extension;
mod external;
mod extrusion;
pub mod geometry;
mod head_field;
mod hydraulics;
mod load;
mod newmark;
mod polyline;
mod pore_pressure;
mod property;
mod seepage;
mod series;
mod slip;
mod slope;
mod soil;
mod support;
mod triangulation;
mod units;
mod water;
mod zone;

pub use aquifer::Aquifers;
pub use conditions::{Conditions, Crack};
pub use envelope::{Anisotropy, Curve, CurveKind, StrengthModel, Tangent};
pub use external::{External, Magnitude, Seismic};
pub use extrusion::Extrusion;
pub use head_field::HeadField;
pub use hydraulics::{Hydraulics, Retention, RetentionCurve};
pub use load::{LoadDirection, Surcharge, Traction};
pub use newmark::Accelerogram;
pub use polyline::{Polyline, PolylineError};
pub use pore_pressure::PorePressure;
pub use property::Property;
pub use seepage::{KnownHead, Place, Seepage};
pub use series::Series;
pub use slip::{Mode, Slip};
pub use slope::{Layer, Slope, SlopeError};
pub use soil::{CohesionTrend, SoilModel, Suction, Undrained, UndrainedEnvelope};
pub use support::{Bond, Pile, Reinforcement, Support, SupportForce, SupportLimit};
pub use triangulation::{Location, Triangulation};
pub use units::Units;
pub use water::{MaterialWater, Pond, Water};
pub use zone::{Zone, ZoneError};

/// A point or a vector in the section, as `[x, y]`.
pub type Point = [f64; 2];
