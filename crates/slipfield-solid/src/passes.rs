//! The two sweeps over the bricks that, with a solve between them, make one iteration. They are those
//! of plane strain, but keep the flow from the first to the second, since it is dearer to find.

use slipfield_fem::splitting::{Controls, Readings};
use slipfield_lanes::Vector;

use crate::brick::{AtPoints, GAUSS_POINTS};
use crate::principal::dot;
use crate::system::System;
use crate::yield_surface::{YieldSurface, deviator};

/// The state of every lane.
pub struct Iterate<V> {
    /// Each brick's c and tan(phi).
    pub strength: Vec<[V; 2]>,
    /// The nodal forces f.
    pub load: Vec<[V; 3]>,
    /// The trial stress t = s + g. Between the sweeps it holds the admissible stress s.
    pub trial: Vec<AtPoints<V>>,
    /// The stress e = D B u that the velocity would cause in elastic soil.
    pub elastic_stress: Vec<AtPoints<V>>,
    /// The nodal velocity u, which tends to the mechanism of collapse.
    pub velocity: Vec<[V; 3]>,
    /// The flow g.
    flow: Vec<AtPoints<V>>,
    /// The force out of balance, and after the solve the correction to u.
    correction: Vec<[V; 3]>,
}

/// The vectors that an [`Iterate`] has for each brick, which has about four nodes to itself.
pub const VECTORS_PER_BRICK: usize = 2 + 3 * 6 * GAUSS_POINTS + 3 * 3 * 4;

impl<V: Vector> Iterate<V> {
    pub fn new(zero: V, system: &System) -> Self {
        let at_points = vec![[[zero; 6]; GAUSS_POINTS]; system.mesh.count()];
        let at_nodes = vec![[zero; 3]; system.free_nodes + 1];
        Self {
            strength: vec![[zero; 2]; system.mesh.count()],
            load: at_nodes.clone(),
            trial: at_points.clone(),
            elastic_stress: at_points.clone(),
            velocity: at_nodes.clone(),
            flow: at_points,
            correction: at_nodes,
        }
    }

    pub fn iterate(&mut self, system: &System, controls: Controls<V>) -> Readings<V> {
        if system.has_friction {
            self.iterate_with::<true>(system, controls)
        } else {
            self.iterate_with::<false>(system, controls)
        }
    }

    fn iterate_with<const FRICTION: bool>(
        &mut self,
        system: &System,
        controls: Controls<V>,
    ) -> Readings<V> {
        let zero = controls.factor.splat(0.0);
        zero.compile(
            #[inline(always)]
            || self.find_imbalance::<FRICTION>(system, controls),
        );
        system.factor.solve(zero, &mut self.correction[..system.free_nodes]);
        self.correction[system.free_nodes] = [zero; 3];
        zero.compile(
            #[inline(always)]
            || self.advance::<FRICTION>(system, controls),
        )
    }

    /// f - B' W (s - g + e).
    #[inline(always)]
    fn find_imbalance<const FRICTION: bool>(&mut self, system: &System, controls: Controls<V>) {
        let zero = controls.factor.splat(0.0);
        self.correction.copy_from_slice(&self.load);
        for (index, (brick, metric)) in system.bricks().enumerate() {
            let surface = YieldSurface::<V, FRICTION>::new(self.strength[index], controls, metric);
            let (trials, flows) = (&mut self.trial[index], &mut self.flow[index]);
            let mut opposed = self.elastic_stress[index];
            for point in 0..GAUSS_POINTS {
                let flow = surface.return_mapping(&trials[point]).flow;
                for k in 0..6 {
                    trials[point][k] = trials[point][k] - flow[k];
                    flows[point][k] = flow[k] * controls.rescale;
                    opposed[point][k] =
                        (flow[k] - opposed[point][k]) * controls.rescale - trials[point][k];
                }
            }
            brick.add_forces(zero, &opposed, &mut self.correction);
        }
    }

