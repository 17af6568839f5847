//! Numbers that may be random.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize, Serializer};

/// A number, or a random value.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(untagged)]
pub enum Quantity {
    Fixed(f64),
    Random(RandomSpec),
}

impl Default for Quantity {
    fn default() -> Self {
        Self::Fixed(0.0)
    }
}

/// The statistics are those at a point, before any averaging.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
pub struct RandomSpec {
    /// By default the middle of `range`, or of a uniform distribution's bounds.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub mean: Option<f64>,
    /// The standard deviation over the mean: 0.3 for 30%.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schemars(range(min = 0))]
    pub cov: Option<f64>,
    /// The standard deviation, in place of `cov`.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schemars(range(min = 0))]
    pub sd: Option<f64>,
    /// The lowest and highest conceivable values, from which the standard deviation is estimated.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub range: Option<[f64; 2]>,
    /// How many standard deviations `range` spans: 4 (the default, and the cautious choice) or 6.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub sigmas: Option<u32>,
    /// Default lognormal. A level of water must name one.
    #[serde(serialize_with = "with_its_default")]
    pub distribution: Option<Family>,
    /// The lower bound of a beta, uniform or bounded distribution.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub min: Option<f64>,
    /// Its upper bound.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub max: Option<f64>,
    /// The skewness that Rosenblueth's method uses. Default 0.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schemars(range(min = -20, max = 20))]
    pub skew: Option<f64>,
    /// For a material's property: the standard deviation of the error in its mean.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schemars(range(min = 0))]
    pub mean_sd: Option<f64>,
    /// For a material's property: the COV of an error that all its readings share, such as Nkt's.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schemars(range(min = 0, max = 1))]
    pub bias_cov: Option<f64>,
    /// For a material's property: the share of its variance that is noise in its `observations`. Each
    /// reading then has an error of that variance, which it shares with no other. Default 0.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schemars(range(min = 0, max = 1))]
    pub noise_share: Option<f64>,
    /// For a load, kh, a level or the rain: whether it does not vary in time, so that a survived
    /// state has the same draw of it. Default false.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub permanent: Option<bool>,
}

impl RandomSpec {
    pub fn family(&self) -> Family {
        self.distribution.unwrap_or_default()
    }
}

/// Two values that differ only in naming the default are then written alike.
fn with_its_default<S: Serializer>(
    family: &Option<Family>,
    serializer: S,
) -> Result<S::Ok, S::Error> {
    family.unwrap_or_default().serialize(serializer)
}

/// The distribution's shape.
#[derive(Debug, Clone, Copy, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub enum Family {
    #[default]
    Lognormal,
    Normal,
    Beta,
    Uniform,
    /// The hyperbolic tangent of a normal value.
    Bounded,
    /// The greatest of many, such as a year's highest flood.
    Gumbel,
    /// From one standard deviation under its mean.
    Exponential,
}

/// Two names, and the correlation between the standard normals that underlie them.
pub type CorrelationSpec = (String, String, Coefficient);

#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize, JsonSchema)]
pub struct Coefficient(#[schemars(range(min = -1, max = 1))] pub f64);
