//! The collapse state of Mohr-Coulomb soil by Douglas-Rachford splitting between the yield surface
//! and equilibrium, with the factor of safety solved for inside the iteration.

mod batch;
mod operator;
mod passes;
mod search;
mod yield_surface;

use crate::element::GAUSS_POINTS;
use crate::factor::SingularStiffness;
use crate::lanes::Batch;
use crate::simd::{Job, Vector};
use crate::system::System;
use crate::{Settings, Solution, Task};
pub use batch::CollapseBatch;
use operator::Operator;
use search::Goal;

/// A slope's factor of safety is about five times its strength over the weight of its height.
const STABILITY_NUMBER: f64 = 5.0;

/// The state from which a realisation's iteration begins.
pub struct Start {
    trial: Vec<f32>,
    strain: Vec<f32>,
    velocity: Vec<f32>,
    factor: f64,
}

pub struct Collapse {
    operator: Operator,
    start: Start,
    goal: Goal,
}

impl Collapse {
    /// Solves the mean slope from rest. Every realisation then starts from that solution.
    pub fn new(
        system: &System,
        settings: &Settings,
    ) -> Result<(Self, Solution), SingularStiffness> {
        let operator = Operator::new(system, &system.mean, settings.tolerance)?;
        let at_points = vec![0.0; 3 * GAUSS_POINTS * system.elements.len()];
        let at_rest = Start {
            trial: at_points.clone(),
            strain: at_points,
            velocity: vec![0.0; 2 * system.node_count()],
            factor: STABILITY_NUMBER * f64::from(operator.typical_strength),
        };
        let goal = Goal {
            tolerance: settings.tolerance,
            closely: false,
            iteration_ceiling: settings.iteration_ceiling,
            safe_above: None,
        };
        let mut solver = Self { operator, start: at_rest, goal };
        let solution;
        (solver.start, solution) = settings.instruction_set.run(SolveMean(system, &solver));
        Ok((solver, solution))
    }
}

struct SolveMean<'a>(&'a System, &'a Collapse);

impl Job for SolveMean<'_> {
    type Output = (Start, Solution);

    fn run<V: Vector>(self, zero: V) -> Self::Output {
        let mut batch = CollapseBatch::new(zero, self.0, self.1);
        batch.goal.closely = true;
        batch.start(0, &self.0.mean, Task { id: 0, safe_above: None });
        loop {
            batch.iterate();
            if let Some(solution) = batch.steer(0) {
                return (batch.snapshot(0), solution);
            }
        }
    }
}
