use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::study::Problem;

const SUBSET_LEVEL_SIZES: std::ops::RangeInclusive<u64> = 100..=1_000_000;

/// How the probability of failure is estimated.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
pub struct ReliabilitySpec {
    pub method: Estimator,
    /// How many at each point of the sweep; for subset simulation, at each level. Default 1000.
    /// With `target_cov` it is the most that are run, by default ten million.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schemars(range(min = 1, max = 100_000_000))]
    pub realisations: Option<u64>,
    /// With a realisation's index, this fixes its soil.
    pub seed: u64,
    /// Stop Monte Carlo once the estimate of pf has this coefficient of variation.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schemars(range(max = 1), extend("exclusiveMinimum" = 0))]
    pub target_cov: Option<f64>,
    pub resolve: Resolve,
}

impl Default for ReliabilitySpec {
    fn default() -> Self {
        Self {
            method: Estimator::MonteCarlo,
            realisations: None,
            seed: 1,
            target_cov: None,
            resolve: Resolve::All,
        }
    }
}

/// The estimator.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub enum Estimator {
    /// Independent realisations.
    MonteCarlo,
    /// Subset simulation, for a small pf.
    Subset,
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

impl ReliabilitySpec {
    pub fn resolve(&mut self) -> Result<(), Problem> {
        let count = self.count();
        self.realisations = Some(count);
        if self.target_cov.is_some() && self.method != Estimator::MonteCarlo {
            return Err(Problem::new(&["target_cov"], "this stops only a \"monte-carlo\" run"));
        }
        if self.method == Estimator::Subset && !SUBSET_LEVEL_SIZES.contains(&count) {
            let (least, most) = SUBSET_LEVEL_SIZES.into_inner();
            return Err(Problem::new(
                &["realisations"],
                format!("the limits for a level of subset simulation are {least} and {most}"),
            ));
        }
        Ok(())
    }

    pub fn count(&self) -> u64 {
        self.realisations.unwrap_or(if self.target_cov.is_some() { 10_000_000 } else { 1000 })
    }

    /// Subset simulation ranks its first level, so it needs every value there.
    pub fn screens(&self) -> bool {
        self.resolve == Resolve::Failures && self.method != Estimator::Subset
    }

    /// Whether each realisation can be solved without knowing the others.
    pub fn is_divisible(&self) -> bool {
        self.method == Estimator::MonteCarlo && self.target_cov.is_none()
    }
}
