//! The mean soil's collapse, which every realisation starts from.

use slipfield_lanes::{Batch, Job, Task, Vector};

use super::batch::CollapseBatch;
use super::{SolutionOf, Solver};
use crate::both_ways::worse;
use crate::goal::Goal;
use crate::refit::refit;
use crate::search::Search;
use crate::{Operator, Start};

/// If the bracket is still open after so many iterations, the moduli are refitted with this much
/// contrast. The harder the slope, the more they are made to suit its one mechanism.
const REFITS: [(u32, f32); 3] = [(80, 10.0), (320, 100.0), (1040, 1000.0)];

/// How far the search in one seismic direction has come.
enum Progress<Solution> {
    NotStarted,
    Paused(Search),
    Finished(Solution),
}

impl<O: Operator> Solver<O> {
    /// Leaves the solver with its starts, and with the moduli that they belong to.
    pub(super) fn solve_mean(&mut self, goal: Goal) -> SolutionOf<O> {
        let mut directions: Vec<_> = self.starts.iter().map(|_| Progress::NotStarted).collect();
        let can_refit = self.operator.refit().is_some();
        let mut refits = REFITS.into_iter().filter(|_| can_refit);
        loop {
            let (pause, contrast) = refits.next().unzip();
            for (direction, progress) in directions.iter_mut().enumerate() {
                let resumed = match progress {
                    Progress::NotStarted => None,
                    Progress::Paused(search) => Some(search.refitted()),
                    Progress::Finished(_) => continue,
                };
                let job = SolveMean { solver: self, direction, goal, resumed, pause };
                (self.starts[direction], *progress) = if O::HAS_SINGLE_LANE_SOLVE {
                    self.instruction_set.run_single_lane(job)
                } else {
                    self.instruction_set.run(job)
                };
            }
            let solutions = directions.iter().map(|progress| match progress {
                Progress::Finished(solution) => Some(solution.clone()),
                Progress::NotStarted | Progress::Paused(_) => None,
            });
            if let Some(Some(solution)) = solutions.reduce(|a, b| Some(worse(a?, b?, None))) {
                return solution;
            }
            if let Some((operator, contrast)) = self.operator.refit().zip(contrast) {
                refit(operator, &mut self.starts, contrast);
            }
        }
    }
}

/// The iterations of one direction between two refits.
struct SolveMean<'a, O> {
    solver: &'a Solver<O>,
    direction: usize,
    goal: Goal,
    resumed: Option<Search>,
    pause: Option<u32>,
}

impl<O: Operator> Job for SolveMean<'_, O> {
    type Output = (Start, Progress<SolutionOf<O>>);

    fn run<V: Vector>(self, zero: V) -> Self::Output {
        let mut batch = CollapseBatch::new(zero, self.solver, self.goal);
        let task = Task { wants_gradient: true, ..Task::new(0) };
        batch.start(0, &self.solver.operator.mean_soil(self.direction), task);
        if let Some(search) = self.resumed {
            batch.set_search(0, search);
        }
        loop {
            batch.iterate();
            if let Some(solution) = batch.update(0) {
                return (batch.snapshot(0), Progress::Finished(solution));
            }
            let search = batch.search(0);
            if self.pause.is_some_and(|pause| search.iterations >= pause)
                && !search.is_nearly_over()
            {
                return (batch.snapshot(0), Progress::Paused(search));
            }
        }
    }
}
