use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use slipfield_reliability::{Sampling, Scheme};

use super::Quantity;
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
    /// A multiplier on FS, for the error of the analysis itself.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub model_factor: Option<Quantity>,
    /// Give the probability of failure in the earthquake, given that the slope stands without it.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub given_static_survival: bool,
    /// Li's method: work along the principal axes of the correlation, with 2n + 1 evaluations.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub orthogonal: bool,
}

impl Default for ReliabilitySpec {
    fn default() -> Self {
        Self {
            method: Estimator::MonteCarlo,
            realisations: None,
            seed: 1,
            target_cov: None,
            resolve: Resolve::All,
            model_factor: None,
            given_static_survival: false,
            orthogonal: false,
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
    /// Realisations stratified in every variable.
    LatinHypercube,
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

impl ReliabilitySpec {
    pub fn resolve(&mut self, is_shaken: bool) -> Result<(), Problem> {
        let count = self.count();
        self.realisations = self.realisations.or(self.samples().then_some(count));
        if self.given_static_survival && !is_shaken {
            return Err(Problem::new(
                &["given_static_survival"],
                "this needs an earthquake, in \"slope.seismic\"",
            ));
        }
        if let Some(factor) = &self.model_factor {
            let checked = if factor.mean() <= 0.0 {
                Err(factor.mean_problem("must be positive"))
            } else {
                factor.variable()
            };
            checked.map_err(|problem| problem.under(&["model_factor"]))?;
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
        self.realisations.unwrap_or(if self.target().is_some() { 10_000_000 } else { 1000 })
    }

    /// Subset simulation ranks its first level, so it needs every value there.
    pub fn screens(&self) -> bool {
        self.resolve == Resolve::Failures && self.is_counted()
    }

    /// Whether each realisation can be solved without knowing the others.
    pub fn is_divisible(&self) -> bool {
        self.is_counted() && self.target().is_none()
    }

    /// Whether pf is simply the share of the realisations that fail.
    pub fn is_counted(&self) -> bool {
        matches!(self.method, Estimator::MonteCarlo | Estimator::LatinHypercube)
    }

    /// Whether the estimator draws realisations at all.
    pub fn samples(&self) -> bool {
        self.is_counted() || self.method == Estimator::Subset
    }

    pub fn sampling(&self) -> Sampling<'static> {
        match self.method {
            Estimator::LatinHypercube => {
                Sampling::LatinHypercube { seed: self.seed, size: self.count() }
            }
            _ => Sampling::Independent { seed: self.seed },
        }
    }

    /// `target_cov`, where it applies.
    pub fn target(&self) -> Option<f64> {
        self.target_cov.filter(|_| self.method == Estimator::MonteCarlo)
    }

    /// For derivatives, in standard deviations. Finite elements give FS to a few parts in ten
    /// thousand, so they need a longer step.
    pub fn difference_step(&self, uses_elements: bool) -> f64 {
        if uses_elements { 0.25 } else { 1.0 / 32.0 }
    }

    /// None unless this is a moment method.
    pub fn scheme(&self, uses_elements: bool) -> Option<Scheme> {
        match self.method {
            Estimator::Taylor => Some(Scheme::FirstOrder(1.0)),
            Estimator::Fosm => Some(Scheme::FirstOrder(self.difference_step(uses_elements))),
            Estimator::Rosenblueth => Some(Scheme::Rosenblueth),
            Estimator::Li => Some(if self.orthogonal { Scheme::LiOrthogonal } else { Scheme::Li }),
            _ => None,
        }
    }
}
