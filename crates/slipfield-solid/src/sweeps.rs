//! The two sweeps over the bricks that, with a solve between them, make one iteration. They are those
//! of plane strain, but keep the flow from the first to the second, since it is dearer to find.

use slipfield_collapse::pyramid::{Pyramid, deviator, dot};
use slipfield_collapse::{Readings, Variables};
use slipfield_lanes::Vector;

use crate::brick::{AtPoints, GAUSS_POINTS};
use crate::system::System;

/// What the lanes hold besides the solver's variables. Between the sweeps, the trial stress holds
/// only its admissible part s.
pub struct Workspace<V> {
    /// Each brick's c and tan(phi).
    pub strength: Vec<[V; 2]>,
    /// The flow g.
    pub flow: Vec<AtPoints<V>>,
}

pub type Iterate<V> = slipfield_collapse::Iterate<V, Workspace<V>>;

/// The vectors that the lanes have for each brick, which has about four nodes to itself.
pub const VECTORS_PER_BRICK: usize = 2 + 3 * 6 * GAUSS_POINTS + 3 * 3 * 4;

/// Groups a flat vector of stresses by Gauss point and by brick.
#[inline(always)]
fn by_brick<V>(components: &mut [V]) -> &mut [AtPoints<V>] {
    components.as_chunks_mut().0.as_chunks_mut().0
}

impl System {
    /// Subtracts B' W (s - g + e) from the residual.
    #[inline(always)]
    pub fn first_sweep<V: Vector, const FRICTION: bool>(
        &self,
        Iterate { controls, variables, workspace }: &mut Iterate<V>,
        residual: &mut [[V; 3]],
    ) {
        let controls = *controls;
        let zero = controls.factor.splat(0.0);
        let Variables { trial, elastic_stress, .. } = variables;
        let trial = by_brick(trial);
        let elastic_stress = by_brick(elastic_stress);
        for (index, (brick, metric)) in self.bricks().enumerate() {
            let surface = Pyramid::<V, FRICTION>::new(workspace.strength[index], controls, metric);
            let trials = &mut trial[index];
            let flows = &mut workspace.flow[index];
            let mut opposed = elastic_stress[index];
            for point in 0..GAUSS_POINTS {
                let flow = surface.return_mapping(&trials[point]).flow;
                for k in 0..6 {
                    trials[point][k] = trials[point][k] - flow[k];
                    flows[point][k] = flow[k] * controls.rescale;
                    opposed[point][k] =
                        (flow[k] - opposed[point][k]) * controls.rescale - trials[point][k];
                }
            }
            brick.add_forces(zero, &opposed, residual);
        }
    }

    /// Corrects e, and moves t toward balance.
    #[inline(always)]
    pub fn second_sweep<V: Vector, const FRICTION: bool>(
        &self,
        Iterate { controls, variables, workspace }: &mut Iterate<V>,
        correction: &[[V; 3]],
    ) -> Readings<V> {
        let controls = *controls;
        let zero = controls.factor.splat(0.0);
        let Variables { trial, elastic_stress, .. } = variables;
        let trial = by_brick(trial);
        let elastic_stress = by_brick(elastic_stress);
        let mut readings = Readings::new(zero);

        for (index, (brick, metric)) in self.bricks().enumerate() {
            let surface = Pyramid::<V, FRICTION>::new(workspace.strength[index], controls, metric);
            let mut balanced = brick.strain(zero, correction);
            let trials = &mut trial[index];
            let elastics = &mut elastic_stress[index];
            for point in 0..GAUSS_POINTS {
                for k in 0..6 {
                    let modulus =
                        if k == 0 { metric.shear * metric.bulk_ratio } else { metric.shear };
                    let stress = trials[point][k];
                    let flow = workspace.flow[index][point][k];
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
                let strain = deviator(&elastics[point]);
                let flow = deviator(&returned.flow);
                let resisted = dot(&deviator(&stress), &strain);
                let mut excess = dot(&deviator(&balanced[point]), &strain) - resisted;
                if FRICTION {
                    excess = excess.plus(
                        1.0 / metric.bulk_ratio,
                        (balanced[point][0] - stress[0]) * elastics[point][0],
                    );
                    sums.regularisation_work = sums
                        .regularisation_work
                        .plus(weight, surface.regularisation_work(&returned));
                }
                sums.excess_work = sums.excess_work.plus(weight, excess);
                sums.duality_gap = sums
                    .duality_gap
                    .plus(weight, surface.greatest_work(stress[0], &strain) - resisted);
                sums.work_rate_by_log_factor = sums
                    .work_rate_by_log_factor
                    .plus(weight, surface.work_rate_by_log_factor(&returned));
                sums.squared_flow = sums.squared_flow.plus(weight, dot(&flow, &flow));
            }
            readings.excess_work = readings.excess_work + sums.excess_work;
            readings.duality_gap =
                sums.duality_gap.mul_add(surface.confinement(), readings.duality_gap);
            readings.regularisation_work = readings.regularisation_work + sums.regularisation_work;
            readings.work_rate_by_log_factor =
                readings.work_rate_by_log_factor + sums.work_rate_by_log_factor;
            readings.squared_flow = readings.squared_flow + sums.squared_flow;
        }
        readings
    }

    /// Each brick's integrals of [`Pyramid::flow_integrands`]. The third is its plastic work in shear.
    /// A fourth is only for the curved envelopes of plane strain, and is zero.
    pub fn flow_integrals<V: Vector>(
        &self,
        Iterate { controls, variables, workspace }: &Iterate<V>,
        lane: usize,
    ) -> Vec<[f64; 4]> {
        let controls = *controls;
        let trial: &[AtPoints<V>] = variables.trial.as_chunks().0.as_chunks().0;
        let mut integrals = Vec::with_capacity(trial.len());
        controls.factor.compile(
            #[inline(always)]
            || {
                for (index, (brick, metric)) in self.bricks().enumerate() {
                    let surface =
                        Pyramid::<V, true>::new(workspace.strength[index], controls, metric);
                    let mut sums = [controls.factor.splat(0.0); 4];
                    for (point, trial) in trial[index].iter().enumerate() {
                        let integrands = surface.flow_integrands(&surface.return_mapping(trial));
                        for (sum, integrand) in sums.iter_mut().zip(integrands) {
                            *sum = sum.plus(brick.weight(point) / metric.shear, integrand);
                        }
                    }
                    integrals.push(sums.map(|sum| f64::from(sum.lanes()[lane])));
                }
            },
        );
        integrals
    }
}
