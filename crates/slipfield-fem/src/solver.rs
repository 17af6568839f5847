use slipfield_slope::Slope;

use crate::collapse::{Collapse, CollapseBatch};
use crate::lanes::{Lanes, SoilList};
use crate::simd::{Job, Vector};
use crate::system::System;
use crate::{InstructionSet, Mesh, Queue, SingularStiffness, Soil, Solution};

/// How hard the solver works.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Settings {
    /// The widest accepted bracket on the factor of safety, as a share of it. Default 0.01.
    pub tolerance: f64,
    /// The iterations after which a realisation is given up as not converged. Default 3000.
    pub iteration_ceiling: u32,
    /// Default: the fastest that the processor has.
    pub instruction_set: InstructionSet,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            tolerance: 0.01,
            iteration_ceiling: 3000,
            instruction_set: InstructionSet::available()[0],
        }
    }
}

/// Finds factors of safety for many soils on one mesh. Threads share one solver.
pub struct Solver {
    system: System,
    collapse: Collapse,
    mean_solution: Solution,
    instruction_set: InstructionSet,
}

impl Solver {
    /// Factorises the stiffness and solves the slope with its `mean` soil. Where that has no
    /// friction at all, no realisation may have any.
    pub fn new(
        slope: &Slope,
        mesh: &Mesh,
        mean: &Soil,
        settings: &Settings,
    ) -> Result<Self, SingularStiffness> {
        let system = System::new(slope, mesh, mean);
        let (collapse, mean_solution) = Collapse::new(&system, settings)?;
        Ok(Self { system, collapse, mean_solution, instruction_set: settings.instruction_set })
    }

    /// The solution for the mean soil.
    pub fn mean_solution(&self) -> &Solution {
        &self.mean_solution
    }

    /// Solves all that the queue gives, on the calling thread. A solution's bits depend on its
    /// soil and task alone.
    pub fn solve(&self, queue: &mut dyn Queue) {
        self.instruction_set.run(Drain(self, queue));
    }

    /// Solves each soil in full.
    pub fn solve_all(&self, soils: &[Soil]) -> Vec<Solution> {
        let mut list = SoilList::new(soils);
        self.solve(&mut list);
        list.into_solutions()
    }
}

struct Drain<'a>(&'a Solver, &'a mut dyn Queue);

impl Job for Drain<'_> {
    type Output = ();

    fn run<V: Vector>(self, zero: V) {
        let Solver { system, collapse, .. } = self.0;
        Lanes::new(CollapseBatch::new(zero, system, collapse), &system.mean).drain(self.1);
    }
}
