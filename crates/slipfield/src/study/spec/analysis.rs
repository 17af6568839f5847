use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use slipfield_fem::{Mesh, Method, Settings};
use slipfield_slope::Slope;

use super::field::Positive;
use crate::study::Problem;

/// How one factor of safety is found.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
pub struct AnalysisSpec {
    pub method: StabilityMethod,
    pub solver: SolverName,
    /// The root of an element's area. Default: a twentieth of the slope's height.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub element_size: Option<Positive>,
    /// Collapse: the widest accepted bracket on FS, as a share of it (0.01). Viscoplastic: the
    /// relative change of displacement at which a trial has converged (1e-4).
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schemars(range(min = 1e-6, max = 0.2))]
    pub tolerance: Option<f64>,
    /// Collapse: the iterations after which a realisation is reported as not converged (3000).
    /// Viscoplastic: those after which a trial has failed (500).
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schemars(range(min = 1, max = 100_000))]
    pub iteration_ceiling: Option<u32>,
    /// Viscoplastic: factors at which `fs` reports the displacement, in place of its own trials.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    #[schemars(length(max = 200))]
    pub trial_factors: Vec<Positive>,
}

/// The stability method.
#[derive(Debug, Clone, Copy, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub enum StabilityMethod {
    /// Finite-element strength reduction.
    #[default]
    Fem,
}

/// The finite-element solver.
#[derive(Debug, Clone, Copy, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub enum SolverName {
    /// The converged collapse state, with a lower bound.
    #[default]
    Collapse,
    /// Griffiths and Lane's iteration, in which failure means not converging within the ceiling.
    Viscoplastic,
}

impl AnalysisSpec {
    pub fn resolve(&mut self, slope: &Slope) -> Result<(), Problem> {
        let (size, settings) = (self.element_size(slope), self.settings());
        Mesh::check_size(slope, size).map_err(|error| Problem::new(&["element_size"], error))?;
        self.element_size = Some(Positive(size));
        self.tolerance = Some(settings.tolerance);
        self.iteration_ceiling = Some(settings.iteration_ceiling);
        Ok(())
    }

    pub fn element_size(&self, slope: &Slope) -> f64 {
        self.element_size.map_or_else(|| Mesh::default_size(slope), |size| size.0)
    }

    pub fn settings(&self) -> Settings {
        let defaults = Settings::new(match self.solver {
            SolverName::Collapse => Method::Collapse,
            SolverName::Viscoplastic => Method::Viscoplastic,
        });
        Settings {
            tolerance: self.tolerance.unwrap_or(defaults.tolerance),
            iteration_ceiling: self.iteration_ceiling.unwrap_or(defaults.iteration_ceiling),
            ..defaults
        }
    }
}
