//! The keys of `slope.water`, and those of a material that only water needs.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::field::Positive;
use super::line::{Coordinate, Line};
use super::quantity::Quantity;

/// Pore pressure comes from a `table`, from `seepage` or from given `pressures`.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct WaterSpec {
    /// Pore pressure is hydrostatic under it. Where it is above ground, the water presses on that. It
    /// goes on level where it stops short of a side.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub table: Option<Line>,
    /// Of the water. Default 9.81, or 62.4 in imperial units.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub unit_weight: Option<Positive>,
    /// Whether the head under the table is reduced by the square of the cosine of its slope. Default false.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub phreatic: Option<bool>,
    /// How far the table is above where it is drawn. Away from ponds it rises no higher than the ground.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub rise: Option<Quantity>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub pressures: Option<PressuresSpec>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub seepage: Option<SeepageSpec>,
}

/// Pore pressures from another program: the path of a table with the columns x, y and pore_pressure,
/// or its rows. Any `table` then gives only the ponds.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(untagged)]
pub enum PressuresSpec {
    Path(String),
    Rows(#[schemars(length(min = 3, max = 100_000))] std::sync::Arc<Vec<[Coordinate; 3]>>),
}

/// The boundaries of a flow. The base is sealed, and any ground or side without a head may seep.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
pub struct SeepageSpec {
    /// Water that stands on the ground, and presses on it.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    #[schemars(length(max = 100))]
    pub levels: Vec<LevelSpec>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub sides: Option<SidesSpec>,
    /// Lines in the soil or on its outline that have a known total head, such as an aquifer under the base.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    #[schemars(length(max = 100))]
    pub heads: Vec<HeadSpec>,
    /// Lines that take water out at zero pressure.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    #[schemars(length(max = 100))]
    pub drains: Vec<Path>,
    /// Stretches of ground that pass no water, each from and to in x.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    #[schemars(length(max = 100))]
    pub sealed: Vec<[Coordinate; 2]>,
    /// A flux into the ground, in the units of permeability. What cannot enter runs off.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub rain: Option<Varying>,
    /// The steady rain before a series of rain begins. By default it is the series' first value, which must then be light.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schemars(range(min = 0, max = 1e9))]
    pub rain_before: Option<f64>,
    /// Makes the flow transient, from a steady start, and says when to report it.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    #[schemars(length(max = 200))]
    pub times: Vec<Time>,
    /// Whether FS is the least of the whole event, and not only of its `times`. Default true.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub whole_event: Option<bool>,
    /// The error of a step in time, as a share of the greatest change so far. Default 1e-4.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schemars(range(min = 1e-7, max = 0.1))]
    pub tolerance: Option<f64>,
    /// The iterations after which a steady flow is reported as not converged. Default 400.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schemars(range(min = 1, max = 100_000))]
    pub iteration_ceiling: Option<u32>,
}

/// Water stands on a stretch of ground wherever that is lower.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct LevelSpec {
    /// From and to.
    pub x: [Coordinate; 2],
    pub level: Varying,
}

/// The total head on each side, up to that elevation. A side under a pond is sealed unless it has one.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
pub struct SidesSpec {
    #[serde(skip_serializing_if = "Option::is_none")]
    pub left: Option<SideSpec>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub right: Option<SideSpec>,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(untagged)]
pub enum SideSpec {
    Named(SideName),
    Head(Varying),
}

#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub enum SideName {
    /// No water passes.
    Sealed,
    /// It is open to the air, and water leaves there at zero pressure.
    Seeps,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct HeadSpec {
    pub line: Path,
    pub head: Varying,
}

/// Points [x, y], which may run any way.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, JsonSchema)]
pub struct Path(#[schemars(length(min = 2, max = 1000))] pub Vec<[Coordinate; 2]>);

/// A number, a random value, or a list of [time, value]. That is linear between its points, and steps
/// where a time is repeated.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(untagged)]
pub enum Varying {
    Series(#[schemars(length(min = 1, max = 5000))] Vec<(Time, Coordinate)>),
    Steady(Quantity),
}

/// In the unit of time that permeability has.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize, JsonSchema)]
pub struct Time(#[schemars(range(min = -1e15, max = 1e15))] pub f64);

/// A material's own piezometric line, "table" or "none".
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(untagged)]
pub enum OwnWaterSpec {
    Named(WaterName),
    Line(Line),
}

#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub enum WaterName {
    /// It has no pore pressure, but for any ru.
    None,
    /// It is hydrostatic under the table, whatever lies below.
    Table,
}

/// Relative permeability and saturation against the suction head s.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct RetentionSpec {
    pub model: RetentionName,
    /// Per unit length; for Gardner, per length to the power n.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schemars(range(min = 1e-12, max = 1e9))]
    pub alpha: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schemars(range(min = 1.01, max = 20))]
    pub n: Option<f64>,
    /// Linear: the suction head at which the soil is dry, by default half an element. Gardner: that over
    /// which it drains, in place of the curve.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schemars(range(min = 1e-9, max = 1e9))]
    pub width: Option<f64>,
    /// The least relative permeability. Default 1e-8.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schemars(range(min = 1e-10, max = 1))]
    pub minimum: Option<f64>,
}

#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub enum RetentionName {
    /// Both fall straight over a width.
    Linear,
    /// With Mualem's permeability.
    VanGenuchten,
    /// 1 / (1 + alpha s^n).
    Gardner,
    /// exp(-alpha s).
    Exponential,
}
