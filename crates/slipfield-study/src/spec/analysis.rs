//! The keys of `analysis`.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::field::Positive;
use super::line::Coordinate;
use super::surface::SurfaceSpec;

/// How one factor of safety is found. Keys for finite elements and keys for slices may stand
/// together, so that only `method` need change; each method uses its own.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
pub struct AnalysisSpec {
    pub method: MethodName,
    /// Slides shallower than this are of no interest.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schemars(range(min = 0))]
    pub minimum_depth: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub solver: Option<SolverName>,
    /// The root of an element's area, for a uniform mesh. By default the mesh is graded: a twentieth
    /// of the slope's height, and finer at small slopes, seams, loads and toes.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub element_size: Option<Positive>,
    /// With `slope.length`: the longest that a brick may be along z. Default twice the element size.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub element_length: Option<Positive>,
    /// Whether a run's graded mesh keeps its elements under half of theta where slips run. Default true.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub follow_theta: Option<bool>,
    /// With `slope.length`: whether a slip that is too small for the bricks counts by its FS in plane strain. Default true.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub small_slips: Option<bool>,
    /// For slices: whether they honour a soil's `dilation_angle`. Default true.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub use_dilation: Option<bool>,
    /// Whether a collapse run measures the error of its mesh, and allows for it in pf. Default true.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub mesh_error: Option<bool>,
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
pub enum MethodName {
    /// Finite-element strength reduction.
    #[default]
    Fem,
    /// Fellenius's method of slices, which ignores the forces between them.
    Ordinary,
    /// Bishop's simplified method.
    Bishop,
    /// Janbu's simplified method.
    Janbu,
    /// The same, with his correction factor.
    JanbuCorrected,
    /// Forces and moments both balanced, with one slope for all the forces between slices.
    Spencer,
    /// The same, with a slope that varies along the mass.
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
