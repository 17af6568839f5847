//! One viscoplastic iteration: a solve, then one sweep over the elements.
//!
//! This is the initial-strain method written in stresses. The force that the relaxed stresses
//! leave out of balance is the same as the new body load of the original.

use super::flow::Flow;
use super::{Elasticity, Viscoplastic};
use crate::element::GAUSS_POINTS;
use crate::system::System;
use slipfield_lanes::Vector;

/// The state of every lane.
pub struct Fields<V> {
    /// Each element's reduced c cos(phi), sin(phi) and sin(psi).
    pub strength: Vec<[V; 3]>,
    /// Times the shear modulus.
    pub time_step: V,
    pub load: Vec<[V; 2]>,
    pub stress: Vec<[[V; 4]; GAUSS_POINTS]>,
    pub displacement: Vec<[V; 2]>,
    /// The force out of balance.
    pub imbalance: Vec<[V; 2]>,
    /// The latest change of displacement.
    pub change: Vec<[V; 2]>,
}

impl<V: Vector> Fields<V> {
    pub fn new(zero: V, system: &System) -> Self {
        let elements = system.elements.len();
        let nodal = vec![[zero; 2]; system.node_count()];
        Self {
            strength: vec![[zero; 3]; elements],
            time_step: zero,
            load: nodal.clone(),
            stress: vec![[[zero; 4]; GAUSS_POINTS]; elements],
            displacement: nodal.clone(),
            imbalance: nodal.clone(),
            change: nodal,
        }
    }

    /// Gives the largest change of displacement, and the largest displacement.
    pub fn iterate(&mut self, system: &System, solver: &Viscoplastic) -> [V; 2] {
        let zero = self.time_step.splat(0.0);
        std::mem::swap(&mut self.imbalance, &mut self.change);
        solver.factor.solve(zero, &mut self.change);
        zero.compile(
            #[inline(always)]
            || {
                self.relax(system, &solver.elasticity);
                let mut largest = [zero; 2];
                for (total, &change) in
                    self.displacement.as_flattened_mut().iter_mut().zip(self.change.as_flattened())
                {
                    *total = *total + change;
                    largest = [largest[0].max(change * change), largest[1].max(*total * *total)];
                }
                [largest[0].sqrt(), largest[1].sqrt()]
            },
        )
    }

    #[inline(always)]
    fn relax(&mut self, system: &System, elasticity: &[Elasticity]) {
        let zero = self.time_step.splat(0.0);
        self.imbalance.copy_from_slice(&self.load);
        for (index, (element, &Elasticity { shear, lame_ratio, has_apex })) in
            system.elements.iter().zip(elasticity).enumerate()
        {
            let flow = Flow::new(self.strength[index], self.time_step, lame_ratio);
            let mut at_points = element.strain(zero, &self.change);
            for (stress, at_point) in self.stress[index].iter_mut().zip(&mut at_points) {
                let [p, a, b, z] = *stress;
                let [volume, stretch, slide] = *at_point;
                let lame = shear * lame_ratio;
                *stress = flow.relax([
                    p.plus(lame + shear, volume),
                    a.plus(shear, stretch),
                    b.plus(shear, slide),
                    z.plus(lame, volume),
                ]);
                if has_apex {
                    *stress = flow.open(*stress);
                }
                if system.cracks[index].is_some() {
                    *stress = flow.crack(*stress);
                }
                *at_point = [zero - stress[0], zero - stress[1], zero - stress[2]];
            }
            element.add_forces(at_points, &mut self.imbalance);
        }
    }

    /// Each element's rate of work in shear.
    pub fn dissipation(&self, system: &System, lane: usize) -> Vec<f32> {
        let zero = self.time_step.splat(0.0);
        let mut rates = Vec::with_capacity(system.elements.len());
        zero.compile(
            #[inline(always)]
            || {
                for (element, stresses) in system.elements.iter().zip(&self.stress) {
                    let strains = element.strain(zero, &self.change);
                    let mut rate = zero;
                    for ((stress, strain), &weight) in
                        stresses.iter().zip(strains).zip(&element.weights)
                    {
                        rate = rate.plus(
                            weight,
                            stress[1].mul_add(strain[1], stress[2] * strain[2]).max(zero),
                        );
                    }
                    rates.push(rate.lanes()[lane]);
                }
            },
        );
        rates
    }
}