    /// Corrects u and e, and moves t toward balance.
    #[inline(always)]
    fn advance<const FRICTION: bool>(
        &mut self,
        system: &System,
        controls: Controls<V>,
    ) -> Readings<V> {
        let zero = controls.factor.splat(0.0);
        for (velocity, &correction) in
            self.velocity.as_flattened_mut().iter_mut().zip(self.correction.as_flattened())
        {
            *velocity = velocity.mul_add(controls.rescale, correction);
        }
        let mut readings = Readings::new(zero);

        for (index, (brick, metric)) in system.bricks().enumerate() {
            let surface = YieldSurface::<V, FRICTION>::new(self.strength[index], controls, metric);
            let mut balanced = brick.strain(zero, &self.correction);
            let (trials, elastics) = (&mut self.trial[index], &mut self.elastic_stress[index]);
            for point in 0..GAUSS_POINTS {
                for k in 0..6 {
                    let modulus =
                        if k == 0 { metric.shear * metric.bulk_ratio } else { metric.shear };
                    let (stress, flow) = (trials[point][k], self.flow[index][point][k]);
                    let elastic =
                        (elastics[point][k] * controls.rescale).plus(modulus, balanced[point][k]);
                    elastics[point][k] = elastic;
                    balanced[point][k] = stress + (elastic - flow);
                    trials[point][k] = (stress + flow).plus(controls.relaxation, elastic - flow);
                }
            }
            for stress in &balanced {
                readings.squared_bound = readings.squared_bound.min(surface.squared_safety(stress));
            }
            // A sum over every Gauss point of a large mesh would lose its last digits in `f32`.
            let mut sums = Readings::new(zero);
            for point in 0..GAUSS_POINTS {
                let weight = brick.weight(point) / metric.shear;
                let returned = surface.return_mapping(&trials[point]);
                let mut stress = trials[point];
                for (part, flow) in stress.iter_mut().zip(returned.flow) {
                    *part = *part - flow;
                }
                let (strain, flow) = (deviator(&elastics[point]), deviator(&returned.flow));
                let resisted = dot(&deviator(&stress), &strain);
                let mut excess = dot(&deviator(&balanced[point]), &strain) - resisted;
                if FRICTION {
                    excess = excess.plus(
                        1.0 / metric.bulk_ratio,
                        (balanced[point][0] - stress[0]) * elastics[point][0],
                    );
                    sums.regularised =
                        sums.regularised.plus(weight, surface.regularised_work(&returned));
                }
                sums.excess_work = sums.excess_work.plus(weight, excess);
                sums.duality_gap = sums
                    .duality_gap
                    .plus(weight, surface.greatest_work(stress[0], &strain) - resisted);
                sums.weakening = sums.weakening.plus(weight, surface.weakening(&returned));
                sums.squared_flow = sums.squared_flow.plus(weight, dot(&flow, &flow));
            }
            readings.excess_work = readings.excess_work + sums.excess_work;
            readings.duality_gap =
                sums.duality_gap.mul_add(surface.confinement(), readings.duality_gap);
            readings.regularised = readings.regularised + sums.regularised;
            readings.weakening = readings.weakening + sums.weakening;
            readings.squared_flow = readings.squared_flow + sums.squared_flow;
        }
        readings
    }

    /// Each brick's integrals of [`YieldSurface::flow_integrands`]. The third is its plastic work in shear.
    /// A fourth is only for the curved envelopes of plane strain, and is zero.
    pub fn flows(&self, system: &System, controls: Controls<V>, lane: usize) -> Vec<[f64; 4]> {
        let mut flows = Vec::with_capacity(self.trial.len());
        controls.factor.compile(
            #[inline(always)]
            || {
                for (index, (brick, metric)) in system.bricks().enumerate() {
                    let surface =
                        YieldSurface::<V, true>::new(self.strength[index], controls, metric);
                    let mut sums = [controls.factor.splat(0.0); 4];
                    for (point, trial) in self.trial[index].iter().enumerate() {
                        let integrands = surface.flow_integrands(&surface.return_mapping(trial));
                        for (sum, integrand) in sums.iter_mut().zip(integrands) {
                            *sum = sum.plus(brick.weight(point) / metric.shear, integrand);
                        }
                    }
                    flows.push(sums.map(|sum| f64::from(sum.lanes()[lane])));
                }
            },
        );
        flows
    }
}
