//! The keys of the strengths that are not Mohr-Coulomb's.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::quantity::Quantity;

/// Shear strength = a (effective normal stress + offset)^b.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct PowerCurveSpec {
    pub a: Quantity,
    /// At most 1.
    pub b: Quantity,
    /// Default 0.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub offset: Option<Quantity>,
}

/// The generalised Hoek-Brown criterion for a rock mass.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct HoekBrownSpec {
    /// The uniaxial compressive strength of the intact rock, in the study's unit of stress.
    pub intact_strength: Quantity,
    /// The geological strength index, up to 100.
    pub gsi: Quantity,
    pub mi: Quantity,
    /// From 0 (the default) to 1.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub disturbance: Option<Quantity>,
}

/// SHANSEP: undrained strength = ratio times the effective overburden times OCR^exponent.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct StrengthRatioSpec {
    pub ratio: Quantity,
    /// The overconsolidation ratio. Default 1.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub ocr: Option<Quantity>,
    /// In place of `ocr`: the preconsolidation pressure less the effective overburden.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub pop: Option<Quantity>,
    /// Default 0.8.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub exponent: Option<Quantity>,
    /// The least strength. Default 0.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub minimum: Option<Quantity>,
}

/// Undrained strength by the inclination of the slip. The material's own is that at `angle`.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct AnisotropySpec {
    /// The strength at right angles to that, over it: by default, extension over compression.
    pub ratio: Quantity,
    /// In degrees, positive where the slip rises toward the crest. Default 45, which is compression.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schemars(range(min = -90, max = 90))]
    pub angle: Option<f64>,
}

/// True for no tension at all, or the tensile strength.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(untagged)]
pub enum CutOffSpec {
    Whether(bool),
    At(#[schemars(range(min = 0, max = 1e12))] f64),
}
