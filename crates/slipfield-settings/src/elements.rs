//! The settings of the finite element solvers.

use slipfield_lanes::InstructionSet;
use slipfield_slope::CurveKind;

/// The choice of finite element solver.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Method {
    /// Solves for the converged state of collapse, with a lower bound.
    Collapse,
    /// Griffiths and Lane's iteration, in which failure means not converging in time.
    Viscoplastic,
}

/// The shape of a material's yield surface. The viscoplastic solver has only Mohr-Coulomb's.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub enum Criterion {
    /// The Mohr-Coulomb criterion, with or without friction.
    #[default]
    MohrCoulomb,
    /// A curved envelope, whose exponent must be at least a half.
    Curved(CurveKind),
    /// An undrained strength that is the cohesion in compression, and a ratio of the cohesion in
    /// extension.
    Anisotropic,
    /// A material that never yields.
    Rigid,
    /// A material with no strength.
    Fluid,
}

/// The constants of a material, which are the same in every realisation.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Material {
    /// The shape of the yield surface.
    pub criterion: Criterion,
    /// The tension cut-off of a Mohr-Coulomb soil, if it has one. FS does not divide it.
    pub tensile_strength: Option<f32>,
    /// The tangent of the dilation angle, which is used up to tan(φ). It is infinite for associated
    /// flow.
    pub tan_dilation: f32,
    /// Young's modulus, which only the viscoplastic solver uses.
    pub youngs_modulus: f32,
    /// Poisson's ratio, which only the viscoplastic solver uses.
    pub poissons_ratio: f32,
    /// For a soil with no friction at its mean, a typical tan(φ) of the realisations that have
    /// some.
    pub fallback_tan_friction: f32,
}

/// The settings of a finite element analysis.
#[derive(Debug, Clone, PartialEq)]
pub struct Settings {
    /// The solver.
    pub method: Method,
    /// For collapse, the widest accepted bracket on FS as a share of FS (default 0.01). For the
    /// viscoplastic solver, the largest relative change of displacement that counts as converged
    /// (default 1e-4).
    pub tolerance: f64,
    /// The number of iterations after which collapse is given up (default 3000), or a viscoplastic
    /// trial factor has failed (default 500).
    pub iteration_ceiling: u32,
    /// The constants for each of the mesh's material numbers. Numbers past the end get
    /// [`Settings::default_material`].
    pub materials: Vec<Material>,
    /// Whether the mean soil is solved only as a start for others, and so less closely. Default false.
    pub mean_is_rough: bool,
    /// The SIMD instructions to use. The default is the fastest set that the processor has.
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

    /// A Mohr-Coulomb material, with associated flow for collapse and no dilation for the
    /// viscoplastic solver.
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
