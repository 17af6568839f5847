//! `minimum_depth` for finite elements. They cannot forbid a shallow slide, so cohesion is added to the
//! soil within that depth until the mean slope's slide is deep. The gradient then gives its effect on
//! each FS, which is subtracted. What is left is the FS of the deep mechanism in the true soil.

use slipfield_fem::{Material, Mechanism, Method, Settings, Soil, Solution, Solver, Task};
use slipfield_mesh::Mesh;
use slipfield_slope::Slope;

/// The cohesions to try, as shares of the weight of the minimum depth.
const SHARES: [f32; 10] = [0.0, 0.005, 0.01, 0.02, 0.04, 0.08, 0.15, 0.3, 0.6, 1.2];
/// Each is solved closely, since a shallow slide may show only late. That takes at most so many iterations.
const ITERATIONS: u32 = 300;
/// A slide runs in a soil that has this share of its dissipation.
const TAKES_PART: f64 = 0.1;
/// Elements blur a slide's depth, so this share of the minimum counts as reaching it.
pub const DEEP_ENOUGH: f64 = 0.9;
/// Screening needs a limit on what is taken off. It is so many times the mean soil's share of FS,
/// and this much more.
const MOST_TIMES_THE_MEAN: f64 = 3.0;
const MOST_BESIDES: f64 = 0.02;

/// How much cohesion is added, which is the same on any mesh of a slope.
#[derive(Clone)]
pub struct CohesionLevel {
    /// Each material's place in [`SHARES`].
    steps: Vec<usize>,
    /// The most by which FS is divided when its effect is subtracted.
    pub greatest_rise: f64,
}

pub struct ArtificialCohesion {
    /// Elements, and the cohesion that is added to each.
    added: Vec<(usize, f32)>,
    pub level: CohesionLevel,
}

impl ArtificialCohesion {
    /// Finds the least cohesion that is enough, and adds it only to the soils that a shallow slide runs in.
    pub fn find(slope: &Slope, mesh: &Mesh, mean_soil: &Soil, settings: &Settings) -> Self {
        let depth = slope.conditions.minimum_depth;
        let associated = |&material: &Material| Material {
            tan_dilation: f32::INFINITY,
            fallback_tan_friction: 0.0,
            ..material
        };
        let quick = Settings {
            instruction_set: settings.instruction_set,
            iteration_ceiling: ITERATIONS,
            materials: settings.materials.iter().map(associated).collect(),
            ..Settings::new(Method::Collapse)
        };
        let level = CohesionLevel { steps: vec![0; settings.materials.len()], greatest_rise: 1.0 };
        let mut artificial_cohesion = Self::new(slope, mesh, mean_soil, level);
        while depth > 0.0
            && let Ok(solver) =
                Solver::new(slope, mesh, &artificial_cohesion.added_to(mean_soil.clone()), &quick)
        {
            let solution = solver.solve_mean();
            if !artificial_cohesion.is_empty() {
                let rise = (artificial_cohesion.rise(&solution) / solution.fs).max(0.0);
                artificial_cohesion.level.greatest_rise =
                    1.0 + MOST_TIMES_THE_MEAN * rise + MOST_BESIDES;
            }
            let is_shallow = |mechanism: &Mechanism| {
                mechanism.slip.as_ref().is_some_and(|slip| slip.depth < DEEP_ENOUGH * depth)
            };
            let Some(shallow) = solution.mechanism.filter(is_shallow) else { break };
            let mut level = artificial_cohesion.level.clone();
            for (step, &share) in level.steps.iter_mut().zip(&shallow.material_shares) {
                *step = (*step + usize::from(share > TAKES_PART)).min(SHARES.len() - 1);
            }
            if level.steps == artificial_cohesion.level.steps {
                break;
            }
            artificial_cohesion = Self::new(slope, mesh, mean_soil, level);
        }
        artificial_cohesion
    }

    pub fn new(slope: &Slope, mesh: &Mesh, mean_soil: &Soil, level: CohesionLevel) -> Self {
        let depth = slope.conditions.minimum_depth;
        let added = |element: usize| {
            let [x, y] = mesh.centre(element);
            let share = SHARES[level.steps[mesh.materials[element]]];
            let is_added = share > 0.0 && slope.surface().elevation(x) - y < depth;
            is_added.then(|| (element, share * depth as f32 * mean_soil.unit_weight[element]))
        };
        Self { added: (0..mesh.elements.len()).filter_map(added).collect(), level }
    }

    pub fn is_empty(&self) -> bool {
        self.added.is_empty()
    }

    pub fn add_to(&self, soil: &mut Soil) {
        self.added.iter().for_each(|&(k, cohesion)| soil.cohesion[k] += cohesion);
    }

    pub fn added_to(&self, mut soil: Soil) -> Soil {
        self.add_to(&mut soil);
        soil
    }

    /// What to ask of the solver, so that the answer to `task` can be had from it.
    pub fn task(&self, task: Task) -> Task {
        Task {
            safe_above: task.safe_above.map(|limit| limit * self.level.greatest_rise),
            wants_gradient: task.wants_gradient || !self.is_empty(),
            ..task
        }
    }

    /// The bound falls in the same ratio as FS; if FS is not known, by the most that it could.
    pub fn subtract_effect(&self, solution: Solution) -> Solution {
        let least = 1.0 / self.level.greatest_rise;
        let kept = (1.0 - self.rise(&solution) / solution.fs).max(least);
        Solution { fs: kept * solution.fs, fs_lower: kept * solution.fs_lower, ..solution }
    }

    fn rise(&self, solution: &Solution) -> f64 {
        let by_cohesion = solution.gradient.as_ref().map(|gradient| &gradient.cohesion);
        by_cohesion.map_or(0.0, |rates| {
            self.added.iter().map(|&(k, added)| f64::from(rates[k] * added)).sum()
        })
    }
}
