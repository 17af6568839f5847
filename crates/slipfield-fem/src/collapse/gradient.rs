//! The gradient of FS, from the mechanism of collapse.
//!
//! FS is the optimum of a convex program, so only the constraints need be differentiated, with the
//! mechanism held fixed. The yield condition is tau S + p tan(phi) <= c, where S is the secant of the
//! reduced angle times F. With lambda its plastic multiplier, and u the velocity,
//!
//! dF integral(lambda tau dS/dF) = integral(lambda (dc - (p + tau dS/dtan) dtan)) - u . df.

use super::controls::Controls;
use super::operator::Operator;
use super::passes::Iterate;
use super::yield_surface::YieldSurface;
use crate::system::System;
use crate::{Gradient, Soil};
use slipfield_lanes::{Vector, get_lane};

/// For the derivatives of S, as a share of F.
const STEP: f64 = 1e-5;

/// One element's integrals of the rate of plastic shear: alone, times p, and times tau.
struct Flow {
    rate: f64,
    on_mean: f64,
    on_shear: f64,
}

/// None if nothing yields, so that there is no mechanism.
pub fn of_lane<V: Vector>(
    state: &Iterate<V>,
    system: &System,
    operator: &Operator,
    controls: Controls<V>,
    (lane, soil): (usize, &Soil),
) -> Option<Gradient> {
    let factor = f64::from(controls.factor.lanes()[lane]);
    let (mut cohesion, mut tan_friction, mut weakening) = (Vec::new(), Vec::new(), 0.0);
    let cracks = system.loading.cracks_in(soil.water.as_deref());
    for (element, flow) in flows(state, system, operator, controls, lane).into_iter().enumerate() {
        let tan_dilation = f64::from(operator.metrics[element].tan_dilation);
        let secant = |tan: f64, factor: f64| scaled_secant(tan, tan_dilation, factor);
        let (tan, step) = (f64::from(soil.tan_friction[element]), STEP * factor);
        let here = secant(tan, factor);
        let by_factor = (secant(tan, factor + step) - here) / step;
        let by_tan = (secant(tan + step, factor) - here) / step;
        let by_cohesion = flow.rate / here / f64::from(system.stress_unit);
        let crack_pressure = f64::from(cracks[element].unwrap_or(0.0));
        weakening += flow.on_shear * by_factor / here;
        cohesion.push(by_cohesion);
        tan_friction
            .push(crack_pressure * by_cohesion - (flow.on_mean + flow.on_shear * by_tan) / here);
    }
    let velocity = get_lane(state.velocity.as_flattened(), lane);
    let work = system.work_rates(soil, velocity.as_chunks().0);
    let over = |rates: Vec<f64>, divisor: f64| {
        rates.into_iter().map(|rate| (rate / divisor) as f32).collect()
    };
    let by_force = |_| {
        let scale = (-1.0 / (weakening * f64::from(system.stress_unit))) as f32;
        system
            .in_mesh_order(velocity.as_chunks().0)
            .into_iter()
            .map(|parts| parts.map(|part| part * scale))
            .collect()
    };
    weakening.is_normal().then(|| Gradient {
        cohesion: over(cohesion, weakening),
        tan_friction: over(tan_friction, weakening),
        unit_weight: over(work.unit_weight, -weakening),
        ru: over(work.ru, -weakening),
        force: soil.water.as_ref().map_or(Vec::new(), by_force),
    })
}

/// S, with Davis's larger factor where the soil dilates less than its friction.
fn scaled_secant(tan: f64, tan_dilation: f64, factor: f64) -> f64 {
    let dilation = tan.min(tan_dilation);
    let larger = (tan.hypot(factor) * dilation.hypot(factor) - tan * dilation) / factor;
    tan.hypot(larger)
}

fn flows<V: Vector>(
    state: &Iterate<V>,
    system: &System,
    operator: &Operator,
    controls: Controls<V>,
    lane: usize,
) -> Vec<Flow> {
    let mut flows = Vec::with_capacity(system.elements.len());
    controls.factor.compile(
        #[inline(always)]
        || {
            for (index, metric) in operator.metrics.iter().enumerate() {
                let surface = YieldSurface::<V, true>::new(state.strength[index], controls, metric);
                let mut sums = [controls.factor.splat(0.0); 3];
                for (&trial, &weight) in
                    state.trial[index].iter().zip(&system.elements[index].weights)
                {
                    let returned = surface.return_mapping(trial);
                    let rate = surface.plastic_multiplier(&returned).times(weight / metric.shear);
                    sums[0] = sums[0] + rate;
                    sums[1] = rate.mul_add(returned.stress[0], sums[1]);
                    sums[2] = rate.mul_add(returned.stress_shear, sums[2]);
                }
                let [rate, on_mean, on_shear] = sums.map(|sum| f64::from(sum.lanes()[lane]));
                flows.push(Flow { rate, on_mean, on_shear });
            }
        },
    );
    flows
}
