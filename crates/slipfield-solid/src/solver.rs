//! The one entry: set up once, then solve any number of soils.

use std::sync::Arc;

use slipfield_fem::{self as fem, Queue, Settings, SingularStiffness, Soil};
use slipfield_lanes::{AssemblyTree, FactorCost, SoilList};
use slipfield_slope::Slope;

use crate::sweeps::VECTORS_PER_BRICK;
use crate::system::System;
use crate::{BrickMesh, Solution};

/// The work on a brick in one iteration takes as long as so many multiply-adds of a solve.
const BRICK_COST: f64 = 6000.0;
/// Besides its lanes, a brick has its nodes, a start, and for each lane a soil and a mechanism.
const SHARED_BRICK_BYTES: usize = 2000;
const LANE_BRICK_BYTES: usize = 200;

/// Finds factors of safety for many soils on one mesh. Threads share one solver. A soil is given slab by slab.
pub struct Solver {
    collapse: slipfield_collapse::Solver<System>,
    mean: Solution,
}

/// What a mesh will take to solve, known from its shape alone.
#[derive(Debug, Clone, Copy)]
pub struct Size {
    bricks: usize,
    cost: FactorCost,
}

impl Size {
    /// Works out the size of a mesh's factor, which takes about a second for 50,000 bricks.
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

    /// The work of one iteration, in multiply-adds.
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
        let (collapse, mean) = slipfield_collapse::Solver::new(system, settings);
        Ok(Self { collapse, mean })
    }

    /// The solution for the mean soil, with its gradient.
    pub fn mean(&self) -> &Solution {
        &self.mean
    }

    /// The mesh and the loading of a slab.
    pub fn section(&self, slab: usize) -> &fem::System {
        &self.collapse.operator().section(slab).plane
    }

    /// Solves all that the queue gives, on the calling thread. A solution's bits depend on its soil and task alone.
    pub fn solve(&self, queue: &mut dyn Queue<Vec<Soil>, Solution>) {
        self.collapse.solve(queue);
    }

    /// Solves each soil in full, with its gradient.
    pub fn differentiate_all(&self, soils: &[Vec<Soil>]) -> Vec<Solution> {
        SoilList::solve_all(soils, true, |list| self.solve(list))
    }
}
