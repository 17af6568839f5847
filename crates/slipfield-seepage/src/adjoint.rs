//! The gradient of anything that depends on one state's heads, by the adjoint of every step up to it.
//! The seepage faces and the steps in time are held as they were.

use slipfield_lanes::Systems;
use slipfield_slope::Point;

use crate::boundary::Constraint;
use crate::domain::{Domain, Draw};
use crate::equations::{Equations, Step, unit_flux};
use crate::flow::{Flow, StepRecord};

/// Derivatives by the parts of a [`Draw`].
pub struct Sensitivity {
    /// The derivative by each element's permeability.
    pub permeability: Vec<f64>,
    /// The derivatives by each head's level, and then by the rain.
    pub rises: Vec<f64>,
}

impl Domain {
    /// The derivatives of a quantity by a draw, given in `by_head` its derivatives by the head at
    /// some points in one `state`. There are none unless the flow kept its steps and converged that
    /// far.
    pub fn sensitivity(
        &self,
        draw: &Draw,
        flow: &Flow,
        state: usize,
        by_head: &[(Point, f64)],
    ) -> Option<Sensitivity> {
        let network = &self.network;
        let mut loads = vec![0.0; self.node_count()];
        for &(point, rate) in by_head {
            let found = network.triangulation.locate(point);
            for (node, share) in
                network.triangulation.triangles[found.triangle].into_iter().zip(found.shares)
            {
                loads[node as usize] += share * rate;
            }
        }
        let mut found = Sensitivity {
            permeability: vec![0.0; draw.permeability.len()],
            rises: vec![0.0; self.seepage.heads.len() + 1],
        };
        let mut equations = Equations::new(self, &draw.permeability);
        let mut systems = Systems::<1>::new(&self.fronts);
        let history = flow.history.get(..flow.states[state].step.checked_add(1)?)?;
        for (number, record) in history.iter().enumerate().rev() {
            equations.step = record.rate.map(|rate| Step { rate, stored: vec![0.0; loads.len()] });
            equations.evaluate(&record.heads, record.forcing.rain);
            let transposed = equations.couplings(&record.constraints).map(|[a, b]| [b, a]);
            systems.set(0, equations.rows(&record.constraints, loads.iter().copied()), transposed);
            systems.solve(self.instruction_set);
            let multipliers: Vec<f64> = systems.solution(0).collect();
            found.add(&equations, record, &multipliers, &loads);
            if let Some(rate) = record.rate {
                let before = history[number - 1].heads.iter().enumerate();
                loads = before
                    .map(|(node, &head)| multipliers[node] * rate * network.stored(node, head)[1])
                    .collect();
            }
        }
        found.permeability.iter().all(|rate| rate.is_finite()).then_some(found)
    }
}

impl Sensitivity {
    fn add(
        &mut self,
        equations: &Equations,
        record: &StepRecord,
        multipliers: &[f64],
        loads: &[f64],
    ) {
        let Domain { network, boundaries, .. } = equations.domain;
        let mut by_held_head = |node: usize, rate: f64| {
            if let Constraint::Known(head) = record.constraints[node] {
                self.rises[head as usize] += rate;
            }
        };
        loads.iter().enumerate().for_each(|(node, &load)| by_held_head(node, load));
        for ((link, &weight), slopes) in
            network.links.iter().zip(&equations.transmissibilities).zip(&equations.slopes)
        {
            let [start, end] = link.nodes.map(|node| node as usize);
            let by_flux = multipliers[end] - multipliers[start];
            by_held_head(start, by_flux * slopes[0]);
            by_held_head(end, -by_flux * slopes[1]);
            let flux = unit_flux(network, link, weight < 0.0, &record.heads).0;
            link.parts.iter().for_each(|&(element, share)| {
                self.permeability[element as usize] += by_flux * share * flux
            });
        }
        if let Some(by_rain) = self.rises.last_mut().filter(|_| record.forcing.rain > 0.0) {
            *by_rain +=
                multipliers.iter().zip(&boundaries.catchments).map(|(a, b)| a * b).sum::<f64>();
        }
    }
}
