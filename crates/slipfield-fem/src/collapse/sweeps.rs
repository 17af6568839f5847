//! The two sweeps over the elements that, with a solve between them, make one iteration.
//!
//! Unless `MIXED`, every element is known to be Mohr-Coulomb soil. Unless `FRICTION`, none has any.

use slipfield_collapse::envelope::mohr_coulomb::MohrCoulomb;
use slipfield_collapse::{Controls, Metric, Readings, Variables, YieldSurface};
use slipfield_lanes::Vector;

use super::{Iterate, Quadrilaterals, by_element};
use crate::element::{AtPoints, Element, GAUSS_POINTS};

impl Quadrilaterals {
    /// Subtracts B' W (s - g + e) from the residual.
    pub(super) fn first_sweep<V: Vector, const MIXED: bool, const FRICTION: bool>(
        &self,
        Iterate { controls, variables, workspace }: &Iterate<V>,
        residual: &mut [[V; 2]],
    ) {
        controls.factor.compile(
            #[inline(always)]
            || {
                let controls = *controls;
                let (contacts, forces) = self.split_internal(&variables.internal);
                let stresses =
                    by_element(&variables.trial).iter().zip(by_element(&variables.elastic_stress));
                for (index, element, metric, (trial, elastic)) in self.elements_with(stresses) {
                    let opposed = if MIXED {
                        with_element_surfaces!(
                            workspace,
                            contacts,
                            index,
                            controls,
                            metric,
                            |surfaces| opposed(trial, elastic, surfaces, controls)
                        )
                    } else {
                        let surface = MohrCoulomb::<V, FRICTION>::new(
                            workspace.strength[index],
                            controls,
                            metric,
                        );
                        opposed(trial, elastic, &[surface], controls)
                    };
                    element.add_forces(opposed, residual);
                }
                self.subtract_link_forces(&workspace.capacity, forces, controls, residual);
            },
        );
    }

    /// Corrects e, and moves t toward balance.
    pub(super) fn second_sweep<V: Vector, const MIXED: bool, const FRICTION: bool>(
        &self,
        Iterate { controls, variables, workspace }: &mut Iterate<V>,
        correction: &[[V; 2]],
    ) -> Readings<V> {
        controls.factor.compile(
            #[inline(always)]
            || {
                let controls = *controls;
                let Variables { trial, elastic_stress, internal, .. } = variables;
                let (contacts, forces) = internal.split_at_mut(self.contact_count());
                let contacts = contacts.as_chunks_mut::<GAUSS_POINTS>().0;
                let trials = trial.as_chunks_mut().0.as_chunks_mut().0.iter_mut();
                let stresses = trials.zip(elastic_stress.as_chunks_mut().0.as_chunks_mut().0);
                let mut readings = Readings::new(controls.factor.splat(0.0));
                for (index, element, metric, (trial, elastic)) in self.elements_with(stresses) {
                    let state = ElementState { element, metric, trial, elastic };
                    let next_contacts = if MIXED {
                        with_element_surfaces!(
                            workspace,
                            contacts,
                            index,
                            controls,
                            metric,
                            |surfaces| state.advance::<FRICTION, _, _>(
                                surfaces,
                                controls,
                                correction,
                                &mut readings,
                            )
                        )
                    } else {
                        let surface = MohrCoulomb::<V, FRICTION>::new(
                            workspace.strength[index],
                            controls,
                            metric,
                        );
                        state.advance::<FRICTION, _, _>(
                            &[surface],
                            controls,
                            correction,
                            &mut readings,
                        )
                    };
                    if let Some(next) = next_contacts {
                        contacts[index] = next;
                    }
                }
                let forces = forces.as_chunks_mut().0;
                self.advance_links(
                    &workspace.capacity,
                    forces,
                    controls,
                    correction,
                    &mut readings,
                );
                readings
            },
        )
    }
}

/// The stress g - e - s in one element.
#[inline(always)]
fn opposed<V: Vector, S: YieldSurface<V>, const N: usize>(
    trial: &AtPoints<V>,
    elastic_stress: &AtPoints<V>,
    surfaces: &[S; N],
    controls: Controls<V>,
) -> AtPoints<V> {
    let mut opposed = *trial;
    for (point, (stress, elastic)) in opposed.iter_mut().zip(elastic_stress).enumerate() {
        let returned = surfaces[point % N].return_mapping(*stress);
        for k in 0..3 {
            let lag = if S::flows(k) { elastic[k] - returned.flow[k] } else { elastic[k] };
            stress[k] = lag.mul_add(controls.rescale, returned.stress[k]).times(-1.0);
        }
    }
    opposed
}

/// One element, with its t and e.
struct ElementState<'a, V> {
    element: &'a Element,
    metric: &'a Metric,
    trial: &'a mut AtPoints<V>,
    elastic: &'a mut AtPoints<V>,
}

impl<V: Vector> ElementState<'_, V> {
    /// Does the element's part of the second sweep, and gives its next contacts if its envelope is curved.
    #[inline(always)]
    fn advance<const FRICTION: bool, S: YieldSurface<V>, const N: usize>(
        self,
        surfaces: &[S; N],
        controls: Controls<V>,
        correction: &[[V; 2]],
        readings: &mut Readings<V>,
    ) -> Option<[V; GAUSS_POINTS]> {
        let Self { element, metric, trial: trials, elastic: elastics } = self;
        let zero = controls.factor.splat(0.0);
        let moduli = [metric.shear * metric.bulk_ratio, metric.shear, metric.shear];
        let mut balanced = element.strain(zero, correction);
        for point in 0..GAUSS_POINTS {
            let trial = &mut trials[point];
            let elastic = &mut elastics[point];
            let balanced = &mut balanced[point];
            let returned = surfaces[point % N].return_mapping(*trial);
            for k in 0..3 {
                elastic[k] = (elastic[k] * controls.rescale).plus(moduli[k], balanced[k]);
                let mut lag = elastic[k];
                let mut rescaled = returned.stress[k];
                if S::flows(k) {
                    lag = returned.flow[k].mul_add(controls.rescale.times(-1.0), lag);
                    rescaled = returned.flow[k].mul_add(controls.rescale, rescaled);
                }
                balanced[k] = returned.stress[k] + lag;
                trial[k] = rescaled.plus(controls.relaxation, lag);
            }
        }
        let inverse_bulk_ratio = 1.0 / metric.bulk_ratio;
        let shear_compliance = 1.0 / metric.shear;
        let mut contacts = [zero; GAUSS_POINTS];
        for point in 0..GAUSS_POINTS {
            let surface = &surfaces[point % N];
            let weight = element.weights[point] * shear_compliance;
            let returned = surface.return_mapping(trials[point]);
            readings.add::<_, FRICTION>(
                surface,
                &returned,
                [elastics[point], balanced[point]],
                weight,
                inverse_bulk_ratio,
                controls.shear_headroom,
            );
            contacts[point] = surface.next_contact(&returned);
        }
        if S::HAS_CONTACT { Some(contacts) } else { None }
    }
}
