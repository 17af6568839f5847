//! The gradient of FS, from the mechanism of collapse.
//!
//! FS is the optimum of a convex program, so only the constraints need be differentiated, with the
//! mechanism held fixed. The yield condition is tau S + p tan(phi) <= c, where S is the secant of the
//! reduced angle times F. With lambda its plastic multiplier, and u the velocity,
//!
//! dF integral(lambda tau dS/dF) = integral(lambda (dc - (p + tau dS/dtan) dtan)) - u . df.
//!
//! A curve counts by its tangent, and a link as a stress does.

use slipfield_lanes::{Vector, get_lane};
use slipfield_slope::Point;

use super::controls::Controls;
use super::criteria::on_surfaces;
use super::operator::Operator;
use super::passes::Iterate;
use super::surface::Surface;
use crate::system::System;
use crate::{Criterion, Gradient, Soil};

/// For the derivatives of S, as a share of F.
const STEP: f64 = 1e-5;

/// How fast one element's plastic work falls with F, and rises with each of its values.
#[derive(Default)]
struct Rates {
    weakening: f64,
    cohesion: f64,
    tan_friction: f64,
    envelope: [f64; 3],
}

/// None if nothing yields, so that there is no mechanism.
pub fn of_lane<V: Vector>(
    state: &Iterate<V>,
    system: &System,
    operator: &Operator,
    controls: Controls<V>,
    (lane, soil): (usize, &Soil),
) -> Option<Gradient> {
    let (factor, unit) = (f64::from(controls.factor.lanes()[lane]), f64::from(system.stress_unit));
    let cracks = system.loading.cracks_in(soil.water.as_deref());
    let of_element = |(k, flow): (usize, [f64; 4])| match system.criterion(k) {
        Criterion::MohrCoulomb => {
            let tans = [soil.tan_friction[k], operator.metrics[k].tan_dilation].map(f64::from);
            let mut rates = of_line(flow, tans, factor, unit);
            rates.tan_friction += f64::from(cracks[k].unwrap_or(0.0)) * rates.cohesion;
            let share = f64::from(system.share_in_crack(soil, k));
            rates.envelope[0] =
                f64::from(share < 1.0) * rates.cohesion * f64::from(soil.cohesion[k]);
            Rates { cohesion: share * rates.cohesion, ..rates }
        }
        Criterion::Curved(_) => {
            let [weakening, by_scale, by_exponent, by_offset] = flow;
            let envelope = [
                by_scale / f64::from(soil.envelope[k][0]),
                by_exponent + by_scale * unit.ln(),
                by_offset / unit,
            ];
            Rates { weakening, cohesion: envelope[2], envelope, ..Rates::default() }
        }
        Criterion::Anisotropic => {
            let [cohesion, ratio] = [soil.cohesion[k], soil.envelope[k][0]].map(f64::from);
            let [compression, extension] =
                [1.0, -1.0].map(|sign| (flow[0] + sign * flow[1]) / (2.0 * factor * unit));
            let by_cohesion = compression + ratio * extension;
            Rates {
                weakening: cohesion * by_cohesion / factor,
                cohesion: by_cohesion,
                envelope: [cohesion * extension, 0.0, 0.0],
                ..Rates::default()
            }
        }
        Criterion::Rigid | Criterion::Fluid => Rates::default(),
    };
    let rates: Vec<Rates> = flows(state, system, operator, controls, lane)
        .into_iter()
        .enumerate()
        .map(of_element)
        .collect();
    let mut weakening: f64 = rates.iter().map(|rates| rates.weakening).sum();
    let links = state.links.of_lane(system, &operator.springs, controls, lane);
    let mut capacity = Vec::new();
    for (link, [force, slip, _]) in system.supports.links.iter().zip(links) {
        let divisor = if link.is_passive { factor } else { 1.0 };
        weakening += f64::from(link.is_passive) * (force * slip).max(0.0) / factor;
        capacity.push([-slip, slip].map(|slip| slip.max(0.0) / (divisor * unit)));
    }
    if !weakening.is_normal() {
        return None;
    }

    let velocity = get_lane(state.velocity.as_flattened(), lane);
    let work = system.work_rates(soil, velocity.as_chunks().0);
    let over = |rate: f64| (rate / weakening) as f32;
    let moved = system.in_mesh_order(velocity.as_chunks().0).into_iter();
    let has_own_forces = soil.water.is_some() || soil.external.is_some();
    let mut gradient = Gradient {
        cohesion: rates.iter().map(|rates| over(rates.cohesion)).collect(),
        tan_friction: rates.iter().map(|rates| over(rates.tan_friction)).collect(),
        envelope: rates[..soil.envelope.len()]
            .iter()
            .map(|rates| rates.envelope.map(over))
            .collect(),
        unit_weight: work.unit_weight.into_iter().map(|rate| over(-rate)).collect(),
        ru: work.ru.into_iter().map(|rate| over(-rate)).collect(),
        force: moved
            .filter(|_| has_own_forces)
            .map(|parts| parts.map(|part| over(-f64::from(part) / unit)))
            .collect(),
        capacity: capacity.into_iter().map(|rates| rates.map(over)).collect(),
        heads: Vec::new(),
        face: soil.face,
    };
    system.supports.pull_back(system.loading.external(soil), soil, &mut gradient);
    Some(gradient)
}

