//! The keys of `analysis.surface`.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::field::Positive;
use super::line::{Coordinate, Line};

/// The slip surface for the methods of slices: one of `circle`, `polyline` and `search`. With none,
/// circles are searched, and free surfaces too where finite elements find a less safe slide.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
pub struct SurfaceSpec {
    #[serde(skip_serializing_if = "Option::is_none")]
    pub circle: Option<CircleSpec>,
    /// The range of x over which the circle counts; the same as `circle.x`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub x: Option<[Coordinate; 2]>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub polyline: Option<Line>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub search: Option<Search>,
    /// For a search: the range of x in which a surface leaves the ground behind the mass.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub entry: Option<[Coordinate; 2]>,
    /// For a search: the range of x in which it comes out in front.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub exit: Option<[Coordinate; 2]>,
    /// Whether a circle that meets the base runs along it. Default true.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub follow_base: Option<bool>,
    /// Whether a free search allows for the shearing at its sharersks, where finite elements show that it matters. Default true.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub internal_shear: Option<bool>,
}

/// A given circle.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct CircleSpec {
    pub centre: [Coordinate; 2],
    pub radius: Positive,
    /// The range of x over which it counts. By default, wherever it is under the ground.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub x: Option<[Coordinate; 2]>,
}

/// The family in which to seek the worst surface, in every realisation.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub enum Search {
    Circular,
    NonCircular,
}
