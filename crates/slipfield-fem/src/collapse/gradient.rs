//! The gradient of FS, from the mechanism of collapse.
//!
//! FS is the optimum of a convex program, so only the constraints need be differentiated, with the
//! mechanism u held fixed. With P the plastic work of the soil and the links on u, and f the load,
//!
//! dF = (dP at fixed F - u . df) / (the fall of P with F).

use slipfield_collapse::YieldSurface;
use slipfield_collapse::envelope::{self, DissipationRates, YieldingSoil};
use slipfield_lanes::Vector;

use super::links::LinkFlow;
use super::{Iterate, Quadrilaterals, by_element};
use crate::{Gradient, Soil};

impl Quadrilaterals {
    /// The gradient at this `factor`, with the `velocity` in the mesh's numbering; none if nothing yields.
    pub(super) fn gradient(
        &self,
        soil: &Soil,
        factor: f64,
        integrals: &[[f64; 4]],
        links: &[LinkFlow],
        velocity: &[[f32; 2]],
    ) -> Option<Gradient> {
        let system = &self.system;
        let unit = f64::from(system.stress_unit);
        let cracks = system.loading.cracks_in(soil.water.as_deref());
        let of_element = |(k, &integrals): (usize, &[f64; 4])| {
            let yielding = YieldingSoil {
                factor,
                stress_unit: unit,
                cohesion: soil.cohesion[k].into(),
                tans: [soil.tan_friction[k], self.tan_dilation[k]].map(f64::from),
                parameters: soil.parameters(k).map(f64::from),
                crack_pressure: cracks[k].unwrap_or(0.0).into(),
                cohesion_share: system.share_in_crack(soil, k).into(),
            };
            envelope::of(&system.criteria[k]).dissipation_rates(integrals, &yielding)
        };
        let rates: Vec<DissipationRates> = integrals.iter().enumerate().map(of_element).collect();
        let mut by_factor: f64 = rates.iter().map(|rates| rates.by_factor).sum();
        let mut capacity = Vec::new();
        for (link, flow) in system.supports.links.iter().zip(links) {
            let divisor = if link.is_passive { factor } else { 1.0 };
            by_factor += f64::from(link.is_passive) * flow.work() / factor;
            capacity.push([-flow.slip, flow.slip].map(|slip| slip.max(0.0) / (divisor * unit)));
        }
        if !by_factor.is_normal() {
            return None;
        }

        let work = system.work_rates(soil, velocity);
        let over = |rate: f64| (rate / by_factor) as f32;
        let has_own_forces = soil.water.is_some() || soil.external.is_some();
        let mut gradient = Gradient {
            cohesion: rates.iter().map(|rates| over(rates.by_cohesion)).collect(),
            tan_friction: rates.iter().map(|rates| over(rates.by_tan_friction)).collect(),
            envelope: rates[..soil.envelope.len()]
                .iter()
                .map(|rates| rates.by_parameters.map(over))
                .collect(),
            unit_weight: work.unit_weight.into_iter().map(|rate| over(-rate)).collect(),
            ru: work.ru.into_iter().map(|rate| over(-rate)).collect(),
            force: velocity
                .iter()
                .filter(|_| has_own_forces)
                .map(|parts| parts.map(|part| over(-f64::from(part) / unit)))
                .collect(),
            capacity: capacity.into_iter().map(|rates| rates.map(over)).collect(),
            heads: Vec::new(),
            seismic_direction: soil.seismic_direction,
        };
        system.supports.pull_back(system.loading.external(soil), soil, &mut gradient);
        Some(gradient)
    }

    /// Each element's integrals of its surface's [`YieldSurface::flow_integrands`].
    pub(super) fn flow_integrals<V: Vector>(
        &self,
        Iterate { controls, variables, workspace }: &Iterate<V>,
        lane: usize,
    ) -> Vec<[f64; 4]> {
        let (contacts, _) = self.split_internal(&variables.internal);
        let mut integrals = Vec::with_capacity(self.metrics.len());
        controls.factor.compile(
            #[inline(always)]
            || {
                let controls = *controls;
                for (index, element, metric, trial) in
                    self.elements_with(by_element(&variables.trial))
                {
                    let mut sums = [controls.factor.splat(0.0); 4];
                    with_element_surfaces!(
                        workspace,
                        contacts,
                        index,
                        controls,
                        metric,
                        |surfaces| {
                            for (point, weight) in element.weights.iter().enumerate() {
                                let surface = &surfaces[point % surfaces.len()];
                                let integrands =
                                    surface.flow_integrands(&surface.return_mapping(trial[point]));
                                for (sum, integrand) in sums.iter_mut().zip(integrands) {
                                    *sum = sum.plus(weight / metric.shear, integrand);
                                }
                            }
                        }
                    );
                    integrals.push(sums.map(|sum| f64::from(sum.lanes()[lane])));
                }
            },
        );
        integrals
    }
}
