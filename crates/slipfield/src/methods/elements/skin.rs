//! `minimum_depth` for finite elements. They cannot forbid a shallow slide, so the soil within that
//! depth is lent enough cohesion to make the mean slope's slide deep. The gradient then tells what
//! the loan added to each FS, and that is taken off again. What is left is the FS of the deep
//! mechanism in the true soil.

use slipfield_fem::{Material, Mechanism, Method, Settings, Soil, Solution, Solver, Task};
use slipfield_mesh::Mesh;
use slipfield_slope::Slope;

/// The loans to try, as shares of the weight of the minimum depth.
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

/// How much is lent, which is the same on any mesh of a slope.
#[derive(Clone)]
pub struct Loan {
    /// Each material's place in [`SHARES`].
    steps: Vec<usize>,
    /// The most by which FS is divided when the loan is taken back.
    pub greatest_rise: f64,
}

pub struct Skin {
    /// Elements, and the cohesion that each is lent.
    lent: Vec<(usize, f32)>,
    pub loan: Loan,
}

impl Skin {
    /// With the least loan that is enough, and only to the soils that a shallow slide runs in.
    pub fn find(slope: &Slope, mesh: &Mesh, mean_soil: &Soil, settings: &Settings) -> Self {
        let depth = slope.conditions.minimum_depth;
        let associated = |&material: &Material| Material {
            tan_dilation: f32::INFINITY,
            stray_tan_friction: 0.0,
            ..material
        };
        let quick = Settings {
            instruction_set: settings.instruction_set,
            iteration_ceiling: ITERATIONS,
            materials: settings.materials.iter().map(associated).collect(),
            ..Settings::new(Method::Collapse)
        };
        let loan = Loan { steps: vec![0; settings.materials.len()], greatest_rise: 1.0 };
        let mut skin = Self::new(slope, mesh, mean_soil, loan);
        while depth > 0.0
            && let Ok(solver) = Solver::new(slope, mesh, &skin.over(mean_soil.clone()), &quick)
        {
            let solution = solver.solve_mean();
            if !skin.is_empty() {
                let rise = (skin.rise(&solution) / solution.fs).max(0.0);
                skin.loan.greatest_rise = 1.0 + MOST_TIMES_THE_MEAN * rise + MOST_BESIDES;
            }
            let is_shallow = |mechanism: &Mechanism| {
                mechanism.slip.as_ref().is_some_and(|slip| slip.depth < DEEP_ENOUGH * depth)
            };
            let Some(shallow) = solution.mechanism.filter(is_shallow) else { break };
            let mut loan = skin.loan.clone();
            for (step, &share) in loan.steps.iter_mut().zip(&shallow.material_shares) {
                *step = (*step + usize::from(share > TAKES_PART)).min(SHARES.len() - 1);
            }
            if loan.steps == skin.loan.steps {
                break;
            }
            skin = Self::new(slope, mesh, mean_soil, loan);
        }
        skin
    }

    pub fn new(slope: &Slope, mesh: &Mesh, mean_soil: &Soil, loan: Loan) -> Self {
        let depth = slope.conditions.minimum_depth;
        let lent = |element: usize| {
            let ([x, y], share) =
                (mesh.centre(element), SHARES[loan.steps[mesh.materials[element]]]);
            let is_lent = share > 0.0 && slope.surface().elevation(x) - y < depth;
            is_lent.then(|| (element, share * depth as f32 * mean_soil.unit_weight[element]))
        };
        Self { lent: (0..mesh.elements.len()).filter_map(lent).collect(), loan }
    }

    pub fn is_empty(&self) -> bool {
        self.lent.is_empty()
    }

    pub fn lend(&self, soil: &mut Soil) {
        self.lent.iter().for_each(|&(k, cohesion)| soil.cohesion[k] += cohesion);
    }

    pub fn over(&self, mut soil: Soil) -> Soil {
        self.lend(&mut soil);
        soil
    }

    /// What to ask of the solver, so that the answer to `task` can be had from it.
    pub fn task(&self, task: Task) -> Task {
        Task {
            safe_above: task.safe_above.map(|limit| limit * self.loan.greatest_rise),
            wants_gradient: task.wants_gradient || !self.is_empty(),
            ..task
        }
    }

    /// The bound falls in the same ratio as FS; if FS is not known, by the most that it could.
    pub fn take_back(&self, solution: Solution) -> Solution {
        let least = 1.0 / self.loan.greatest_rise;
        let kept = (1.0 - self.rise(&solution) / solution.fs).max(least);
        Solution { fs: kept * solution.fs, fs_lower: kept * solution.fs_lower, ..solution }
    }

    fn rise(&self, solution: &Solution) -> f64 {
        let by_cohesion = solution.gradient.as_ref().map(|gradient| &gradient.cohesion);
        by_cohesion.map_or(0.0, |rates| {
            self.lent.iter().map(|&(k, lent)| f64::from(rates[k] * lent)).sum()
        })
    }
}
