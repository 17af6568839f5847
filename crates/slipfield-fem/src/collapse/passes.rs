//! The two sweeps over the elements that, with a solve between them, make one iteration.
//!
//! The trial stress t splits into an admissible stress s and a flow g. With e = D B u, the stress
//! s - g + e is made to balance the load by correcting u. Solving for the correction, not for u,
//! keeps the rounding of the `f32` factor out of that balance, and so out of the lower bound.

use super::controls::Controls;
use super::criteria::on_surfaces;
use super::links::LinkIterate;
use super::metric::Metric;
use super::operator::Operator;
use super::readings::Readings;
use super::surface::Surface;
use super::yield_surface::YieldSurface;
use crate::Criterion;
use crate::element::{AtPoints, Element, GAUSS_POINTS};
use crate::system::System;
use slipfield_lanes::{Vector, set_lane_of_each};

/// The state of every lane.
#[derive(Clone)]
pub struct Iterate<V> {
    /// Each element's c and tan(phi).
    pub strength: Vec<[V; 2]>,
    /// The values of its envelope, and where each Gauss point's tangent touches a curve. Both are empty if no element has one.
    pub envelope: Vec<[V; 3]>,
    pub contacts: Vec<[V; GAUSS_POINTS]>,
    pub links: LinkIterate<V>,
    /// The nodal forces f.
    load: Vec<[V; 2]>,
    /// The trial stress t = s + g, which the return mapping splits into its two parts.
    pub trial: Vec<AtPoints<V>>,
    /// The stress e = D B u that the velocity would cause in elastic soil.
    pub elastic_stress: Vec<AtPoints<V>>,
    /// The nodal velocity u, which tends to the mechanism of collapse.
    pub velocity: Vec<[V; 2]>,
    /// The load between iterations, then the force out of balance, and after the solve the correction to u.
    correction: Vec<[V; 2]>,
    /// Whether the load has changed since the last iteration.
    has_new_load: bool,
}

impl<V: Vector> Iterate<V> {
    pub fn new(zero: V, system: &System) -> Self {
        let (elements, nodes) = (system.elements.len(), system.node_count());
        let with_envelopes = system.means[0].envelope.len();
        Self {
            strength: vec![[zero; 2]; elements],
            envelope: vec![[zero.splat(1.0); 3]; with_envelopes],
            contacts: vec![[zero; GAUSS_POINTS]; with_envelopes],
            links: LinkIterate::new(zero, system),
            load: vec![[zero; 2]; nodes],
            trial: vec![[[zero; 3]; GAUSS_POINTS]; elements],
            elastic_stress: vec![[[zero; 3]; GAUSS_POINTS]; elements],
            velocity: vec![[zero; 2]; nodes],
            correction: vec![[zero; 2]; nodes],
            has_new_load: false,
        }
    }

    pub fn set_load(&mut self, lane: usize, forces: Vec<[f32; 2]>) {
        set_lane_of_each(&mut self.load, lane, forces.into_iter());
        self.has_new_load = true;
    }

    pub fn iterate(
        &mut self,
        system: &System,
        operator: &Operator,
        controls: Controls<V>,
    ) -> Readings<V> {
        match (operator.has_other_criteria, operator.has_friction) {
            (true, _) => self.iterate_with::<true, true>(system, operator, controls),
            (false, true) => self.iterate_with::<false, true>(system, operator, controls),
            (false, false) => self.iterate_with::<false, false>(system, operator, controls),
        }
    }

    /// Unless `MIXED`, every element is known to be Mohr-Coulomb soil.
    fn iterate_with<const MIXED: bool, const FRICTION: bool>(
        &mut self,
        system: &System,
        operator: &Operator,
        controls: Controls<V>,
    ) -> Readings<V> {
        let zero = controls.factor.splat(0.0);
        zero.compile(
            #[inline(always)]
            || self.find_imbalance::<MIXED, FRICTION>(system, operator, controls),
        );
        operator.factor.solve(zero, &mut self.correction);
        zero.compile(
            #[inline(always)]
            || self.advance::<MIXED, FRICTION>(system, operator, controls),
        )
    }

    /// f - B' W (s - g + e).
    #[inline(always)]
    fn find_imbalance<const MIXED: bool, const FRICTION: bool>(
        &mut self,
        system: &System,
        operator: &Operator,
        controls: Controls<V>,
    ) {
        if std::mem::take(&mut self.has_new_load) {
            self.correction.copy_from_slice(&self.load);
        }
        for (index, (element, metric)) in system.elements.iter().zip(&operator.metrics).enumerate()
        {
            let opposed = if MIXED {
                on_surfaces!(self, index, controls, metric, |surfaces| self
                    .opposed(index, surfaces, controls))
            } else {
                self.opposed(
                    index,
                    &[YieldSurface::<V, FRICTION>::new(self.strength[index], controls, metric)],
                    controls,
                )
            };
            element.add_forces(opposed, &mut self.correction);
        }
        self.links.add_imbalance(system, &operator.springs, controls, &mut self.correction);
    }