/// For one slab of a solid, which is all Mohr-Coulomb soil. `flows` are each brick's integrals of
/// [`Surface::flow_integrands`], at this `factor`.
impl System {
    /// How fast the slab's plastic work falls with F.
    pub fn weakening(&self, soil: &Soil, flows: &[[f64; 4]], factor: f64) -> f64 {
        self.rates(soil, flows, factor).map(|rates| rates.weakening).sum()
    }

    /// `velocity` is that on which the section's nodal forces do their work, and `by_pressure` the work that a
    /// unit of pore pressure does along the slope. These and the `flows` are over the whole solid's weakening.
    pub fn gradient(
        &self,
        soil: &Soil,
        flows: &[[f64; 4]],
        factor: f64,
        velocity: &[Point],
        by_pressure: &[[f64; 4]],
    ) -> Gradient {
        let falling = |work: f64| (-work / f64::from(self.stress_unit)) as f32;
        let work = self.loading.work_rates(&self.mesh_elements, soil, velocity, by_pressure);
        let (cohesion, tan_friction) = self
            .rates(soil, flows, factor)
            .map(|rates| (rates.cohesion as f32, rates.tan_friction as f32))
            .unzip();
        Gradient {
            cohesion,
            tan_friction,
            unit_weight: work.unit_weight.into_iter().map(falling).collect(),
            ru: work.ru.into_iter().map(falling).collect(),
            force: velocity.iter().map(|parts| parts.map(falling)).collect(),
            envelope: Vec::new(),
            capacity: Vec::new(),
            heads: Vec::new(),
            face: soil.face,
        }
    }

    fn rates(&self, soil: &Soil, flows: &[[f64; 4]], factor: f64) -> impl Iterator<Item = Rates> {
        flows.iter().zip(&soil.tan_friction).zip(&self.materials).map(
            move |((&flow, &tan), material)| {
                of_line(
                    flow,
                    [tan, material.tan_dilation].map(f64::from),
                    factor,
                    self.stress_unit.into(),
                )
            },
        )
    }
}

/// For Mohr-Coulomb soil with these tangents of friction and dilation.
fn of_line(
    [rate, on_mean, on_shear, _]: [f64; 4],
    [tan, tan_dilation]: [f64; 2],
    factor: f64,
    unit: f64,
) -> Rates {
    let secant = |tan: f64, factor: f64| scaled_secant(tan, tan_dilation, factor);
    let (here, step) = (secant(tan, factor), STEP * factor);
    let by_factor = (secant(tan, factor + step) - here) / step;
    let by_tan = (secant(tan + step, factor) - here) / step;
    Rates {
        weakening: on_shear * by_factor / here,
        cohesion: rate / here / unit,
        tan_friction: -(on_mean + on_shear * by_tan) / here,
        envelope: [0.0; 3],
    }
}

/// S, with Davis's larger factor where the soil dilates less than its friction.
fn scaled_secant(tan: f64, tan_dilation: f64, factor: f64) -> f64 {
    let dilation = tan.min(tan_dilation);
    let larger = (tan.hypot(factor) * dilation.hypot(factor) - tan * dilation) / factor;
    tan.hypot(larger)
}

/// Each element's integrals of its surface's [`Surface::flow_integrands`].
fn flows<V: Vector>(
    state: &Iterate<V>,
    system: &System,
    operator: &Operator,
    controls: Controls<V>,
    lane: usize,
) -> Vec<[f64; 4]> {
    let mut flows = Vec::with_capacity(system.elements.len());
    controls.factor.compile(
        #[inline(always)]
        || {
            for (index, metric) in operator.metrics.iter().enumerate() {
                let mut sums = [controls.factor.splat(0.0); 4];
                on_surfaces!(state, index, controls, metric, |surfaces| {
                    for (point, weight) in system.elements[index].weights.iter().enumerate() {
                        let surface = &surfaces[point % surfaces.len()];
                        let integrands = surface
                            .flow_integrands(&surface.return_mapping(state.trial[index][point]));
                        for (sum, integrand) in sums.iter_mut().zip(integrands) {
                            *sum = sum.plus(weight / metric.shear, integrand);
                        }
                    }
                });
                flows.push(sums.map(|sum| f64::from(sum.lanes()[lane])));
            }
        },
    );
    flows
}
