//! The one entry to both solvers: set up once, then solve any number of soils.

use slipfield_lanes::{Job, Lanes, SoilList, Vector};
use slipfield_mesh::Mesh;
use slipfield_slope::Slope;

use crate::collapse::Quadrilaterals;
use crate::system::System;
use crate::viscoplastic::{SCREENING_MARGIN, Viscoplastic, ViscoplasticBatch, pipeline};
use crate::{
    InstructionSet, Method, Queue, ReductionTrial, Settings, SingularStiffness, Soil, Solution,
};

/// Finds factors of safety for many soils on one mesh. Threads share one solver.
pub struct Solver {
    collapse: slipfield_collapse::Solver<Quadrilaterals>,
    mean_collapse: Solution,
    viscoplastic: Option<Viscoplastic>,
    instruction_set: InstructionSet,
}

impl Solver {
    /// Factorises the stiffness and solves the slope with its `mean` soil. Where that has no
    /// friction at all, no realisation may have any, unless a material has `fallback_tan_friction`.
    pub fn new(
        slope: &Slope,
        mesh: &Mesh,
        mean: &Soil,
        settings: &Settings,
    ) -> Result<Self, SingularStiffness> {
        let system = System::new(slope, mesh, mean, settings);
        let instruction_set = settings.instruction_set;
        let (viscoplastic, for_collapse) = match settings.method {
            Method::Collapse => (None, settings),
            Method::Viscoplastic => (
                Some(Viscoplastic::new(&system, settings)?),
                &Settings { instruction_set, ..Settings::default() },
            ),
        };
        let operator = Quadrilaterals::new(system, for_collapse.tolerance)?;
        let (collapse, mean_collapse) = slipfield_collapse::Solver::new(operator, for_collapse);
        Ok(Self { collapse, mean_collapse, viscoplastic, instruction_set })
    }

    /// The solution for the mean soil, with its gradient.
    pub fn solve_mean(&self) -> Solution {
        let by_trials = self
            .viscoplastic
            .as_ref()
            .and_then(|_| self.differentiate_all(&self.system().means[..1]).pop());
        by_trials.unwrap_or_else(|| self.mean_collapse.clone())
    }

    /// The mean soil's collapse, whichever the method.
    pub fn mean_collapse(&self) -> &Solution {
        &self.mean_collapse
    }

    /// Makes tasks that are safe above `limit` quicker, by keeping stress fields that suit the
    /// weaker of some typical soils. Which tasks are found to be below the limit does not change.
    pub fn prepare_screening(&mut self, limit: f64, typical: &mut dyn Iterator<Item = Soil>) {
        let margin = if self.viscoplastic.is_some() { SCREENING_MARGIN } else { 1.0 };
        self.collapse.prepare_screening(limit * margin, typical);
    }

    /// Solves all that the queue gives, on the calling thread. A solution's bits depend on its
    /// soil and task alone.
    pub fn solve(&self, queue: &mut dyn Queue<Soil, Solution>) {
        let Some(viscoplastic) = &self.viscoplastic else { return self.collapse.solve(queue) };
        self.collapse.in_each_direction(queue, |queue| {
            self.instruction_set.run(SolveByTrials {
                solver: self,
                viscoplastic,
                queue,
                single_trials: false,
            });
        });
    }

    /// The mesh and its loading, as the solvers hold them.
    pub fn system(&self) -> &System {
        &self.collapse.operator().system
    }

    /// The multiply-adds, per realisation, in a collapse iteration's solves and products with B.
    pub fn multiply_adds(&self) -> usize {
        self.collapse.operator().multiply_adds()
    }

    /// Solves each soil in full.
    pub fn solve_all(&self, soils: &[Soil]) -> Vec<Solution> {
        SoilList::solve_all(soils, false, |list| self.solve(list))
    }

    /// Solves each soil in full, with its gradient.
    pub fn differentiate_all(&self, soils: &[Soil]) -> Vec<Solution> {
        SoilList::solve_all(soils, true, |list| self.solve(list))
    }

    /// One viscoplastic trial of each soil at its factor, with any earthquake in the soil's
    /// own direction; none with the collapse solver.
    pub fn try_factors(&self, trials: &[(&Soil, f64)]) -> Vec<ReductionTrial> {
        let mut list =
            SoilList::new(trials.iter().map(|&(soil, factor)| (soil, Some(factor))).collect());
        if let Some(viscoplastic) = &self.viscoplastic {
            self.instruction_set.run(SolveByTrials {
                solver: self,
                viscoplastic,
                queue: &mut list,
                single_trials: true,
            });
        }
        list.into_solutions().into_iter().flat_map(|solution| solution.trials).collect()
    }
}

/// Solves a queue by the viscoplastic method.
struct SolveByTrials<'a> {
    solver: &'a Solver,
    viscoplastic: &'a Viscoplastic,
    queue: &'a mut dyn Queue<Soil, Solution>,
    single_trials: bool,
}

impl Job for SolveByTrials<'_> {
    type Output = ();

    fn run<V: Vector>(self, zero: V) {
        let system = self.solver.system();
        let mut batch = ViscoplasticBatch::new(zero, system, self.viscoplastic);
        batch.single_trials = self.single_trials;
        let mut viscoplastic = Lanes::new(batch, &system.means[0]);
        if self.single_trials {
            viscoplastic.drain(self.queue)
        } else {
            pipeline::drain(self.solver.collapse.lanes(zero), viscoplastic, self.queue)
        }
    }
}