    /// g - e - s in one element.
    #[inline(always)]
    fn opposed<S: Surface<V>, const N: usize>(
        &self,
        index: usize,
        surfaces: &[S; N],
        controls: Controls<V>,
    ) -> AtPoints<V> {
        let mut opposed = self.trial[index];
        for (point, (stress, elastic)) in
            opposed.iter_mut().zip(&self.elastic_stress[index]).enumerate()
        {
            let returned = surfaces[point % N].return_mapping(*stress);
            for k in 0..3 {
                let lag = if S::flows(k) { elastic[k] - returned.flow[k] } else { elastic[k] };
                stress[k] = lag.mul_add(controls.rescale, returned.stress[k]).times(-1.0);
            }
        }
        opposed
    }

    /// Corrects u and e, and moves t toward balance.
    #[inline(always)]
    fn advance<const MIXED: bool, const FRICTION: bool>(
        &mut self,
        system: &System,
        operator: &Operator,
        controls: Controls<V>,
    ) -> Readings<V> {
        let zero = controls.factor.splat(0.0);
        let mut readings = Readings::new(zero);
        for (index, (element, metric)) in system.elements.iter().zip(&operator.metrics).enumerate()
        {
            let place = (index, element, metric);
            if MIXED {
                let contacts = on_surfaces!(self, index, controls, metric, |surfaces| self
                    .advance_element::<FRICTION, _, _>(place, surfaces, controls, &mut readings));
                if let Criterion::Curved(_) = metric.criterion {
                    self.contacts[index] = contacts;
                }
            } else {
                let surface =
                    YieldSurface::<V, FRICTION>::new(self.strength[index], controls, metric);
                self.advance_element::<FRICTION, _, _>(place, &[surface], controls, &mut readings);
            }
        }
        self.links.advance(system, &operator.springs, controls, &self.correction, &mut readings);
        self.correct_velocity(controls.rescale);
        readings
    }

    /// The load is put back in the same sweep, while the correction is at hand.
    #[inline(always)]
    fn correct_velocity(&mut self, rescale: V) {
        let corrections =
            self.correction.as_flattened_mut().iter_mut().zip(self.load.as_flattened());
        for (velocity, (correction, &load)) in
            self.velocity.as_flattened_mut().iter_mut().zip(corrections)
        {
            *velocity = velocity.mul_add(rescale, *correction);
            *correction = load;
        }
    }

    /// Gives the next contacts, if its envelope is curved.
    #[inline(always)]
    fn advance_element<const FRICTION: bool, S: Surface<V>, const N: usize>(
        &mut self,
        (index, element, metric): (usize, &Element, &Metric),
        surfaces: &[S; N],
        controls: Controls<V>,
        readings: &mut Readings<V>,
    ) -> [V; GAUSS_POINTS] {
        let zero = controls.factor.splat(0.0);
        let moduli = [metric.shear * metric.bulk_ratio, metric.shear, metric.shear];
        let mut balanced = element.strain(zero, &self.correction);
        let (trials, elastics) = (&mut self.trial[index], &mut self.elastic_stress[index]);
        for point in 0..GAUSS_POINTS {
            let (trial, elastic, balanced) =
                (&mut trials[point], &mut elastics[point], &mut balanced[point]);
            let returned = surfaces[point % N].return_mapping(*trial);
            for k in 0..3 {
                elastic[k] = (elastic[k] * controls.rescale).plus(moduli[k], balanced[k]);
                let (mut lag, mut rescaled) = (elastic[k], returned.stress[k]);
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
            let (surface, weight) =
                (&surfaces[point % N], element.weights[point] * shear_compliance);
            let returned = surface.return_mapping(trials[point]);
            readings.add::<_, FRICTION>(
                surface,
                &returned,
                [elastics[point], balanced[point]],
                weight,
                inverse_bulk_ratio,
                controls.reach,
            );
            contacts[point] = surface.next_contact(&returned);
        }
        contacts
    }

    /// Each element's rate of work in shear.
    pub fn dissipation(
        &self,
        system: &System,
        operator: &Operator,
        controls: Controls<V>,
        lane: usize,
    ) -> Vec<f32> {
        let mut rates = Vec::with_capacity(system.elements.len());
        controls.factor.compile(
            #[inline(always)]
            || {
                for (index, (element, metric)) in
                    system.elements.iter().zip(&operator.metrics).enumerate()
                {
                    let trial = &self.trial[index];
                    let rate = if operator.has_friction || operator.has_other_criteria {
                        on_surfaces!(self, index, controls, metric, |surfaces| shear_work(
                            element, trial, surfaces
                        ))
                    } else {
                        let surface =
                            YieldSurface::<V, false>::new(self.strength[index], controls, metric);
                        shear_work(element, trial, &[surface])
                    };
                    rates.push(rate.lanes()[lane] / metric.shear);
                }
            },
        );
        rates
    }
}

/// The rate in one element, times its shear modulus.
#[inline(always)]
fn shear_work<V: Vector, const N: usize>(
    element: &Element,
    trial: &AtPoints<V>,
    surfaces: &[impl Surface<V>; N],
) -> V {
    let mut rate = trial[0][0].splat(0.0);
    for (point, &weight) in element.weights.iter().enumerate() {
        let returned = surfaces[point % N].return_mapping(trial[point]);
        rate = rate.plus(weight, returned.flow_shear * returned.stress_shear);
    }
    rate
}
