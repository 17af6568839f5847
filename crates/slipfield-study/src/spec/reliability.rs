//! The keys of `reliability`.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use serde_json::{Map, Value};

use super::quantity::Quantity;

/// How the probability of failure is estimated.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
pub struct ReliabilitySpec {
    pub method: EstimatorName,
    /// How many at each point of the sweep; for subset simulation, at each level. Default 1000,
    /// and 4000 for importance sampling. With `target_cov` it is the most that are run, by default ten million.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schemars(range(min = 1, max = 100_000_000))]
    pub realisations: Option<u64>,
    /// With a realisation's index, this fixes its soil.
    pub seed: u64,
    /// Stop Monte Carlo or importance sampling once the estimate of pf has this coefficient of variation.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schemars(range(max = 1), extend("exclusiveMinimum" = 0))]
    pub target_cov: Option<f64>,
    pub resolve: Resolve,
    /// A multiplier on FS, for the error of the analysis itself.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub model_factor: Option<Quantity>,
    /// Give the probability of failure in the earthquake, given that the slope stands without it.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub given_static_survival: bool,
    /// Dotted paths with the values of another state. pf is then given that the same soil stood in it.
    #[serde(skip_serializing_if = "Map::is_empty")]
    pub survived: Map<String, Value>,
    /// Li's method: work along the principal axes of the correlation, with 2n + 1 evaluations.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub orthogonal: bool,
    /// FORM: the most design points that it looks for. Default 8.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schemars(range(min = 1, max = 50))]
    pub design_points: Option<u32>,
}

impl Default for ReliabilitySpec {
    fn default() -> Self {
        Self {
            method: EstimatorName::MonteCarlo,
            realisations: None,
            seed: 1,
            target_cov: None,
            resolve: Resolve::All,
            model_factor: None,
            given_static_survival: false,
            survived: Map::new(),
            orthogonal: false,
            design_points: None,
        }
    }
}

/// The estimator.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub enum EstimatorName {
    /// Independent realisations.
    MonteCarlo,
    /// Realisations stratified in every variable.
    LatinHypercube,
    /// Importance sampling along the gradient of FS, for a small pf.
    Importance,
    /// Subset simulation, for a small pf.
    Subset,
    /// The Taylor series method: differences over one standard deviation each way.
    Taylor,
    /// First-order second-moment, with derivatives at the means.
    Fosm,
    /// Rosenblueth's 2^n point estimates.
    Rosenblueth,
    /// Li's point estimates.
    Li,
    /// The first-order reliability method of Hasofer and Lind.
    Form,
}

/// Which realisations get a factor of safety and a mode.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub enum Resolve {
    /// Every one.
    All,
    /// Only those that cannot be shown to be safe.
    Failures,
}
