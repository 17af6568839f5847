//! The keys of `slope`.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::conditions::{CrackSpec, DrawdownSpec, LoadSpec, SeismicSpec};
use super::field::Positive;
use super::line::{Coordinate, Line};
use super::support::{PileSpec, ReinforcementSpec};
use super::water::WaterSpec;

/// The cross-section. Its sides are on rollers and its base is fixed.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct SlopeSpec {
    /// The ground.
    pub surface: Line,
    pub base: BaseSpec,
    /// From the top down.
    #[schemars(length(min = 1, max = 100))]
    pub layers: Vec<LayerSpec>,
    /// Seams, lenses and cores, laid over the layers in order.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    #[schemars(length(max = 1000))]
    pub zones: Vec<ZoneSpec>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub water: Option<WaterSpec>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub drawdown: Option<DrawdownSpec>,
    /// Surcharges.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    #[schemars(length(max = 1000))]
    pub loads: Vec<LoadSpec>,
    /// Geosynthetics, nails and anchors.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    #[schemars(length(max = 200))]
    pub reinforcement: Vec<ReinforcementSpec>,
    /// Rows of piles.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    #[schemars(length(max = 50))]
    pub piles: Vec<PileSpec>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub seismic: Option<SeismicSpec>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub tension_crack: Option<CrackSpec>,
    /// Whether a slip that a side would stop goes on over level ground. Default true.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub extend: Option<bool>,
    /// Draws the section out along z, from 0, for an analysis in three dimensions.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub length: Option<Positive>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub ends: Option<EndsSpec>,
}

/// For both ends of that length, or for each. Default smooth.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(untagged)]
pub enum EndsSpec {
    Both(EndName),
    Each([EndName; 2]),
}

#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub enum EndName {
    /// Fixed.
    Rough,
    /// A plane of symmetry.
    Smooth,
}

/// The rigid base: its elevation, or a line that goes on level where it stops short of a side.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(untagged)]
pub enum BaseSpec {
    Level(Coordinate),
    Line(Line),
}

/// A layer fills from its top, cut off by the ground, to the next layer or the base.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct LayerSpec {
    /// A key of `materials`.
    pub material: String,
    /// Goes on level where it stops short of a side. The first layer needs none.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub top: Option<Line>,
}

/// A polygon of one material, cut off by the ground.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct ZoneSpec {
    /// A key of `materials`.
    pub material: String,
    /// The corners in order, either way round.
    #[schemars(length(min = 3, max = 5000))]
    pub polygon: Vec<[Coordinate; 2]>,
    /// From and to along the slope. Default: its whole length.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub z: Option<[Coordinate; 2]>,
}
