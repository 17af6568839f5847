//! The keys for drawdown, loads, earthquakes and cracks.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::line::{Coordinate, Line};

/// The state after rapid drawdown; `water.table` is the state before. For the methods of slices.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct DrawdownSpec {
    pub table: Line,
}

/// A vertical pressure on the ground.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct LoadSpec {
    /// From and to.
    pub x: [Coordinate; 2],
    pub pressure: Pressure,
}

/// One value, or one for each end.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(untagged)]
pub enum Pressure {
    Even(Stress),
    Linear([Stress; 2]),
}

#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize, JsonSchema)]
pub struct Stress(#[schemars(range(min = 0, max = 1e12))] pub f64);

/// Pseudo-static coefficients.
#[derive(Debug, Clone, Copy, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
pub struct SeismicSpec {
    /// Acts out of the slope. With two faces it acts both ways, and the worse counts.
    #[schemars(range(min = 0, max = 3))]
    pub kh: f64,
    /// Positive acts down.
    #[schemars(range(min = -0.9, max = 3))]
    pub kv: f64,
}

/// A vertical crack at the back of the sliding mass.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct CrackSpec {
    #[schemars(range(min = 0))]
    pub depth: f64,
    #[serde(default)]
    pub water_filled: bool,
}
