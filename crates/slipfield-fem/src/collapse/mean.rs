//! The mean soil's collapse, which every realisation starts from.

use slipfield_lanes::{Batch, Job, Vector};

use super::{Closeness, Collapse, CollapseBatch, Operator, Search, Start, refit};
use crate::both_ways::worse;
use crate::system::System;
use crate::{Settings, Solution, Task};

/// If the bracket is still open after so many iterations, the moduli are refitted with this much
/// contrast. The harder the slope, the more they are made to suit its one mechanism.
const REFITS: [(u32, f32); 3] = [(80, 10.0), (320, 100.0), (1040, 1000.0)];

/// How far the search toward one face has come.
enum Progress {
    Unbegun,
    Paused(Search),
    Over(Box<Solution>),
}

/// Leaves the `solver` with its starts, and with the operator that they belong to.
pub fn solve(solver: &mut Collapse, system: &System, settings: &Settings) -> Solution {
    let mut faces: Vec<Progress> = system.means.iter().map(|_| Progress::Unbegun).collect();
    let mut refits = REFITS.into_iter();
    loop {
        let (pause, contrast) = refits.next().unzip();
        for (face, progress) in faces.iter_mut().enumerate() {
            let resumed = match progress {
                Progress::Unbegun => None,
                Progress::Paused(search) => Some(search.refitted()),
                Progress::Over(_) => continue,
            };
            let closeness = Closeness::for_the_mean(settings);
            let stretch = Stretch { system, solver, face, closeness, resumed, pause };
            (solver.starts[face], *progress) = settings.instruction_set.run_single_lane(stretch);
        }
        if let Some(solution) = faces.iter().map(Progress::solution).reduce(worse_if_both).flatten()
        {
            return solution;
        }
        let stiffening = refit::stiffening(system, solver, contrast.unwrap_or(1.0));
        // The old operator still serves if the new one cannot be factorised.
        if let Ok(operator) = Operator::new(system, settings.tolerance, &stiffening) {
            for start in &mut solver.starts {
                refit::carry_over(start, &solver.operator, &operator);
            }
            solver.operator = operator;
        }
    }
}

impl Progress {
    fn solution(&self) -> Option<Solution> {
        let Self::Over(solution) = self else { return None };
        Some(Solution::clone(solution))
    }
}

fn worse_if_both(first: Option<Solution>, second: Option<Solution>) -> Option<Solution> {
    Some(worse(first?, second?, None))
}

/// Iterations with one operator.
struct Stretch<'a> {
    system: &'a System,
    solver: &'a Collapse,
    face: usize,
    closeness: Closeness,
    resumed: Option<Search>,
    pause: Option<u32>,
}

impl Job for Stretch<'_> {
    type Output = (Start, Progress);

    fn run<V: Vector>(self, zero: V) -> Self::Output {
        let mut batch = CollapseBatch::new(zero, self.system, self.solver);
        batch.goal.closeness = self.closeness;
        let task = Task { wants_gradient: true, ..Task::new(0) };
        batch.start(0, &self.system.means[self.face], task);
        if let Some(search) = self.resumed {
            batch.steer_by(0, search);
        }
        loop {
            batch.iterate();
            if let Some(solution) = batch.update(0) {
                return (batch.snapshot(0), Progress::Over(solution.into()));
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
