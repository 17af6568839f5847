//! Eight-node quadrilaterals and their supports, as an operator of the collapse solver.
//!
//! The rows of the balance are the two dofs of each node. The internal variables are the contact of
//! each Gauss point with its curve, if any element has an envelope's parameters, and then the links' forces.

/// Evaluates `$body` with an array of one element's yield surfaces.
macro_rules! with_element_surfaces {
    ($workspace:expr, $contacts:expr, $index:expr, $controls:expr, $metric:expr, |$surfaces:ident| $body:expr) => {
        slipfield_collapse::with_surfaces!(
            $metric,
            $controls,
            $workspace.strength[$index],
            $workspace.parameters[$index],
            [
                $contacts[$index][0],
                $contacts[$index][1],
                $contacts[$index][2],
                $contacts[$index][3]
            ],
            |$surfaces| $body
        )
    };
}

mod certify;
mod gradient;
mod links;
mod mechanism;
mod refit;
mod sweeps;

use slipfield_collapse::{Metric, Operator, Readings, Refit, Screening, Start};
use slipfield_lanes::{Vector, set_lane_of_each};

use crate::element::{AtPoints, Element, GAUSS_POINTS, MULTIPLY_ADDS, Moduli};
use crate::stiffness::Factor;
use crate::system::System;
use crate::{Criterion, Gradient, Mechanism, SingularStiffness, Soil};
use links::Spring;

/// Kappa sin^2(phi) where there is friction. At one it would weigh dilation like shear; a little less
/// keeps errors out of the pressure, which is all the strength that loose soil has.
const FRICTIONAL_BULK_RATIO: f32 = 0.6;

/// A system with the moduli of the splitting, and its stiffness factorised.
pub struct Quadrilaterals {
    pub system: System,
    tolerance: f64,
    /// The median strength under the overburden.
    typical_strength: f32,
    metrics: Vec<Metric>,
    /// The elastic constants of each link.
    springs: Vec<Spring>,
    factor: Factor,
    /// Each element's tan(psi), side by side for the certificates.
    tan_dilation: Vec<f32>,
    /// Whether any element is not Mohr-Coulomb soil.
    has_other_criteria: bool,
    /// Whether strength depends on the mean stress anywhere.
    has_friction: bool,
}

/// The soil of every lane.
pub struct Workspace<V> {
    /// Each element's c and tan(phi).
    strength: Vec<[V; 2]>,
    /// The parameters of each element's envelope; empty if no element has any.
    parameters: Vec<[V; 3]>,
    /// The size of each link's limits, negative and then positive.
    capacity: Vec<[V; 2]>,
}

type Iterate<V> = slipfield_collapse::Iterate<V, Workspace<V>>;

impl Quadrilaterals {
    pub fn new(system: System, tolerance: f64) -> Result<Self, SingularStiffness> {
        let typical_strength = system.typical_strength();
        let metrics = system.metrics(typical_strength, tolerance, FRICTIONAL_BULK_RATIO);
        let springs = links::springs(&system, typical_strength);
        Ok(Self {
            factor: factorise(&system, &metrics, &springs)?,
            tan_dilation: metrics.iter().map(|metric| metric.tan_dilation).collect(),
            has_friction: system.has_friction()
                || metrics.iter().any(|metric| metric.tensile_strength.is_some()),
            has_other_criteria: system
                .criteria
                .iter()
                .any(|&criterion| criterion != Criterion::MohrCoulomb),
            system,
            tolerance,
            typical_strength,
            metrics,
            springs,
        })
    }

    /// The multiply-adds, per realisation, in an iteration's solves and products with B.
    pub fn multiply_adds(&self) -> usize {
        self.factor.multiply_adds() + 2 * self.system.elements.len() * MULTIPLY_ADDS
    }

    /// Each element's number, the element and its metric, with the next of some values.
    #[inline(always)]
    fn elements_with<T>(
        &self,
        values: impl IntoIterator<Item = T>,
    ) -> impl Iterator<Item = (usize, &Element, &Metric, T)> {
        let elements = self.system.elements.iter().zip(&self.metrics).zip(values).enumerate();
        elements.map(|(index, ((element, metric), value))| (index, element, metric, value))
    }

    /// Splits the internal variables into each element's contacts and each link's forces.
    fn split_internal<'a, V>(&self, internal: &'a [V]) -> (&'a [[V; GAUSS_POINTS]], &'a [[V; 2]]) {
        let (contacts, forces) = internal.split_at(self.contact_count());
        (contacts.as_chunks().0, forces.as_chunks().0)
    }

    fn contact_count(&self) -> usize {
        GAUSS_POINTS * self.system.means[0].envelope.len()
    }
}

impl Operator for Quadrilaterals {
    type Soil = Soil;
    type Mechanism = Mechanism;
    type Gradient = Gradient;
    type Workspace<V: Vector> = Workspace<V>;
    const HAS_SINGLE_LANE_SOLVE: bool = true;

