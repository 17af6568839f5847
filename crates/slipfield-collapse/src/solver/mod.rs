//! The one entry: solve the mean soil once, then any number of soils from its state.

mod batch;
mod mean;
mod screening;

use slipfield_lanes::{Batch, InstructionSet, Job, Lanes, Queue, Vector};
use slipfield_settings::elements::Settings;

use crate::both_ways::BothWays;
use crate::goal::Goal;
use crate::{Operator, Solution, Start};
use batch::CollapseBatch;
use screening::StoredStresses;

type SolutionOf<O> = Solution<<O as Operator>::Mechanism, <O as Operator>::Gradient>;

/// Finds the collapse of many soils with one operator. Threads share one solver.
pub struct Solver<O> {
    operator: O,
    instruction_set: InstructionSet,
    goal: Goal,
    rough_goal: Goal,
    /// The mean soil's state at collapse, for each seismic direction.
    starts: Vec<Start>,
    /// What screening keeps, for each seismic direction.
    stored: Vec<StoredStresses>,
}

impl<O: Operator> Solver<O> {
    /// Solves the mean soil from no stress, and gives its solution with the gradient. Every
    /// realisation then starts from that state.
    pub fn new(operator: O, settings: &Settings) -> (Self, SolutionOf<O>) {
        let directions = 0..operator.seismic_directions();
        let goal = Goal::new(settings);
        let mut solver = Self {
            instruction_set: settings.instruction_set,
            goal,
            rough_goal: goal,
            starts: directions.clone().map(|_| operator.unstressed()).collect(),
            stored: directions.map(|_| StoredStresses::default()).collect(),
            operator,
        };
        let mean = solver.solve_mean(Goal::for_the_mean(settings));
        solver.rough_goal = goal.rough(mean.iterations);
        solver.store_mean_stresses();
        (solver, mean)
    }

    /// The operator, with any moduli that were refitted to the mean soil.
    pub fn operator(&self) -> &O {
        &self.operator
    }

    /// Solves all that the queue gives, on the calling thread. A solution's bits depend on its
    /// soil and task alone.
    pub fn solve(&self, queue: &mut dyn Queue<O::Soil, SolutionOf<O>>) {
        self.in_each_direction(queue, |queue| self.instruction_set.run(SolveQueue(self, queue)));
    }

    /// Has `solve` take each task once for each seismic direction, and gives the queue the worse solution.
    pub fn in_each_direction(
        &self,
        queue: &mut dyn Queue<O::Soil, SolutionOf<O>>,
        solve: impl FnOnce(&mut dyn Queue<O::Soil, SolutionOf<O>>),
    ) {
        if self.starts.len() == 1 { solve(queue) } else { solve(&mut BothWays::new(queue)) }
    }

    /// Empty lanes, for a caller that steps them itself. They solve each soil in its own seismic direction.
    pub fn lanes<V: Vector>(
        &self,
        zero: V,
    ) -> Lanes<impl Batch<Soil = O::Soil, Solution = SolutionOf<O>>> {
        Lanes::new(CollapseBatch::new(zero, self, self.goal), &self.operator.mean_soil(0))
    }
}

struct SolveQueue<'a, O: Operator>(&'a Solver<O>, &'a mut dyn Queue<O::Soil, SolutionOf<O>>);

impl<O: Operator> Job for SolveQueue<'_, O> {
    type Output = ();

    fn run<V: Vector>(self, zero: V) {
        self.0.lanes(zero).drain(self.1);
    }
}
