//! The estimator's settings.

use std::ops::RangeInclusive;

use slipfield_input::words::same_word;

use super::quantity::Uncertain;
use crate::Problem;
use crate::spec::{EstimatorName, Quantity, ReliabilitySpec, Resolve};

const STATE_KEYS: [&str; 5] = ["slope", "materials", "formula", "variables", "failure"];
const DEFAULT_DESIGN_POINTS: u32 = 8;
const DEFAULT_REALISATIONS: u64 = 1000;
const DEFAULT_WEIGHTED_REALISATIONS: u64 = 4000;
/// A run with `target_cov` gives up here, unless it is told otherwise.
const DEFAULT_MOST_REALISATIONS: u64 = 10_000_000;
const SUBSET_LEVEL_SIZES: RangeInclusive<u64> = 100..=1_000_000;

/// How the probability of failure is estimated.
#[derive(Debug, Clone)]
pub struct Reliability {
    /// The estimator.
    pub method: EstimatorName,
    /// How many to draw; with a target, the most.
    pub realisations: u64,
    /// With a realisation's index, this fixes its soil.
    pub seed: u64,
    /// The coefficient of variation of pf at which to stop.
    pub target_cov: Option<f64>,
    /// Whether a target was given that this estimator has no use for.
    pub ignores_a_target: bool,
    /// Whether a realisation may stop once it is proved safe.
    pub may_screen: bool,
    /// The multiplier on FS.
    pub model_factor: Uncertain,
    /// The state in which the same soil is known to have stood, if pf is given that.
    pub survival: Option<Survival>,

    /// Whether Li's method works along the principal axes.
    pub orthogonal: bool,
    /// The most design points that FORM looks for.
    pub design_points: usize,
}

/// A state that a slope has stood.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Survival {
    /// The study without its earthquake. Whatever fails then fails in the earthquake too.
    Static,
    /// The study with the values of `survived`, which may be the harsher in any way.
    Given,
}

impl EstimatorName {
    /// Whether it draws realisations, as opposed to choosing its own points.
    pub fn samples(self) -> bool {
        self.default_realisations().is_some()
    }

    /// How many realisations it draws unless it is told; none if it chooses its own points.
    pub fn default_realisations(self) -> Option<u64> {
        match self {
            Self::MonteCarlo | Self::LatinHypercube | Self::Subset => Some(DEFAULT_REALISATIONS),
            Self::Importance => Some(DEFAULT_WEIGHTED_REALISATIONS),
            Self::Taylor | Self::Fosm | Self::Rosenblueth | Self::Li | Self::Form => None,
        }
    }
}

impl ReliabilitySpec {
    pub(super) fn resolve(&self, is_shaken: bool) -> Result<Reliability, Problem> {
        if self.given_static_survival && !is_shaken {
            return Err(Problem::new(
                &["given_static_survival"],
                "this needs an earthquake, in \"slope.seismic\"",
            ));
        }
        let factor = self.model_factor.as_ref().unwrap_or(&Quantity::Fixed(1.0));
        let model_factor = if factor.mean() <= 0.0 {
            Err(factor.mean_problem("must be positive"))
        } else {
            factor.resolve()
        };
        let model_factor = model_factor.map_err(|problem| problem.under(&["model_factor"]))?;
        let realisations = self.count().unwrap_or(0);
        if self.method == EstimatorName::Subset && !SUBSET_LEVEL_SIZES.contains(&realisations) {
            let (least, most) = SUBSET_LEVEL_SIZES.into_inner();
            let cause =
                format!("the limits for a level of subset simulation are {least} and {most}");
            return Err(Problem::new(&["realisations"], cause));
        }
        Ok(Reliability {
            method: self.method,
            realisations,
            seed: self.seed,
            target_cov: self.target(),
            ignores_a_target: self.target() != self.target_cov,
            may_screen: self.resolve == Resolve::Failures,
            model_factor,
            survival: self.survival()?,

            orthogonal: self.orthogonal,
            design_points: self.design_points.unwrap_or(DEFAULT_DESIGN_POINTS) as usize,
        })
    }

    fn survival(&self) -> Result<Option<Survival>, Problem> {
        if self.survived.is_empty() {
            return Ok(self.given_static_survival.then_some(Survival::Static));
        } else if self.given_static_survival {
            let cause = "give this or \"survived\", where \"slope.seismic\": null says the same";
            return Err(Problem::new(&["given_static_survival"], cause));
        }
        let is_under = |path: &str, key| same_word(path.split('.').next().unwrap_or(path), key);
        let is_a_state = |path: &str| STATE_KEYS.iter().any(|key| is_under(path, key));
        if let Some(path) = self.survived.keys().find(|path| !is_a_state(path)) {
            let cause = format!("a state differs only under {}", STATE_KEYS.join(", "));
            return Err(Problem::new(&["survived", path], cause));
        }
        Ok(Some(Survival::Given))
    }

    pub(super) fn count(&self) -> Option<u64> {
        let most = self.target().map(|_| DEFAULT_MOST_REALISATIONS);
        self.realisations.or(most).or(self.method.default_realisations())
    }

    fn target(&self) -> Option<f64> {
        self.target_cov.filter(|_| {
            matches!(self.method, EstimatorName::MonteCarlo | EstimatorName::Importance)
        })
    }
}
