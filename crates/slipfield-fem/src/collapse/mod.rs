//! The collapse state of soil and its supports by Douglas-Rachford splitting between the yield surface
//! and equilibrium, with the factor of safety solved for inside the iteration. This is limit
//! analysis on the mesh: every iterate proves a lower bound, and the duality gap says when to stop.

mod anisotropic;
mod batch;
mod certificate;
mod controls;
mod criteria;
mod curved;
mod extremes;
mod goal;
mod gradient;
mod links;
mod mean;
mod metric;
mod operator;
mod passes;
mod readings;
mod refit;
mod search;
mod start;
mod surface;
mod yield_surface;

use crate::SingularStiffness;

use crate::stiffness::Factor;
use crate::system::System;
use crate::{InstructionSet, Settings, Soil, Solution, Task};
pub use batch::{ATTEMPT_FACTOR, ATTEMPT_ITERATIONS, CollapseBatch};
pub use certificate::CLEARANCE;
use certificate::Certificates;
pub use controls::Controls;
pub use goal::{Closeness, Goal};
pub use metric::Metric;
use operator::Operator;
pub use readings::Readings;
pub use search::Search;
use slipfield_lanes::Batch;
use slipfield_lanes::{Job, Vector};
use start::Start;
pub use surface::Surface;
pub use yield_surface::YieldSurface;

/// The most stress fields kept for screening, the most soils looked at to choose them, and the
/// iterations spent on each.
const CERTIFICATES: usize = 129;
const PILOT_SOILS: usize = 1000;
const CERTIFICATE_ITERATIONS: usize = 10;

pub struct Collapse {
    operator: Operator,
    goal: Goal,
    /// For a rough task.
    rough_goal: Goal,
    /// By face.
    starts: Vec<Start>,
    certificates: Vec<Certificates>,
}

impl Collapse {
    /// Solves the mean slope from no stress. Every realisation then starts from that solution.
    pub fn new(
        system: &System,
        settings: &Settings,
    ) -> Result<(Self, Solution), SingularStiffness> {
        let operator = Operator::new(system, settings.tolerance, &[])?;
        let unstressed = Start::unstressed(system, &operator);
        let goal = Goal::new(settings);
        let faces = system.means.len();
        let certificates = (0..faces).map(|_| Certificates::default()).collect();
        let mut solver = Self {
            operator,
            goal,
            rough_goal: goal,
            starts: vec![unstressed; faces],
            certificates,
        };
        let solution = mean::solve(&mut solver, system, settings);
        solver.rough_goal = goal.rough(solution.iterations);
        Ok((solver, solution))
    }

    pub fn factor(&self) -> &Factor {
        &self.operator.factor
    }

    /// Keeps the stress of the mean slope, and of each typical soil that those before it fail.
    pub fn collect_certificates(
        &mut self,
        system: &System,
        instruction_set: InstructionSet,
        limit: f64,
        typical: &mut dyn Iterator<Item = Soil>,
    ) {
        for (face, mean) in
            system.means.iter().enumerate().filter(|_| self.operator.admits_certificates())
        {
            let mut typical = typical
                .take(PILOT_SOILS)
                .map(|soil| Soil { face, ..soil })
                .take_while(|soil| soil.loads_like(mean));
            let mut soils = vec![mean.clone()];
            while !soils.is_empty() {
                let stresses = instruction_set.run(Balance(system, self, &soils));
                let certificates = &mut self.certificates[face];
                for stress in stresses {
                    certificates.add(
                        system,
                        stress.as_chunks().0.as_chunks().0,
                        self.operator.has_friction,
                    );
                }
                let room = CERTIFICATES.saturating_sub(certificates.count()).min(16);
                soils = typical
                    .by_ref()
                    .filter(|soil| certificates.prove(system, soil, limit).is_none())
                    .take(room)
                    .map(|soil| without_strong_spots(soil, mean))
                    .collect();
            }
        }
    }
}

/// A stress that leans on one soil's strong spots would suit no other.
fn without_strong_spots(mut soil: Soil, mean: &Soil) -> Soil {
    /// As a share of the mean, so that most realisations are stronger than that at most places.
    const CAP: f32 = 0.9;
    let values = soil.cohesion.iter_mut().chain(&mut soil.tan_friction);
    values
        .zip(mean.cohesion.iter().chain(&mean.tan_friction))
        .for_each(|(value, mean)| *value = value.min(CAP * mean));
    soil
}

struct Balance<'a>(&'a System, &'a Collapse, &'a [Soil]);

impl Job for Balance<'_> {
    type Output = Vec<Vec<f32>>;

    fn run<V: Vector>(self, zero: V) -> Self::Output {
        let mut batch = CollapseBatch::new(zero, self.0, self.1);
        batch.goal = Goal { tolerance: 0.0, iteration_ceiling: u32::MAX, ..batch.goal };
        let mut stresses = Vec::new();
        for soils in self.2.chunks(V::LANES) {
            for (lane, soil) in soils.iter().enumerate() {
                batch.start(lane, soil, Task::new(0));
            }
            for _ in 0..CERTIFICATE_ITERATIONS {
                batch.iterate();
                (0..soils.len()).for_each(|lane| drop(batch.update(lane)));
            }
            stresses.extend(batch.balanced_stresses().into_iter().take(soils.len()));
        }
        stresses
    }
}
