//! The keys for drawdown, loads, earthquakes and cracks.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::field::Positive;
use super::line::{Coordinate, Line};
use super::quantity::Quantity;

/// The state after rapid drawdown; `water.table` is the state before. For the methods of slices.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct DrawdownSpec {
    pub table: Line,
}

/// A `pressure` or a `force` on the ground.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct LoadSpec {
    /// From and to; or one value, for a line load or a vertical face.
    pub x: Extent,
    /// Where on a vertical face: from and to, or one value for a line load.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub y: Option<Extent>,
    /// From and to along the slope. Default: its whole length.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub z: Option<[Coordinate; 2]>,
    /// Per unit of level length, unless it is normal or on a vertical face.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub pressure: Option<Pressure>,
    /// In all, per unit width of the slope.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub force: Option<Quantity>,
    /// Default vertical.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub direction: Option<LoadDirectionName>,
    /// In degrees from straight down, positive toward greater x.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schemars(range(min = -180, max = 180))]
    pub angle: Option<f64>,
    /// Multiplies the load. Default 1.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub factor: Option<Quantity>,
    /// The share of it that undrained soil has consolidated under, and so has gained strength from. Default 0.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schemars(range(min = 0, max = 1))]
    pub consolidated: Option<f64>,
    /// Whether it does not vary in time, so that a survived state has the same draw of it. Default false.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub permanent: Option<bool>,
}

/// One place, or a range.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(untagged)]
pub enum Extent {
    Range([Coordinate; 2]),
    At(Coordinate),
}

#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub enum LoadDirectionName {
    Vertical,
    /// Square to the ground.
    Normal,
}

/// One value, or one for each end.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(untagged)]
pub enum Pressure {
    Linear([Stress; 2]),
    Even(Quantity),
}

#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize, JsonSchema)]
pub struct Stress(#[schemars(range(min = 0, max = 1e12))] pub f64);

/// Pseudo-static coefficients, and a record for Newmark's displacement.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
pub struct SeismicSpec {
    /// Acts out of the slope. With two faces it acts both ways, and the worse counts.
    pub kh: Quantity,
    /// Positive acts down.
    #[schemars(range(min = -0.9, max = 3))]
    pub kv: f64,
    /// Whether soil with an `undrained` envelope has consolidated under the shaking, as it would
    /// under a lasting force. Default false.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub consolidated: Option<bool>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub record: Option<RecordSpec>,
    /// Multiplies the record's accelerations. Default 1.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub scale: Option<Positive>,
    /// The displacements whose probability of being passed is wanted. Default 0.05, 0.15, 0.3 and 1 m.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schemars(length(min = 1, max = 50))]
    pub displacements: Option<Vec<Positive>>,
}

/// The ground's motion: the path of a table or of a PEER AT2 file, or rows of a time in seconds
/// and an acceleration in g.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(untagged)]
pub enum RecordSpec {
    Path(String),
    Rows(#[schemars(length(min = 2, max = 100_000))] std::sync::Arc<Vec<[f64; 2]>>),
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
