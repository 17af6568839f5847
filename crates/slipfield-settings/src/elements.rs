//! What a solver is told besides the slope and its soil.

use slipfield_lanes::InstructionSet;
use slipfield_slope::CurveKind;

/// Which solver.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Method {
    /// The converged collapse state, with a lower bound.
    Collapse,
    /// Griffiths and Lane's iteration, in which failure means not converging in time.
    Viscoplastic,
}

/// The shape of a material's yield surface. Only the collapse solver has any but the first.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub enum Criterion {
    /// With any friction.
    #[default]
    MohrCoulomb,
    /// Its exponent must be at least a half.
    Curved(CurveKind),
    /// Undrained, with its cohesion in compression and a ratio of that in extension.
    Anisotropic,
    /// It never yields.
    Rigid,
    /// It has no strength.
    Fluid,
}

/// What is fixed about a material.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Material {
    /// Its yield surface.
    pub criterion: Criterion,
    /// The most tension that Mohr-Coulomb soil can hold, if that is cut off. FS does not divide it.
    pub tensile_strength: Option<f32>,
    /// tan(psi), used up to tan(phi). Infinite for associated flow.
    pub tan_dilation: f32,
    /// Only the viscoplastic solver uses it.
    pub youngs_modulus: f32,
    /// Only the viscoplastic solver uses it.
    pub poissons_ratio: f32,
    /// For a soil with no friction at its mean, a typical tan(phi) of the realisations that have some.
    pub fallback_tan_friction: f32,
}

/// How the solver works.
#[derive(Debug, Clone, PartialEq)]
pub struct Settings {
    /// The solver.
    pub method: Method,
    /// Collapse: the widest accepted bracket on FS, as a share of it; default 0.01. Viscoplastic:
    /// the largest change of displacement that counts as converged, likewise; default 1e-4.
    pub tolerance: f64,
    /// Collapse: when to give up; default 3000. Viscoplastic: when a trial has failed; default 500.
    pub iteration_ceiling: u32,
    /// By the mesh's material numbers. Those left off the end get [`Settings::default_material`].
    pub materials: Vec<Material>,
    /// Whether the mean soil is solved only as a start for others, and so less closely. Default false.
    pub mean_is_rough: bool,
    /// Default: the fastest that the processor has.
    pub instruction_set: InstructionSet,
}

impl Settings {
    /// The defaults for a solver.
    pub fn new(method: Method) -> Self {
        let (tolerance, iteration_ceiling) = match method {
            Method::Collapse => (0.01, 3000),
            Method::Viscoplastic => (1e-4, 500),
        };
        Self {
            method,
            tolerance,
            iteration_ceiling,
            materials: Vec::new(),
            mean_is_rough: false,
            instruction_set: InstructionSet::available()[0],
        }
    }

    /// Associated flow for collapse, and no dilation for viscoplastic.
    pub fn default_material(&self) -> Material {
        let tan_dilation = if self.method == Method::Collapse { f32::INFINITY } else { 0.0 };
        Material {
            criterion: Criterion::MohrCoulomb,
            tensile_strength: None,
            tan_dilation,
            youngs_modulus: 1e5,
            poissons_ratio: 0.3,
            fallback_tan_friction: 0.0,
        }
    }

    /// The constants of the material with this number in the mesh.
    pub fn material(&self, number: usize) -> Material {
        self.materials.get(number).copied().unwrap_or_else(|| self.default_material())
    }
}

impl Default for Settings {
    fn default() -> Self {
        Self::new(Method::Collapse)
    }
}
