//! Twenty-node bricks, as an operator of the collapse solver.
//!
//! The rows of the balance are the three dofs of each free node, and then those of one more node that
//! stands for all that are wholly fixed.

use slipfield_collapse::{Operator, Readings, Screening, Start};
use slipfield_fem::{Gradient, Soil};
use slipfield_lanes::{Vector, get_lane, set_lane};

use crate::brick::GAUSS_POINTS;
use crate::sweeps::{Iterate, Workspace};
use crate::system::System;
use crate::{Mechanism, gradient};

impl Operator for System {
    type Soil = Vec<Soil>;
    type Mechanism = Mechanism;
    type Gradient = Vec<Gradient>;
    type Workspace<V: Vector> = Workspace<V>;
    const HAS_SINGLE_LANE_SOLVE: bool = false;

    fn seismic_directions(&self) -> usize {
        self.sections[0].plane.means().len()
    }

    fn mean_soil(&self, direction: usize) -> Vec<Soil> {
        let of_slab = |slab: usize| self.section(slab).plane.means()[direction].clone();
        (0..self.mesh.slabs.len()).map(of_slab).collect()
    }

    fn has_mean_load(&self, soil: &Vec<Soil>) -> bool {
        soil.iter().enumerate().all(|(slab, own)| self.section(slab).plane.has_mean_load(own))
    }

    fn load(&self, soil: &Vec<Soil>) -> Vec<f32> {
        self.nodal_forces(soil).into_flattened()
    }

    fn unstressed(&self) -> Start {
        let components = 6 * GAUSS_POINTS * self.mesh.count();
        Start::unstressed(components, 3 * (self.free_nodes + 1), Vec::new(), self.typical_strength)
    }

    fn workspace<V: Vector>(&self, zero: V) -> Workspace<V> {
        Workspace {
            strength: vec![[zero; 2]; self.mesh.count()],
            flow: vec![[[zero; 6]; GAUSS_POINTS]; self.mesh.count()],
        }
    }

    fn set_strengths<V: Vector>(
        &self,
        workspace: &mut Workspace<V>,
        lane: usize,
        soil: &Vec<Soil>,
    ) {
        set_lane(workspace.strength.as_flattened_mut(), lane, self.strength(soil).flatten());
    }

    fn subtract_forces<V: Vector>(&self, iterate: &mut Iterate<V>, residual: &mut [V]) {
        let residual = residual.as_chunks_mut().0;
        let vector = iterate.controls.factor;
        if self.has_friction {
            vector.compile(
                #[inline(always)]
                || self.first_sweep::<V, true>(iterate, residual),
            );
        } else {
            vector.compile(
                #[inline(always)]
                || self.first_sweep::<V, false>(iterate, residual),
            );
        }
    }

    fn solve<V: Vector>(&self, zero: V, residual: &mut [V]) {
        let (free, fixed) = residual.as_chunks_mut().0.split_at_mut(self.free_nodes);
        self.factor.solve(zero, free);
        fixed.fill([zero; 3]);
    }

    fn advance<V: Vector>(&self, iterate: &mut Iterate<V>, correction: &[V]) -> Readings<V> {
        let correction = correction.as_chunks().0;
        let vector = iterate.controls.factor;
        if self.has_friction {
            vector.compile(
                #[inline(always)]
                || self.second_sweep::<V, true>(iterate, correction),
            )
        } else {
            vector.compile(
                #[inline(always)]
                || self.second_sweep::<V, false>(iterate, correction),
            )
        }
    }

    fn results<V: Vector>(
        &self,
        iterate: &Iterate<V>,
        lane: usize,
        factor: f64,
        differentiated: Option<&Vec<Soil>>,
    ) -> (Mechanism, Option<Vec<Gradient>>) {
        let integrals = self.flow_integrals(iterate, lane);
        let velocity = get_lane(&iterate.variables.velocity, lane);
        let velocity = velocity.as_chunks().0;
        let work = integrals.iter().map(|integrals| integrals[2] as f32).collect();
        let gradient = differentiated
            .and_then(|soil| gradient::by_slab(self, soil, &integrals, factor, velocity));
        (Mechanism::new(self, velocity, work), gradient)
    }

    fn screening(&self) -> Screening<'_, Vec<Soil>> {
        Screening::FromMeanStress
    }
}
