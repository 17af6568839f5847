//! The keys of a material.

use std::collections::BTreeMap;

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::envelope::{
    AnisotropySpec, CutOffSpec, HoekBrownSpec, PowerCurveSpec, StrengthRatioSpec,
};
use super::field::FieldSpec;
use super::quantity::{CorrelationSpec, Quantity};
use super::water::{OwnWaterSpec, RetentionSpec};

/// A soil or a rock.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct MaterialSpec {
    /// Total weight per unit volume.
    pub unit_weight: Quantity,
    /// c, or the undrained strength. Default 0.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub cohesion: Option<Quantity>,
    /// Phi, in degrees. Default 0.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub friction_angle: Option<Quantity>,
    /// tan(phi), in place of `friction_angle`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub tan_friction: Option<Quantity>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub power_curve: Option<PowerCurveSpec>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub hoek_brown: Option<HoekBrownSpec>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub strength_ratio: Option<StrengthRatioSpec>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub anisotropy: Option<AnisotropySpec>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub tension_cutoff: Option<CutOffSpec>,
    /// Whether it cannot fail. Default false.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub rigid: Option<bool>,
    /// Psi, in degrees. Default: phi, or 0 for the viscoplastic solver.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schemars(range(min = 0, max = 85))]
    pub dilation_angle: Option<f64>,
    /// For the viscoplastic solver. Default 1e5.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schemars(range(min = 1e-6, max = 1e15))]
    pub youngs_modulus: Option<f64>,
    /// For the viscoplastic solver. Default 0.3.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schemars(range(min = 0, max = 0.499))]
    pub poissons_ratio: Option<f64>,
    /// Pore pressure over the weight of the soil above. A soil under water needs `"water": "none"` beside it.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub ru: Option<Quantity>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub cohesion_gradient: Option<GradientSpec>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub undrained: Option<UndrainedSpec>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub water: Option<OwnWaterSpec>,
    /// Whether its own line of water goes up with `slope.water.rise`. Default true.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub follows_rise: Option<bool>,
    /// Under water. A random `unit_weight` moves it by as much.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schemars(range(min = 0, max = 1e12))]
    pub saturated_unit_weight: Option<f64>,
    /// Phi-b, in degrees. Without it, suction adds no strength.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schemars(range(min = 0, max = 85))]
    pub suction_angle: Option<f64>,
    /// The most suction that adds strength, as a stress.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schemars(range(min = 0))]
    pub suction_limit: Option<f64>,
    /// For seepage: along the bedding, which is level by default.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub permeability: Option<Quantity>,
    /// Across the bedding, over along it. Default 1.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schemars(range(min = 1e-4, max = 1e4))]
    pub permeability_ratio: Option<f64>,
    /// In degrees, anticlockwise from level. Default 0.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schemars(range(min = -360, max = 360))]
    pub bedding_angle: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub retention: Option<RetentionSpec>,
    /// For transient seepage: the water that a unit volume gives up as it drains.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schemars(range(min = 1e-6, max = 1))]
    pub drainable_porosity: Option<f64>,
    /// What it takes in per unit rise of head, once saturated: mv times the weight of water. Default 0.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schemars(range(min = 0, max = 1e6))]
    pub specific_storage: Option<f64>,
    /// Between this material's random properties, as [key, key, coefficient].
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub correlations: Vec<CorrelationSpec>,
    /// In place of the study's.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub field: Option<FieldSpec>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub observations: Option<ObservationsSpec>,
    /// Which random numbers it has. By default they follow the order in which the study first uses its materials.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schemars(range(max = 10_000))]
    pub stream: Option<u32>,
}

/// Cohesion that rises or falls with depth.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct GradientSpec {
    /// Per unit depth.
    pub rate: Quantity,
    /// The elevation under which it changes.
    pub below: f64,
    /// The elevation under which it changes no more.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub until: Option<f64>,
    /// Whether cohesion keeps its COV at every depth, in place of its standard deviation. By default it
    /// does if it is typed with a `cov`, and the rate is not random.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub proportional: Option<bool>,
}

/// False for a soil that drains freely in rapid drawdown; otherwise its `b_bar`, or its `d` and `psi`.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(untagged)]
pub enum UndrainedSpec {
    Whether(bool),
    How(ResponseSpec),
}

/// How a soil responds when it has no time to drain.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct ResponseSpec {
    /// The intercept of the isotropically consolidated undrained envelope, which acts in rapid drawdown and in an earthquake.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schemars(range(min = 0))]
    pub d: Option<f64>,
    /// The slope of that envelope, in degrees.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schemars(range(min = 0, max = 85))]
    pub psi: Option<f64>,
    /// In place of an envelope: in rapid drawdown its pore pressure falls by this share of the weight taken off.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schemars(range(min = 0, max = 2))]
    pub b_bar: Option<f64>,
}

/// Measurements that condition the material's field: the path of a table, relative to the study,
/// or its columns. Those are x, y, one named after each measured property, and optionally
/// PROPERTY_sd for a measurement's error and off_section for its distance from the section.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(untagged)]
pub enum ObservationsSpec {
    Path(String),
    Columns(std::sync::Arc<BTreeMap<String, Vec<Option<f64>>>>),
}
