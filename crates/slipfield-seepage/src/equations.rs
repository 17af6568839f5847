//! The balance of water at each node, and its Jacobian.
//!
//! A link of transmissibility T carries T (P(Ha - z) - P(Hb - z)), where P is the Kirchhoff potential
//! and z the elevation of its middle. That is kr averaged over the range of head, so still water
//! stays still, the error is of second order, and the flux rises with Ha and falls with Hb however
//! sharp the front. Newton's method is robust because of that last property.

use crate::boundary::Constraint;
use crate::domain::Domain;
use crate::network::{Link, Network};

/// One step of backward Euler.
pub struct Step {
    /// The inverse of the step's length.
    pub rate: f64,
    /// What each node held before the step.
    pub stored: Vec<f64>,
}

pub struct Equations<'a> {
    pub domain: &'a Domain,
    pub transmissibilities: Vec<f64>,
    /// The step in time; none while the flow is steady.
    pub step: Option<Step>,
    /// What leaves each node, or is stored there, less its rain. It is what a held node takes in.
    pub residuals: Vec<f64>,
    diagonal: Vec<f64>,
    /// For each link, how fast its flux rises with the head at its start, and falls with that at its end.
    pub slopes: Vec<[f64; 2]>,
}

/// The flux along a link per unit of its transmissibility, with its slopes as in [`Equations`].
///
/// An obtuse triangle can make a link negative. It then takes the kr of its drier end, so that it
/// cannot draw water from a node that has none.
#[inline]
pub fn unit_flux(
    network: &Network,
    link: &Link,
    is_negative: bool,
    heads: &[f64],
) -> (f64, [f64; 2]) {
    let curve = &network.curves[link.curve];
    let [start, end] = link.nodes.map(|node| heads[node as usize]);
    if is_negative {
        let drier = curve.conductivity(start.min(end) - link.highest_level);
        let lower = drier.conductance - drier.slope * (start - end).abs();
        let slopes =
            if start < end { [lower, drier.conductance] } else { [drier.conductance, lower] };
        (drier.conductance * (start - end), slopes)
    } else if start.min(end) >= link.level {
        (start - end, [1.0; 2])
    } else {
        let [start, end] =
            [curve.conductivity(start - link.level), curve.conductivity(end - link.level)];
        (start.potential - end.potential, [start.conductance, end.conductance])
    }
}

impl<'a> Equations<'a> {
    pub fn new(domain: &'a Domain, permeability: &[f32]) -> Self {
        let by_node = vec![0.0; domain.node_count()];
        Self {
            domain,
            transmissibilities: domain.transmissibilities(permeability),
            step: None,
            residuals: by_node.clone(),
            diagonal: by_node,
            slopes: vec![[0.0; 2]; domain.network.links.len()],
        }
    }

    pub fn evaluate(&mut self, heads: &[f64], rain: f64) {
        let Domain { network, boundaries, .. } = self.domain;
        for (residual, catchment) in self.residuals.iter_mut().zip(&boundaries.catchments) {
            *residual = -rain * catchment;
        }
        self.diagonal.fill(0.0);
        if let Some(Step { rate, stored }) = &self.step {
            for (node, &head) in heads.iter().enumerate() {
                let [water, capacity] = network.stored(node, head);
                self.residuals[node] += rate * (water - stored[node]);
                self.diagonal[node] = rate * capacity;
            }
        }
        for ((link, &weight), slopes) in
            network.links.iter().zip(&self.transmissibilities).zip(&mut self.slopes)
        {
            let (flux, per_unit) = unit_flux(network, link, weight < 0.0, heads);
            let [start, end] = link.nodes.map(|node| node as usize);
            *slopes = per_unit.map(|slope| weight * slope);
            self.residuals[start] += weight * flux;
            self.residuals[end] -= weight * flux;
            self.diagonal[start] += slopes[0];
            self.diagonal[end] += slopes[1];
        }
    }

    /// The part of a node's residual that its own head sets, over positive links, and its derivative.
    #[inline]
    pub fn own_term(&self, node: usize, head: f64) -> [f64; 2] {
        let network = &self.domain.network;
        let mut sums = self
            .step
            .as_ref()
            .map_or([0.0; 2], |step| network.stored(node, head).map(|part| step.rate * part));
        for &number in &network.links_at[node] {
            let link = &network.links[number as usize];
            let weight = self.transmissibilities[number as usize].max(0.0);
            let conductivity = network.curves[link.curve].conductivity(head - link.level);
            sums = [
                sums[0] + weight * conductivity.potential,
                sums[1] + weight * conductivity.conductance,
            ];
        }
        sums
    }

    /// Each node's diagonal entry, with the `load` on it. A held node solves to zero.
    pub fn rows(
        &self,
        constraints: &[Constraint],
        loads: impl Iterator<Item = f64>,
    ) -> impl Iterator<Item = [f64; 2]> {
        let rows = constraints.iter().zip(&self.diagonal).zip(loads);
        rows.map(
            |((&constraint, &diagonal), load)| {
                if constraint == Constraint::Free { [diagonal, load] } else { [1.0, 0.0] }
            },
        )
    }

    /// Each link's entry in the row of its start, and in that of its end.
    pub fn couplings(&self, constraints: &[Constraint]) -> impl Iterator<Item = [f64; 2]> {
        self.domain.network.links.iter().zip(&self.slopes).map(|(link, slopes)| {
            let is_free =
                link.nodes.iter().all(|&node| constraints[node as usize] == Constraint::Free);
            if is_free { [-slopes[1], -slopes[0]] } else { [0.0; 2] }
        })
    }
}
