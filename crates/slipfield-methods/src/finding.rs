//! What a method finds in one realisation.

use std::sync::Arc;

use serde_json::Value;
use slipfield_fem::Mechanism;
use slipfield_notes::Note;
use slipfield_outcome::Status;
use slipfield_slope::{Slip, SupportForce, Water};

use crate::realisation::Gradient;

/// With no bound, a state that did not converge casts no doubt if it is so many times as safe as the worst.
const CLEARLY_SAFER: f64 = 1.1;

/// What a method found in one realisation, before the model factor and the verdict.
pub struct Finding {
    /// The factor of safety; NaN if there is none, or if the realisation was screened.
    pub fs: f64,
    /// A lower bound on the FS of the discrete model; NaN if the method gives none.
    pub fs_lower: f64,
    /// How the analysis ended.
    pub status: Status,
    /// The solver's iterations; for slices, the surfaces tried.
    pub iterations: u32,
    /// The slip surface, if one was traced.
    pub slip: Option<Slip>,
    /// Each material's share of the dissipation, or for slices of the resistance.
    pub material_shares: Vec<f64>,
    /// The force in each support; empty if the realisation was screened.
    pub supports: Vec<SupportForce>,
    /// The velocities of finite elements. Its slip, its shares and its supports have been moved to this finding.
    pub mechanism: Option<Mechanism>,
    /// The whole mechanism in three dimensions, where `slip` and `mechanism` are those of the critical slab.
    pub solid: Option<Box<slipfield_solid::Mechanism>>,
    /// The gradient of FS, if it was asked for.
    pub gradient: Option<Gradient>,
    /// What its seepage gave, if it has any.
    pub flow: Option<FlowFinding>,
}

/// What a realisation's flow adds to its finding.
pub struct FlowFinding {
    /// The outflow for unit width; the greatest over its times.
    pub discharge: f64,
    /// The hydraulic gradient out of the soil; the greatest over its times.
    pub exit_gradient: f64,
    /// The time of the least FS; NaN if the flow is steady, or if the realisation was screened.
    pub critical_time: f64,
    /// The FS at each reported time; empty if the flow is steady, and NaN where screened.
    pub fs_at_time: Vec<f64>,
}

impl Finding {
    /// No result at all.
    pub const NONE: Self = Self {
        fs: f64::NAN,
        fs_lower: f64::NAN,
        status: Status::NotConverged,
        iterations: 0,
        slip: None,
        material_shares: Vec::new(),
        supports: Vec::new(),
        mechanism: None,
        solid: None,
        gradient: None,
        flow: None,
    };

    /// Multiplies its FS and its gradient by a `factor`, for what its method leaves out.
    pub fn scaled(mut self, factor: f64) -> Self {
        self.fs *= factor;
        self.gradient.iter_mut().for_each(|gradient| gradient.scale(factor));
        self
    }

    /// The place of the least FS that is known; the first if none is.
    pub fn place_of_worst(findings: &[Self]) -> usize {
        let known = (0..findings.len()).filter(|&place| !findings[place].fs.is_nan());
        known.min_by(|&a, &b| findings[a].fs.total_cmp(&findings[b].fs)).unwrap_or(0)
    }

    /// The one finding of a realisation that fails if it fails in any of several states, with the place
    /// of the state that governs. There must be at least one, and each was screened above `safe_above`.
    pub fn worst(mut findings: Vec<Self>, safe_above: Option<f64>) -> (usize, Self) {
        let place = Self::place_of_worst(&findings);
        let mut worst = findings.swap_remove(place);
        for other in findings {
            worst.iterations = worst.iterations.saturating_add(other.iterations);
            let is_cleared = if other.fs_lower.is_nan() {
                other.fs > CLEARLY_SAFER * worst.fs
            } else {
                other.fs_lower >= worst.fs
            };
            let is_in_doubt = other.status == Status::NotConverged && !is_cleared;
            if other.status == Status::FlowNotConverged
                || (is_in_doubt && !worst.status.is_unconverged())
            {
                worst.status = other.status;
            }
            worst.fs_lower = worst.fs_lower.min(other.fs_lower);
            let is_safe =
                safe_above.is_some_and(|limit| worst.fs > limit && worst.fs_lower >= limit);
            if other.status == Status::Screened && worst.status == Status::Converged && is_safe {
                // Either state may be the worse, and both are safe.
                let Self { fs_lower, iterations, .. } = worst;
                worst = Self { status: Status::Screened, fs_lower, iterations, ..Self::NONE };
            }
        }
        (place, worst)
    }
}

/// A finding with all that `fs` and `replay` tell of it.
pub struct Analysed {
    /// The FS and the mechanism.
    pub finding: Finding,
    /// What only some methods can tell.
    pub details: Details,
    /// The warnings about this result in particular.
    pub warnings: Vec<Note>,
}

/// What only some methods can tell.
#[derive(Default)]
pub struct Details {
    /// The name of the finite elements' flow rule.
    pub flow_rule: Option<&'static str>,
    /// Where the flow is not associated, the FS that it would have if it were.
    pub associated_fs: Option<f64>,
    /// Where free surfaces were searched, the least FS of the circles.
    pub circular_fs: Option<f64>,
    /// In three dimensions, the FS that the critical slab would have in plane strain.
    pub plane_strain_fs: Option<f64>,
    /// In three dimensions, the slab in which the slip is least safe.
    pub critical_slab: Option<usize>,
    /// Each trial factor of the viscoplastic solver.
    pub trials: Vec<slipfield_fem::ReductionTrial>,
    /// The slip surface of slices, as `analysis.surface` would give it.
    pub surface: Option<Value>,
    /// The scale of the slope of the forces between slices.
    pub lambda: Option<f64>,
    /// The water in which the result was found, if it is not the study's own.
    pub water: Option<Arc<Water>>,
}
