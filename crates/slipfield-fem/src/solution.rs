//! What a solver gives back.

use slipfield_slope::Point;

use crate::Mechanism;

/// How a solver's work on one realisation ended.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Status {
    /// The factor of safety was found to the tolerance.
    Converged,
    /// The slope was shown to be safer than the task asked, and its factor of safety not sought.
    Screened,
    /// The iterations ran out first. The factor of safety is only the latest estimate.
    NotConverged,
}

/// What a solver found for one realisation.
#[derive(Debug, Clone, PartialEq)]
pub struct Solution<Motion = Mechanism, Rates = Gradient> {
    /// Whether to trust the rest.
    pub status: Status,
    /// The factor of safety; NaN if screened.
    pub fs: f64,
    /// A proven lower bound on the collapse factor of the discrete model; NaN if viscoplastic.
    pub fs_lower: f64,
    /// Iterations spent, each with one pair of triangular solves.
    pub iterations: u32,
    /// How the soil moves at failure; none if screened.
    pub mechanism: Option<Motion>,
    /// If the task asked for it, and there is a mechanism. It is always that of the collapse state.
    pub gradient: Option<Rates>,
    /// The viscoplastic solver's trials, in the order tried.
    pub trials: Vec<Trial>,
}

impl<Motion, Rates> Solution<Motion, Rates> {
    /// For a soil that this bound shows to be safe.
    pub fn screened(fs_lower: f64, iterations: u32) -> Self {
        Self {
            status: Status::Screened,
            fs: f64::NAN,
            fs_lower,
            iterations,
            mechanism: None,
            gradient: None,
            trials: Vec::new(),
        }
    }
}

/// The derivative of the factor of safety by each value of a [`Soil`](crate::Soil).
#[derive(Debug, Clone, PartialEq)]
pub struct Gradient {
    /// By each element's cohesion.
    pub cohesion: Vec<f32>,
    /// By its tan(phi).
    pub tan_friction: Vec<f32>,
    /// By its unit weight.
    pub unit_weight: Vec<f32>,
    /// By its ru; zero where the water table gives the pressure.
    pub ru: Vec<f32>,
    /// By its envelope's values; empty if no element has any.
    pub envelope: Vec<[f32; 3]>,
    /// By the force at each node; empty unless the soil has its own water or external forces.
    pub force: Vec<[f32; 2]>,
    /// By the limits, each way, of the forces in the supports.
    pub(crate) capacity: Vec<[f32; 2]>,
    /// By the head at some points, through the effective overburden.
    pub heads: Vec<(Point, f64)>,
    /// Toward which the earthquake acted.
    pub(crate) face: usize,
}

/// One run of the viscoplastic iteration, at one strength reduction.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Trial {
    /// The strength reduction factor F.
    pub factor: f64,
    /// Whether it converged within the ceiling.
    pub stood: bool,
    /// The iterations that it took.
    pub iterations: u32,
    /// The largest component of displacement at its end.
    pub max_displacement: f64,
}
