//! The keys of `field`.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::group::GroupSpec;

/// The correlation of the Gaussian field that underlies each random property.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct FieldSpec {
    /// The scale of fluctuation.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub theta: Option<Scale>,
    /// The scale of fluctuation over the slope's height, in place of `theta`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub theta_over_height: Option<Scale>,
    #[serde(default)]
    pub correlation: CorrelationName,
    #[serde(default)]
    pub generator: GeneratorName,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub group: Option<GroupSpec>,
}

/// One number, or [across, vertical], or [across, vertical, along]. By default along is as across.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(untagged)]
pub enum Scale {
    Isotropic(Positive),
    Anisotropic([Positive; 2]),
    Solid([Positive; 3]),
}

#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize, JsonSchema)]
pub struct Positive(#[schemars(extend("exclusiveMinimum" = 0))] pub f64);

/// How correlation falls with distance.
#[derive(Debug, Clone, Copy, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub enum CorrelationName {
    /// exp(-2 tau / theta).
    #[default]
    Markov,
    /// exp(-2 |dx| / theta_x - 2 |dy| / theta_y).
    MarkovSeparable,
    /// exp(-pi (tau / theta)^2).
    Gaussian,
}

/// How a field is drawn.
#[derive(Debug, Clone, Copy, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub enum GeneratorName {
    /// Local average subdivision.
    #[default]
    Las,
    /// A Cholesky factor of the covariance of the local averages.
    Exact,
}
