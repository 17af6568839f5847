//! What a solver gives back.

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
pub struct Solution<Mechanism, Gradient> {
    /// Whether to trust the rest.
    pub status: Status,
    /// The factor of safety; NaN if screened.
    pub fs: f64,
    /// A proven lower bound on the collapse factor of the discrete model; NaN if viscoplastic.
    pub fs_lower: f64,
    /// Iterations spent, each with one pair of triangular solves.
    pub iterations: u32,
    /// How the soil moves at failure; none if screened.
    pub mechanism: Option<Mechanism>,
    /// The gradient of FS, if the task asked for it and there is a mechanism. It is always that of
    /// the collapse state.
    pub gradient: Option<Gradient>,
    /// The viscoplastic solver's trials, in the order tried.
    pub trials: Vec<ReductionTrial>,
}

impl<Mechanism, Gradient> Solution<Mechanism, Gradient> {
    /// The solution of a soil that this bound shows to be safe.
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

/// One run of the viscoplastic iteration, at one strength reduction.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct ReductionTrial {
    /// The strength reduction factor F.
    pub factor: f64,
    /// Whether the trial converged within the ceiling.
    pub stood: bool,
    /// The iterations that the trial took.
    pub iterations: u32,
    /// The largest component of displacement at the trial's end.
    pub max_displacement: f64,
}
