//! The keys of `hazard`.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::quantity::RandomSpec;

/// How likely each value of a swept path is in some period, usually a year. Give one of
/// `distribution` and `exceedance`.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct HazardSpec {
    /// The swept path, such as slope.seismic.kh.
    pub path: String,
    /// Of the worst value in the period.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub distribution: Option<RandomSpec>,
    /// Rows of a value and the probability that it is passed in the period.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schemars(length(min = 2, max = 10_000))]
    pub exceedance: Option<Vec<[f64; 2]>>,
}
