//! The one entry: set up once, then solve any number of soils.

use std::sync::Arc;

use slipfield_fem::splitting::{BothWays, Closeness, Goal, worse};
use slipfield_fem::{self as fem, InstructionSet, Queue, Settings, SingularStiffness, Soil, Task};
use slipfield_lanes::{AssemblyTree, Batch, FactorCost, Job, Lanes, SoilList, Vector};
use slipfield_slope::Slope;

use crate::batch::{Course, SolidBatch, Start};
use crate::passes::VECTORS_PER_BRICK;
use crate::system::System;
use crate::{BrickMesh, Solution};

/// The work on a brick in one iteration takes as long as so many multiply-adds of a solve.
const BRICK_COST: f64 = 6000.0;
/// Besides its lanes, a brick has its nodes, a start, and for each lane a soil and a mechanism.
const SHARED_BRICK_BYTES: usize = 2000;
const LANE_BRICK_BYTES: usize = 200;

/// Finds factors of safety for many soils on one mesh. Threads share one solver. A soil is given slab by slab.
pub struct Solver {
    system: System,
    course: Course,
    mean: Solution,
    instruction_set: InstructionSet,
}

/// What a mesh will take to solve, known from its shape alone.
#[derive(Debug, Clone, Copy)]
pub struct Size {
    bricks: usize,
    cost: FactorCost,
}

impl Size {
    /// It takes about a second for 50,000 bricks.
    pub fn of(mesh: &BrickMesh) -> Self {
        Self {
            bricks: mesh.count(),
            cost: AssemblyTree::new(mesh.dissection(), &mesh.bricks()).cost(),
        }
    }

    /// The most memory, with so many threads of so many lanes.
    pub fn bytes(&self, threads: usize, lanes: usize) -> usize {
        let in_lanes = threads
            * lanes
            * self.bricks
            * (size_of::<f32>() * VECTORS_PER_BRICK + LANE_BRICK_BYTES);
        self.cost.factor_bytes()
            + self.bricks * SHARED_BRICK_BYTES
            + in_lanes.max(self.cost.working_bytes(threads))
    }

    /// The multiply-adds of the factorisation.
    pub fn set_up(&self) -> f64 {
        self.cost.multiply_adds
    }

    /// Those of one iteration.
    pub fn iteration(&self) -> f64 {
        2.0 * self.cost.entries as f64 + BRICK_COST * self.bricks as f64
    }
}

impl Solver {
    /// Factorises the stiffness on the threads of the current rayon pool, and solves the mean soil. Each of
    /// the mesh's sections comes with its slope and its mean soil, which must be Mohr-Coulomb soil alone.
    pub fn new(
        mesh: Arc<BrickMesh>,
        sections: &[(&Slope, &Soil)],
        settings: &Settings,
    ) -> Result<Self, SingularStiffness> {
        let system = System::new(mesh, sections, settings)?;
        let goal = Goal::new(settings);
        let for_mean = Goal { closeness: Closeness::for_the_mean(settings), ..goal };
        let starts = vec![Start::unstressed(&system); system.faces()];
        let course = Course { starts, goal: for_mean, rough_goal: goal };
        let solve = |face: usize| {
            settings.instruction_set.run(SolveMean { system: &system, course: &course, face })
        };
        let (first, mut mean) = solve(0);
        let mut starts = vec![first];
        for (start, solution) in (1..system.faces()).map(solve) {
            starts.push(start);
            mean = worse(mean, solution, None);
        }
        let course = Course { starts, goal, rough_goal: goal.rough(mean.iterations) };
        Ok(Self { system, course, mean, instruction_set: settings.instruction_set })
    }

    /// The solution for the mean soil, with its gradient.
    pub fn mean(&self) -> &Solution {
        &self.mean
    }

    /// The mesh and the loading of a slab.
    pub fn section(&self, slab: usize) -> &fem::System {
        &self.system.section(slab).plane
    }

    /// Solves all that the queue gives, on the calling thread. A solution's bits depend on its soil and task alone.
    pub fn solve(&self, queue: &mut dyn Queue<Vec<Soil>, Solution>) {
        if self.system.faces() == 1 {
            self.instruction_set.run(Drain(self, queue));
        } else {
            self.instruction_set.run(Drain(self, &mut BothWays::new(queue)));
        }
    }

    /// Solves each soil in full, with its gradient.
    pub fn differentiate_all(&self, soils: &[Vec<Soil>]) -> Vec<Solution> {
        SoilList::solve_all(soils, true, |list| self.solve(list))
    }
}

struct SolveMean<'a> {
    system: &'a System,
    course: &'a Course,
    face: usize,
}

impl Job for SolveMean<'_> {
    type Output = (Start, Solution);

    fn run<V: Vector>(self, zero: V) -> Self::Output {
        let mut batch = SolidBatch::new(zero, self.system, self.course);
        batch.start(
            0,
            &self.system.mean_soil(self.face),
            Task { wants_gradient: true, ..Task::new(0) },
        );
        loop {
            batch.iterate();
            if let Some(solution) = batch.update(0) {
                return (batch.snapshot(0), solution);
            }
        }
    }
}

struct Drain<'a>(&'a Solver, &'a mut dyn Queue<Vec<Soil>, Solution>);

impl Job for Drain<'_> {
    type Output = ();

    fn run<V: Vector>(self, zero: V) {
        let Solver { system, course, .. } = self.0;
        Lanes::new(SolidBatch::new(zero, system, course), &system.mean_soil(0)).drain(self.1);
    }
}
