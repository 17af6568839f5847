use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

/// How the probability of failure is estimated.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
pub struct ReliabilitySpec {
    pub method: Estimator,
    /// How many, at each point of the sweep.
    #[schemars(range(min = 1, max = 100_000_000))]
    pub realisations: u64,
    /// With a realisation's index, this fixes its soil.
    pub seed: u64,
}

impl Default for ReliabilitySpec {
    fn default() -> Self {
        Self { method: Estimator::MonteCarlo, realisations: 1000, seed: 1 }
    }
}

/// The estimator.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub enum Estimator {
    /// Independent realisations.
    MonteCarlo,
}
