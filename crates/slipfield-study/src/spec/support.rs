//! The keys of reinforcement and piles.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::field::Positive;
use super::group::GroupSpec;
use super::line::Coordinate;
use super::quantity::Quantity;

/// A geosynthetic, or a row of nails or anchors. Its forces are those of one member.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct ReinforcementSpec {
    /// Its head, and then its far end.
    pub line: [[Coordinate; 2]; 2],
    /// The force at which it breaks.
    pub strength: Quantity,
    /// Between members, along the slope. Default 1.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub spacing: Option<Positive>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub bond: Option<BondSpec>,
    /// The bond between the head and a slip, where that differs.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub head_bond: Option<Quantity>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub interface: Option<InterfaceSpec>,
    /// What its head holds with no bond. Default 0, or its strength if it has a free length or no bond.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub plate: Option<Quantity>,
    /// The same for its far end. Default 0.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub end_plate: Option<Quantity>,
    /// From the head, with no bond.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schemars(range(min = 0))]
    pub free_length: Option<f64>,
    /// Default passive, or active for an anchor, which has a `free_length`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub action: Option<ActionName>,
    /// Default axial.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub direction: Option<PullName>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub group: Option<GroupSpec>,
}

/// The force that a unit of its length holds, or "unlimited" if it never slips.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(untagged)]
pub enum BondSpec {
    Unlimited(Unlimited),
    Rate(Quantity),
}

#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub enum Unlimited {
    Unlimited,
}

/// In place of `bond`: both faces of a sheet hold adhesion + tan(friction_angle) times the effective overburden.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct InterfaceSpec {
    /// Default 0.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub adhesion: Option<Quantity>,
    /// In degrees. Default 0.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub friction_angle: Option<Quantity>,
}

/// A row of piles, with a `shear`, a `diameter` or both. Its forces are those of one pile.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct PileSpec {
    /// Its two ends.
    pub line: [[Coordinate; 2]; 2],
    /// Between centres. Default 1.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub spacing: Option<Positive>,
    /// The most force across it.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub shear: Option<Quantity>,
    /// Gives Ito and Matsui's force.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub diameter: Option<Positive>,
    /// The most bending moment.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub moment: Option<Quantity>,
    /// Default passive.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub action: Option<ActionName>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub group: Option<GroupSpec>,
}

#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub enum ActionName {
    /// It acts in full.
    Active,
    /// FS divides it, as it does the soil's strength.
    Passive,
}

#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub enum PullName {
    /// Along itself.
    Axial,
    /// Along the slip surface. For the methods of slices.
    Tangent,
}
