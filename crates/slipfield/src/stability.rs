//! One factor of safety.

use rayon::prelude::*;
use serde::Serialize;
use serde_json::{Map, Value};
use slipfield_fem::Solution;
use slipfield_store::Status;

use crate::model::{self, Section};
use crate::study::Point;
use crate::{Error, Study};

/// A factor of safety and its mechanism. It serialises as `slipfield fs --json` prints it.
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct Stability {
    /// The factor of safety.
    pub fs: f64,
    /// A proven lower bound on the collapse factor of the discrete model.
    pub fs_lower: Option<f64>,
    /// `shallow`, `toe`, `deep`, `multiple` or `unresolved`.
    pub mode: &'static str,
    /// `converged`, or `not_converged` if `fs` is only the latest estimate.
    pub status: &'static str,
    /// The solver's iterations.
    pub iterations: u32,
    /// The greatest vertical distance from the ground down to the slip surface.
    pub slip_depth: Option<f64>,
    /// Where the slip surface leaves the ground behind the mass.
    pub entry_x: Option<f64>,
    /// Where it comes out in front.
    pub exit_x: Option<f64>,
    /// The area of the sliding mass.
    pub sliding_area: Option<f64>,
    /// Each material's share of the plastic work in shear.
    pub dissipation_share: Map<String, Value>,
    /// The number of finite elements.
    pub elements: Option<usize>,
    /// The root of a typical element's area.
    pub element_size: Option<f64>,
    /// The viscoplastic solver's trials, by rising factor.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub trials: Vec<Trial>,
    /// What an engineer should know before trusting the result.
    pub warnings: Vec<String>,
    /// The swept values, for a point of a sweep.
    #[serde(skip_serializing_if = "Map::is_empty")]
    pub parameters: Map<String, Value>,
    /// Each point of the sweep, where the sweep changes the result at the mean values.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub points: Vec<Stability>,
}

/// One run of the viscoplastic iteration.
#[derive(Debug, Clone, Copy, Serialize)]
#[non_exhaustive]
pub struct Trial {
    /// The factor by which the strength was reduced.
    pub factor: f64,
    /// Whether it converged within the ceiling.
    pub stable: bool,
    /// The iterations that it took.
    pub iterations: u32,
    /// The largest component of displacement at its end.
    pub max_displacement: f64,
}

/// The factor of safety with every property at its mean.
pub fn factor_of_safety(study: &Study) -> Result<Stability, Error> {
    let mut stability = at_mean(study.base())?;
    let base = &study.base().spec;
    let differs = |point: &Point| {
        (&point.spec.slope, &point.spec.materials, &point.spec.analysis)
            != (&base.slope, &base.materials, &base.analysis)
    };
    if study.points().iter().any(differs) {
        stability.points = study.points().par_iter().map(at_mean).collect::<Result<_, _>>()?;
    }
    Ok(stability)
}

fn at_mean(point: &Point) -> Result<Stability, Error> {
    let section = Section::new(point)?;
    let solver = model::solver(point, &section)?;
    let mut solution = solver.solve_mean();
    let asked: Vec<_> = point
        .spec
        .analysis
        .trial_factors
        .iter()
        .map(|factor| (&section.mean_soil, factor.0))
        .collect();
    if !asked.is_empty() {
        solution.trials = solver.try_factors(&asked);
    }
    Ok(Stability::new(point, &section, &solution))
}

impl Stability {
    pub(crate) fn new(point: &Point, section: &Section, solution: &Solution) -> Self {
        let record = model::record(solution);
        let finite = |value: f64| value.is_finite().then_some(value);
        let measure = |index: usize| record.measures.get(index).copied().and_then(finite);
        let mut warnings = Vec::new();
        if record.status == Status::NotConverged {
            warnings.push("The solver did not converge, so FS is only its latest estimate; raise analysis.iteration_ceiling.".into());
        }
        let trial = |trial: &slipfield_fem::Trial| Trial {
            factor: trial.factor,
            stable: trial.stood,
            iterations: trial.iterations,
            max_displacement: trial.max_displacement,
        };
        let mut trials: Vec<Trial> = solution.trials.iter().map(trial).collect();
        trials.sort_by(|a, b| a.factor.total_cmp(&b.factor));
        Self {
            trials,
            fs: record.fs,
            fs_lower: finite(record.fs_lower),
            mode: record.mode.name(),
            status: if record.status == Status::NotConverged {
                "not_converged"
            } else {
                "converged"
            },
            iterations: record.iterations,
            slip_depth: measure(0),
            entry_x: measure(1),
            exit_x: measure(2),
            sliding_area: measure(3),
            dissipation_share: section
                .names
                .iter()
                .zip(4..)
                .map(|(name, k)| (name.clone(), measure(k).into()))
                .collect(),
            elements: Some(section.mesh.elements.len()),
            element_size: Some(section.mesh.element_size),
            warnings,
            parameters: point.parameters.clone(),
            points: Vec::new(),
        }
    }
}
