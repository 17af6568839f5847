//! The variables of the splitting, in all the lanes or taken out of one.

use slipfield_lanes::{Vector, get_lane};

use crate::Controls;

/// A slope's factor of safety is about five times its strength over the weight of its height.
const STABILITY_NUMBER: f64 = 5.0;

/// What changes as the splitting iterates. The operator chooses the order within each vector.
#[derive(Clone, Default)]
pub struct Variables<T> {
    /// The trial stress t = s + g, which the return mapping splits into an admissible stress and a flow.
    pub trial: Vec<T>,
    /// The stress e = D B u that the velocity would cause in elastic soil.
    pub elastic_stress: Vec<T>,
    /// The multiplier u of each row of the balance. It tends to the mechanism of collapse.
    pub velocity: Vec<T>,
    /// Any variables of the operator's own, such as the forces in supports.
    pub internal: Vec<T>,
}

/// The state of every lane, as an operator's sweeps see it.
pub struct Iterate<V, Workspace> {
    /// What each lane's search asks of this iteration.
    pub controls: Controls<V>,
    /// The stresses and the velocity.
    pub variables: Variables<V>,
    /// The operator's [`Workspace`](crate::Operator::Workspace).
    pub workspace: Workspace,
}

/// One lane's state, for others to start from.
#[derive(Clone)]
pub struct Start {
    pub(crate) variables: Variables<f32>,
    pub(crate) factor: f64,
}

impl Start {
    /// No stress and no velocity, with so many stress `components` and `rows` of the balance in all.
    /// F is guessed from the typical strength, whose unit is the weight of the slope's height.
    pub fn unstressed(
        components: usize,
        rows: usize,
        internal: Vec<f32>,
        typical_strength: f32,
    ) -> Self {
        let variables = Variables {
            trial: vec![0.0; components],
            elastic_stress: vec![0.0; components],
            velocity: vec![0.0; rows],
            internal,
        };
        Self { variables, factor: STABILITY_NUMBER * f64::from(typical_strength) }
    }
}

impl<T> Variables<T> {
    fn map<U>(&self, convert: impl Fn(&[T]) -> Vec<U>) -> Variables<U> {
        Variables {
            trial: convert(&self.trial),
            elastic_stress: convert(&self.elastic_stress),
            velocity: convert(&self.velocity),
            internal: convert(&self.internal),
        }
    }
}

impl Variables<f32> {
    /// A stress with no flow. It leaves the rest of a lane as it was, so it serves only to seek a bound.
    pub(crate) fn of_stress(stress: Vec<f32>) -> Self {
        Self { elastic_stress: vec![0.0; stress.len()], trial: stress, ..Self::default() }
    }

    /// The stress t - e, which is s at collapse, since the flow g then equals e.
    pub(crate) fn stress(&self) -> Vec<f32> {
        self.trial
            .iter()
            .zip(&self.elastic_stress)
            .map(|(trial, elastic)| trial - elastic)
            .collect()
    }
}

impl<V: Vector> Variables<V> {
    pub(crate) fn zeros_like(zero: V, pattern: &Variables<f32>) -> Self {
        pattern.map(|values| vec![zero; values.len()])
    }

    pub(crate) fn lane(&self, lane: usize) -> Variables<f32> {
        self.map(|vectors| get_lane(vectors, lane))
    }

    /// Sets the lanes in which `chosen` is positive.
    pub(crate) fn set_lanes(&mut self, chosen: V, to: &Variables<f32>) {
        // Seeing that the other lanes stay as they are, the compiler would mask its stores, which is far slower.
        let one = std::hint::black_box(chosen.splat(1.0));
        let parts = [
            (&mut self.trial, &to.trial),
            (&mut self.elastic_stress, &to.elastic_stress),
            (&mut self.velocity, &to.velocity),
            (&mut self.internal, &to.internal),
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