    fn seismic_directions(&self) -> usize {
        self.system.means.len()
    }

    fn mean_soil(&self, direction: usize) -> Soil {
        self.system.means[direction].clone()
    }

    fn has_mean_load(&self, soil: &Soil) -> bool {
        self.system.has_mean_load(soil)
    }

    fn load(&self, soil: &Soil) -> Vec<f32> {
        self.system.load(soil).into_flattened()
    }

    fn unstressed(&self) -> Start {
        let system = &self.system;
        let overburdens = system.overburdens.iter().zip(system.parameters(&system.means[0]));
        let contacts =
            overburdens.flat_map(|(stress, [.., offset])| [(stress + offset).ln(); GAUSS_POINTS]);
        let internal = contacts.chain(self.springs.iter().flat_map(|_| [0.0; 2])).collect();
        let components = 3 * GAUSS_POINTS * system.elements.len();
        Start::unstressed(components, 2 * system.node_count(), internal, self.typical_strength)
    }

    fn workspace<V: Vector>(&self, zero: V) -> Workspace<V> {
        Workspace {
            strength: vec![[zero; 2]; self.system.elements.len()],
            parameters: vec![[zero.splat(1.0); 3]; self.system.means[0].envelope.len()],
            capacity: vec![[zero; 2]; self.springs.len()],
        }
    }

    fn set_strengths<V: Vector>(&self, workspace: &mut Workspace<V>, lane: usize, soil: &Soil) {
        let strength = self.system.held_strength(soil, self.typical_strength);
        set_lane_of_each(&mut workspace.strength, lane, strength);
        set_lane_of_each(&mut workspace.parameters, lane, self.system.parameters(soil));
        set_lane_of_each(&mut workspace.capacity, lane, self.system.capacities(soil));
    }

    fn subtract_forces<V: Vector>(&self, iterate: &mut Iterate<V>, residual: &mut [V]) {
        let residual = residual.as_chunks_mut().0;
        match (self.has_other_criteria, self.has_friction) {
            (true, _) => self.first_sweep::<V, true, true>(iterate, residual),
            (false, true) => self.first_sweep::<V, false, true>(iterate, residual),
            (false, false) => self.first_sweep::<V, false, false>(iterate, residual),
        }
    }

    fn solve<V: Vector>(&self, zero: V, residual: &mut [V]) {
        self.factor.solve(zero, residual.as_chunks_mut().0);
    }

    fn advance<V: Vector>(&self, iterate: &mut Iterate<V>, correction: &[V]) -> Readings<V> {
        let correction = correction.as_chunks().0;
        match (self.has_other_criteria, self.has_friction) {
            (true, _) => self.second_sweep::<V, true, true>(iterate, correction),
            (false, true) => self.second_sweep::<V, false, true>(iterate, correction),
            (false, false) => self.second_sweep::<V, false, false>(iterate, correction),
        }
    }

    fn results<V: Vector>(
        &self,
        iterate: &Iterate<V>,
        lane: usize,
        _: f64,
        differentiated: Option<&Soil>,
    ) -> (Mechanism, Option<Gradient>) {
        let velocity = slipfield_lanes::get_lane(&iterate.variables.velocity, lane);
        let velocity = self.system.in_mesh_order(velocity.as_chunks().0);
        let links = self.links_of_lane(iterate, lane);
        let gradient = differentiated.and_then(|soil| {
            // The flow was found at F as the lanes hold it, rounded to `f32`.
            let factor = iterate.controls.factor.lanes()[lane].into();
            self.gradient(soil, factor, &self.flow_integrals(iterate, lane), &links, &velocity)
        });
        (self.mechanism(velocity, self.dissipation(iterate, lane), &links), gradient)
    }

    /// A stress field alone can prove a soil safe only by its cohesion and friction.
    fn screening(&self) -> Screening<'_, Soil> {
        if self.has_other_criteria || !self.springs.is_empty() {
            Screening::BySearch
        } else {
            Screening::ByCertificates(self)
        }
    }

    fn refit(&mut self) -> Option<&mut dyn Refit> {
        Some(self)
    }
}

fn factorise(
    system: &System,
    metrics: &[Metric],
    springs: &[Spring],
) -> Result<Factor, SingularStiffness> {
    let moduli = |k: usize| Moduli {
        bulk: (metrics[k].shear * metrics[k].bulk_ratio).into(),
        shear: metrics[k].shear.into(),
    };
    system.factorise(moduli, springs.iter().map(|spring| spring.stiffness))
}

/// Groups a flat vector of stresses by Gauss point and by element.
#[inline(always)]
fn by_element<T>(components: &[T]) -> &[AtPoints<T>] {
    components.as_chunks().0.as_chunks().0
}
