//! One lane's state, taken out for others to begin from.

use slipfield_lanes::{Vector, get_lane};

use super::operator::Operator;
use super::passes::Iterate;
use super::search::Search;
use crate::element::GAUSS_POINTS;
use crate::system::System;

/// The parts of an [`Iterate`] that change as it iterates, and F.
#[derive(Clone, Default)]
pub struct Start {
    pub trial: Vec<f32>,
    pub elastic_stress: Vec<f32>,
    velocity: Vec<f32>,
    contacts: Vec<f32>,
    link_forces: Vec<f32>,
    pub factor: f64,
}

impl Start {
    pub fn unstressed(system: &System, operator: &Operator) -> Self {
        let overburdens = system.overburdens.iter().zip(system.envelopes(&system.means[0]));
        let contacts =
            overburdens.flat_map(|(stress, [.., offset])| [(stress + offset).ln(); GAUSS_POINTS]);
        Self {
            velocity: vec![0.0; 2 * system.node_count()],
            contacts: contacts.collect(),
            link_forces: vec![0.0; 2 * operator.springs.len()],
            factor: Search::first_factor(operator.typical_strength),
            ..Self::of_stress(vec![0.0; 3 * GAUSS_POINTS * system.elements.len()])
        }
    }

    /// With no flow. It leaves the rest of a lane as it was, so it serves only to seek a bound.
    pub fn of_stress(stress: Vec<f32>) -> Self {
        Self { elastic_stress: vec![0.0; stress.len()], trial: stress, ..Self::default() }
    }
}

impl<V: Vector> Iterate<V> {
    pub fn snapshot(&self, lane: usize, factor: f64) -> Start {
        Start {
            trial: get_lane(self.trial.as_flattened().as_flattened(), lane),
            elastic_stress: get_lane(self.elastic_stress.as_flattened().as_flattened(), lane),
            velocity: get_lane(self.velocity.as_flattened(), lane),
            contacts: get_lane(self.contacts.as_flattened(), lane),
            link_forces: get_lane(self.links.forces.as_flattened(), lane),
            factor,
        }
    }

    /// Sets the lanes in which `chosen` is positive.
    pub fn restart(&mut self, chosen: V, start: &Start) {
        // Seeing that the other lanes stay as they are, the compiler would mask its stores, which is far slower.
        let one = std::hint::black_box(chosen.splat(1.0));
        let parts = [
            (self.trial.as_flattened_mut().as_flattened_mut(), &start.trial),
            (self.elastic_stress.as_flattened_mut().as_flattened_mut(), &start.elastic_stress),
            (self.velocity.as_flattened_mut(), &start.velocity),
            (self.contacts.as_flattened_mut(), &start.contacts),
            (self.links.forces.as_flattened_mut(), &start.link_forces),
        ];
        chosen.compile(
            #[inline(always)]
            || {
                for (vectors, values) in parts {
                    for (vector, &value) in vectors.iter_mut().zip(values) {
                        *vector = chosen.if_positive(chosen.splat(value), *vector * one);
                    }
                }
            },
        );
    }
}
