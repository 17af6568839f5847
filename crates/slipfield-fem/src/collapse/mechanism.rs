//! One lane's mechanism, with the work that each element and each support does in it.

use slipfield_collapse::YieldSurface;
use slipfield_collapse::envelope::mohr_coulomb::MohrCoulomb;
use slipfield_lanes::Vector;

use super::links::{self, LinkFlow};
use super::{Iterate, Quadrilaterals, by_element};
use crate::Mechanism;
use crate::element::{AtPoints, Element};

impl Quadrilaterals {
    /// The `velocity` is in the mesh's numbering.
    pub(super) fn mechanism(
        &self,
        velocity: Vec<[f32; 2]>,
        dissipation: Vec<f32>,
        links: &[LinkFlow],
    ) -> Mechanism {
        let system = &self.system;
        let states = links::states(system, links, dissipation.iter().sum::<f32>().into());
        // A realisation changes no spacing, so the mean's will do.
        let supports = system.supports.forces(system.loading.external(&system.means[0]), &states);
        Mechanism { supports, ..system.mechanism(velocity, dissipation) }
    }

    /// Each element's rate of work in shear.
    pub(super) fn dissipation<V: Vector>(
        &self,
        Iterate { controls, variables, workspace }: &Iterate<V>,
        lane: usize,
    ) -> Vec<f32> {
        let (contacts, _) = self.split_internal(&variables.internal);
        let mut rates = Vec::with_capacity(self.metrics.len());
        controls.factor.compile(
            #[inline(always)]
            || {
                let controls = *controls;
                for (index, element, metric, trial) in
                    self.elements_with(by_element(&variables.trial))
                {
                    let rate = if self.has_friction || self.has_other_criteria {
                        with_element_surfaces!(
                            workspace,
                            contacts,
                            index,
                            controls,
                            metric,
                            |surfaces| shear_work(element, trial, surfaces)
                        )
                    } else {
                        let surface = MohrCoulomb::<V, false>::new(
                            workspace.strength[index],
                            controls,
                            metric,
                        );
                        shear_work(element, trial, &[surface])
                    };
                    rates.push(rate.lanes()[lane] / metric.shear);
                }
            },
        );
        rates
    }
}

/// The rate of work in shear in one element, times its shear modulus.
#[inline(always)]
fn shear_work<V: Vector, const N: usize>(
    element: &Element,
    trial: &AtPoints<V>,
    surfaces: &[impl YieldSurface<V>; N],
) -> V {
    let mut rate = trial[0][0].splat(0.0);
    for (point, &weight) in element.weights.iter().enumerate() {
        let returned = surfaces[point % N].return_mapping(trial[point]);
        rate = rate.plus(weight, returned.flow_shear * returned.stress_shear);
    }
    rate
}
