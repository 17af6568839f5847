//! Numbered trials that do not depend on one another, run in parallel and delivered in order.

use std::collections::VecDeque;
use std::ops::{ControlFlow, Range};
use std::sync::atomic::{AtomicU64, Ordering};

use crate::workers::Outbox;
use crate::{Ended, Input, LimitState, Sampling, Trial, Trials, Workers};

/// The realisations `first + stride * k`, for each position k in a range.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Indices {
    /// The index at position 0.
    pub first: u64,
    /// The step between indices.
    pub stride: u64,
    /// The range of positions k.
    pub positions: Range<u64>,
}

impl Indices {
    /// Every index in a range.
    pub fn consecutive(positions: Range<u64>) -> Self {
        Self { first: 0, stride: 1, positions }
    }
}

/// A Monte Carlo sample: a range of realisations, each of which is solved independently.
#[derive(Debug, Clone, PartialEq)]
pub struct MonteCarlo<'a> {
    /// The rule that gives a realisation's normals from its index.
    pub sampling: Sampling<'a>,
    /// The realisations to solve.
    pub indices: Indices,
    /// The [`Trial::safe_above`] of every trial.
    pub safe_above: Option<f64>,
}

impl MonteCarlo<'_> {
    /// Hands the outcomes to `consume` in order, on the calling thread, in batches that may be empty.
    pub fn run<Model: LimitState>(
        &self,
        model: &Model,
        workers: &Workers,
        mut consume: impl FnMut(Vec<Model::Outcome>) -> ControlFlow<()>,
    ) -> Ended {
        let next_position = AtomicU64::new(self.indices.positions.start);
        let mut awaited = self.indices.first + self.indices.stride * self.indices.positions.start;
        // A place for each realisation from the awaited one on.
        let mut early: VecDeque<Option<Model::Outcome>> = VecDeque::new();
        workers.gather(
            |outbox| {
                model.evaluate(&mut Sampler {
                    plan: self,
                    inputs: model.inputs(),
                    next_position: &next_position,
                    outbox,
                })
            },
            |batch| {
                for (id, outcome) in batch {
                    let place = ((id - awaited) / self.indices.stride) as usize;
                    early.resize_with(early.len().max(place + 1), || None);
                    early[place] = Some(outcome);
                }
                let mut in_order = Vec::with_capacity(early.len());
                while let Some(outcome) = early.pop_front_if(|place| place.is_some()).flatten() {
                    in_order.push(outcome);
                    awaited += self.indices.stride;
                }
                consume(in_order)
            },
        )
    }
}

struct Sampler<'a, 'b, Outcome> {
    plan: &'a MonteCarlo<'a>,
    inputs: &'a [Input],
    next_position: &'a AtomicU64,
    outbox: &'a mut Outbox<'b, (u64, Outcome)>,
}

impl<Outcome> Trials<Outcome> for Sampler<'_, '_, Outcome> {
    fn next(&mut self, normals: &mut [f32]) -> Option<Trial> {
        let Indices { first, stride, positions } = &self.plan.indices;
        let position = self.next_position.fetch_add(1, Ordering::Relaxed);
        positions.contains(&position).then(|| {
            let id = first + stride * position;
            let is_pilot = matches!(self.plan.sampling, Sampling::Placed(_));
            Trial {
                id,
                safe_above: self.plan.safe_above,
                weight: self.plan.sampling.fill(self.inputs, id, normals),
                wants_gradient: is_pilot,
                is_rough: is_pilot,
            }
        })
    }

    fn finish(&mut self, id: u64, outcome: Outcome) {
        self.outbox.send((id, outcome));
    }

    fn is_cancelled(&self) -> bool {
        self.outbox.is_stopped()
    }
}
