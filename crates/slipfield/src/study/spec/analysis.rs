use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use slipfield_fem::{self as fem, Mesh};
use slipfield_lem::{self as lem, IntersliceFunction};
use slipfield_slope::Slope;

use super::field::Positive;
use super::slope::Coordinate;
use super::surface::{Search, SurfaceSpec};
use crate::study::Problem;

const DEFAULT_SLICES: u32 = 40;

/// How one factor of safety is found. Keys for finite elements and keys for slices may stand
/// together, so that only `method` need change; each method uses its own.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
pub struct AnalysisSpec {
    pub method: StabilityMethod,
    /// Slides shallower than this are of no interest.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schemars(range(min = 0))]
    pub minimum_depth: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub solver: Option<SolverName>,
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
    /// About how many slices. Default 40.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schemars(range(min = 3, max = 2000))]
    pub slices: Option<u32>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub surface: Option<SurfaceSpec>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub interslice_function: Option<FunctionName>,
    /// Morgenstern-Price: fixes lambda, so that only moments are balanced.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schemars(range(min = -0.6, max = 3))]
    pub lambda: Option<f64>,
    /// For the methods that balance only moments. Default: the centre of the circle, or of the arc
    /// with the same ends and sag.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub moment_centre: Option<[Coordinate; 2]>,
}

/// The stability method.
#[derive(Debug, Clone, Copy, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub enum StabilityMethod {
    /// Finite-element strength reduction.
    #[default]
    Fem,
    Ordinary,
    Bishop,
    Janbu,
    JanbuCorrected,
    Spencer,
    MorgensternPrice,
}

/// The finite-element solver.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub enum SolverName {
    /// The converged collapse state, with a lower bound. The default.
    Collapse,
    /// Griffiths and Lane's iteration, in which failure means not converging within the ceiling.
    Viscoplastic,
}

/// Morgenstern-Price: how the slope of the forces between slices varies along the mass.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub enum FunctionName {
    /// The default.
    HalfSine,
    Constant,
}

impl AnalysisSpec {
    pub fn resolve(&mut self, slope: &Slope) -> Result<(), Problem> {
        if self.minimum_depth.is_some_and(|depth| depth >= slope.height()) {
            return Err(Problem::new(&["minimum_depth"], "must be less than the slope's height"));
        }
        if self.for_slices()?.is_some() {
            self.slices.get_or_insert(DEFAULT_SLICES);
            self.surface.get_or_insert(SurfaceSpec {
                search: Some(Search::Circular),
                ..SurfaceSpec::default()
            });
            return Ok(());
        }
        if slope.conditions.drawdown.is_some() {
            return Err(Problem::new(
                &["method"],
                "finite elements do not analyse rapid drawdown; choose a method of slices, such as \"spencer\"",
            ));
        }
        let (size, settings) = (self.element_size(slope), self.for_elements());
        Mesh::check_size(slope, size).map_err(|error| Problem::new(&["element_size"], error))?;
        // A sliding slope's displacement changes by 1 / n of itself in iteration n.
        let most = 0.9 / settings.tolerance;
        if settings.method == fem::Method::Viscoplastic
            && f64::from(settings.iteration_ceiling) > most
        {
            let cause = format!(
                "with this tolerance the limit is {most:.0}, since by then even a sliding slope seems to have converged; lower the tolerance too"
            );
            return Err(Problem::new(&["iteration_ceiling"], cause));
        }
        self.solver.get_or_insert(SolverName::Collapse);
        self.element_size = Some(Positive(size));
        self.tolerance = Some(settings.tolerance);
        self.iteration_ceiling = Some(settings.iteration_ceiling);
        Ok(())
    }

    pub fn element_size(&self, slope: &Slope) -> f64 {
        self.element_size.map_or_else(|| Mesh::default_size(slope), |size| size.0)
    }

    pub fn for_elements(&self) -> fem::Settings {
        let defaults = fem::Settings::new(match self.solver {
            None | Some(SolverName::Collapse) => fem::Method::Collapse,
            Some(SolverName::Viscoplastic) => fem::Method::Viscoplastic,
        });
        fem::Settings {
            tolerance: self.tolerance.unwrap_or(defaults.tolerance),
            iteration_ceiling: self.iteration_ceiling.unwrap_or(defaults.iteration_ceiling),
            ..defaults
        }
    }

    /// None for finite elements.
    pub fn for_slices(&self) -> Result<Option<lem::Settings>, Problem> {
        let target = self
            .surface
            .clone()
            .unwrap_or_default()
            .target()
            .map_err(|problem| problem.under(&["surface"]))?;
        let function = match self.interslice_function {
            None | Some(FunctionName::HalfSine) => IntersliceFunction::HalfSine,
            Some(FunctionName::Constant) => IntersliceFunction::Constant,
        };
        let method = match self.method {
            StabilityMethod::Fem => return Ok(None),
            StabilityMethod::Ordinary => lem::Method::Ordinary,
            StabilityMethod::Bishop => lem::Method::Bishop,
            StabilityMethod::Janbu => lem::Method::Janbu,
            StabilityMethod::JanbuCorrected => lem::Method::JanbuCorrected,
            StabilityMethod::Spencer => lem::Method::MorgensternPrice {
                function: IntersliceFunction::Constant,
                lambda: None,
            },
            StabilityMethod::MorgensternPrice => {
                lem::Method::MorgensternPrice { function, lambda: self.lambda }
            }
        };
        if target == lem::Target::NonCircularSearch && method.balances_only_moments() {
            let cause = "this method balances moments about a circle's centre, so a non-circular search would exploit its error; choose \"spencer\"";
            return Err(Problem::new(&["method"], cause));
        }
        let moment_centre = self.moment_centre.map(|centre| centre.map(|coordinate| coordinate.0));
        Ok(Some(lem::Settings {
            method,
            slices: self.slices.unwrap_or(DEFAULT_SLICES) as usize,
            target,
            moment_centre,
        }))
    }
}
