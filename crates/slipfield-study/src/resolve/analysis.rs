//! The stability method and its settings.

use slipfield_mesh::Mesh;
use slipfield_settings::elements::{self};
use slipfield_settings::slices::{self, IntersliceFunction};
use slipfield_slope::{Extrusion, Slope};

use crate::Problem;
use crate::spec::{AnalysisSpec, FunctionName, MethodName, SolverName};

pub const DEFAULT_SLICES: u32 = 40;
/// A sliding slope's displacement changes by 1 / n of itself in iteration n, so the ceiling times
/// the tolerance must stay under one.
const LARGEST_CEILING_TIMES_TOLERANCE: f64 = 0.9;

/// The default size gives about so many bricks, unless they would be under the usual size, or over this share of the height.
const USUAL_BRICKS: f64 = 4000.0;
const COARSEST_BRICK: f64 = 1.0 / 6.0;

/// How one factor of safety is found.
#[derive(Debug, Clone)]
pub enum Analysis {
    /// Finite-element strength reduction.
    Elements(ElementAnalysis),
    /// A method of slices.
    Slices(slices::Settings),
}

/// What finite elements need to know.
#[derive(Debug, Clone)]
pub struct ElementAnalysis {
    /// What the solver is told.
    pub settings: elements::Settings,
    /// The root of an element's area.
    pub element_size: f64,
    /// The slope's length and its ends; none in plane strain.
    pub extrusion: Option<Extrusion>,
    /// The longest that a brick may be.
    pub element_length: f64,
    /// Whether elements are smaller where the slope needs it, as they are unless the size is given.
    pub is_graded: bool,
    /// Whether a graded mesh keeps its elements under half of theta where slips run.
    pub follows_theta: bool,
    /// Whether a slip that is too small for the bricks counts by its FS in plane strain.
    pub counts_small_slips: bool,
    /// Whether to measure the mesh's error, if the study says.
    pub mesh_error: Option<bool>,
    /// The factors at which to report the viscoplastic displacement.
    pub trial_factors: Vec<f64>,
    /// Whether the study also gives a slip surface, of which finite elements make no use.
    pub ignores_a_surface: bool,
}

impl Analysis {
    /// The default finite elements, for a search by slices.
    pub(super) fn cross_check(
        &self,
        slope: &Slope,
        materials: impl Fn(&elements::Settings) -> Vec<elements::Material>,
    ) -> Option<ElementAnalysis> {
        let is_a_search = matches!(self, Self::Slices(settings) if !matches!(settings.target, slices::Target::Given(_)));
        if !is_a_search || slope.conditions.drawdown.is_some() {
            return None;
        }
        match AnalysisSpec::default().resolve(slope, None, 0.0, materials) {
            Ok(Self::Elements(analysis)) => Some(analysis),
            _ => None,
        }
    }
}

impl AnalysisSpec {
    /// `materials` gives the constants of each material in use, for a solver.
    pub(super) fn resolve(
        &self,
        slope: &Slope,
        extrusion: Option<Extrusion>,
        typical_unit_weight: f64,
        materials: impl Fn(&elements::Settings) -> Vec<elements::Material>,
    ) -> Result<Analysis, Problem> {
        if self.minimum_depth.is_some_and(|depth| depth >= slope.height()) {
            return Err(Problem::new(&["minimum_depth"], "must be less than the slope's height"));
        }
        let surface = self.surface.clone().unwrap_or_default().resolve(slope);
        let (target, scope) = surface.map_err(|problem| problem.under(&["surface"]))?;
        let ignores_a_surface = matches!(target, slices::Target::Given(_))
            || scope.entry.is_some()
            || scope.exit.is_some();
        if let Some(method) = self.method_of_slices(&target)? {
            let settings = slices::Settings {
                method,
                slices: self.slices.unwrap_or(DEFAULT_SLICES) as usize,
                target,
                scope,
                moment_centre: self.moment_centre.map(|centre| centre.map(|part| part.0)),
                typical_unit_weight,
            };
            return Ok(Analysis::Slices(settings));
        }

        let element_size =
            self.element_size.map_or_else(|| default_size(slope, extrusion), |size| size.0);
        Mesh::check_size(slope, element_size)
            .map_err(|error| Problem::new(&["element_size"], error))?;
        let settings = self.for_elements();
        let most = LARGEST_CEILING_TIMES_TOLERANCE / settings.tolerance;
        if settings.method == elements::Method::Viscoplastic
            && f64::from(settings.iteration_ceiling) > most
        {
            let cause = format!(
                "with this tolerance the limit is {most:.0}, since by then even a sliding slope seems to have converged; lower the tolerance too"
            );
            return Err(Problem::new(&["iteration_ceiling"], cause));
        }
        Ok(Analysis::Elements(ElementAnalysis {
            settings: elements::Settings { materials: materials(&settings), ..settings },
            element_size,
            extrusion,
            element_length: self.element_length.map_or(2.0 * element_size, |length| length.0),
            is_graded: self.element_size.is_none(),
            follows_theta: self.follow_theta != Some(false),
            counts_small_slips: self.small_slips != Some(false),
            mesh_error: self.mesh_error,
            trial_factors: self.trial_factors.iter().map(|factor| factor.0).collect(),
            ignores_a_surface,
        }))
    }

    pub(super) fn for_elements(&self) -> elements::Settings {
        let defaults = elements::Settings::new(match self.solver {
            None | Some(SolverName::Collapse) => elements::Method::Collapse,
            Some(SolverName::Viscoplastic) => elements::Method::Viscoplastic,
        });
        elements::Settings {
            tolerance: self.tolerance.unwrap_or(defaults.tolerance),
            iteration_ceiling: self.iteration_ceiling.unwrap_or(defaults.iteration_ceiling),
            ..defaults
        }
    }

    /// None for finite elements.
    fn method_of_slices(&self, target: &slices::Target) -> Result<Option<slices::Method>, Problem> {
        let function = match self.interslice_function {
            None | Some(FunctionName::HalfSine) => IntersliceFunction::HalfSine,
            Some(FunctionName::Constant) => IntersliceFunction::Constant,
        };
        let method = match self.method {
            MethodName::Fem => return Ok(None),
            MethodName::Ordinary => slices::Method::Ordinary,
            MethodName::Bishop => slices::Method::Bishop,
            MethodName::Janbu => slices::Method::Janbu,
            MethodName::JanbuCorrected => slices::Method::JanbuCorrected,
            MethodName::Spencer => slices::Method::SPENCER,
            MethodName::MorgensternPrice => {
                slices::Method::MorgensternPrice { function, lambda: self.lambda }
            }
        };
        if *target == slices::Target::NonCircularSearch && method.balances_only_moments() {
            let cause = "this method balances moments about a circle's centre, so a non-circular search would exploit its error; choose \"spencer\"";
            return Err(Problem::new(&["method"], cause));
        }
        Ok(Some(method))
    }
}

fn default_size(slope: &Slope, extrusion: Option<Extrusion>) -> f64 {
    let volume = extrusion.map_or(0.0, |extrusion| slope.area() * extrusion.length);
    (volume / (2.0 * USUAL_BRICKS))
        .cbrt()
        .min(COARSEST_BRICK * slope.height())
        .max(Mesh::default_size(slope))
}
