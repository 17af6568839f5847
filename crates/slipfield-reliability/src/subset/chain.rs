//! The Markov chains of one level.
//!
//! A move is x' = sqrt(1 - s^2) x + s z, with z fresh normals. It leaves the standard normal
//! distribution unchanged in any dimension, so it is accepted exactly when it stays in the level.

use std::collections::HashMap;
use std::sync::atomic::{AtomicUsize, Ordering};

use crate::streams::{CHAIN_STREAM, fill, stream};
use crate::workers::Outbox;
use crate::{Safety, Trial, Trials};

/// What all the chains of a level share.
pub struct Stage {
    pub seed: u64,
    pub level: usize,
    pub size: usize,
    pub threshold: f64,
    /// The size s of a move.
    pub step: f32,
}

impl Stage {
    fn propose(&self, chain: usize, step: usize, from: &[f32], to: &mut [f32]) {
        fill(stream(&[self.seed, CHAIN_STREAM, self.id(chain, step)]), to);
        let kept = (1.0 - self.step * self.step).sqrt();
        to.iter_mut().zip(from).for_each(|(to, from)| *to = kept * from + self.step * *to);
    }

    fn id(&self, chain: usize, step: usize) -> u64 {
        let size = self.size as u64;
        (self.level as u64 * size + chain as u64) * size + step as u64
    }
}

pub struct Seed<Outcome> {
    pub normals: Vec<f32>,
    pub outcome: Outcome,
    /// The number of states in the chain, including the seed.
    pub length: usize,
}

/// A finished chain. Its states are not kept, since they are large and cheap to make again.
pub struct Chain<Outcome> {
    pub index: usize,
    pub seed: Seed<Outcome>,
    /// The outcome of each accepted move.
    pub moves: Vec<Option<Outcome>>,
}

impl<Outcome: Clone> Chain<Outcome> {
    pub fn accepted_moves(&self) -> usize {
        self.moves.iter().flatten().count()
    }

    /// The outcome of each state.
    pub fn outcomes(&self) -> impl Iterator<Item = Outcome> {
        let later = self.moves.iter().scan(&self.seed.outcome, |latest, accepted| {
            *latest = accepted.as_ref().unwrap_or(latest);
            Some(*latest)
        });
        [&self.seed.outcome].into_iter().chain(later).cloned()
    }

    /// The normals after so many moves.
    pub fn replay(&self, stage: &Stage, moves: usize) -> Vec<f32> {
        let mut state = self.seed.normals.clone();
        let mut next = self.seed.normals.clone();
        for step in (0..moves).filter(|&step| self.moves[step].is_some()) {
            stage.propose(self.index, step, &state, &mut next);
            std::mem::swap(&mut state, &mut next);
        }
        state
    }
}

pub enum Message<Outcome> {
    Evaluated(u64, Outcome),
    Finished(usize, Vec<Option<Outcome>>),
}

/// A chain under way.
struct Walker<Outcome> {
    index: usize,
    state: Vec<f32>,
    candidate: Vec<f32>,
    moves: Vec<Option<Outcome>>,
}

/// One thread's chains: as many at a time as the model asks for trials.
pub struct Runner<'a, 'b, Outcome> {
    stage: &'a Stage,
    seeds: &'a [Seed<Outcome>],
    next_seed: &'a AtomicUsize,
    known: &'a HashMap<u64, Outcome>,
    outbox: &'a mut Outbox<'b, Message<Outcome>>,
    ready: Vec<Walker<Outcome>>,
    on_trial: HashMap<u64, Walker<Outcome>>,
}

impl<'a, 'b, Outcome: Safety + Clone> Runner<'a, 'b, Outcome> {
    pub fn new(
        stage: &'a Stage,
        seeds: &'a [Seed<Outcome>],
        next_seed: &'a AtomicUsize,
        known: &'a HashMap<u64, Outcome>,
        outbox: &'a mut Outbox<'b, Message<Outcome>>,
    ) -> Self {
        Self { stage, seeds, next_seed, known, outbox, ready: Vec::new(), on_trial: HashMap::new() }
    }

    fn new_walker(&mut self) -> Option<Walker<Outcome>> {
        let index = self.next_seed.fetch_add(1, Ordering::Relaxed);
        let state = self.seeds.get(index)?.normals.clone();
        Some(Walker { index, candidate: state.clone(), state, moves: Vec::new() })
    }

    fn judge(&mut self, mut walker: Walker<Outcome>, outcome: Outcome) {
        let accepted = outcome.fs() < self.stage.threshold;
        if accepted {
            std::mem::swap(&mut walker.state, &mut walker.candidate);
        }
        walker.moves.push(accepted.then_some(outcome));
        self.ready.push(walker);
    }
}

impl<Outcome: Safety + Clone> Trials<Outcome> for Runner<'_, '_, Outcome> {
    fn next(&mut self, normals: &mut [f32]) -> Option<Trial> {
        while !self.is_cancelled() {
            let mut walker = self.ready.pop().or_else(|| self.new_walker())?;
            let chain = walker.index;
            let step = walker.moves.len();
            if step + 1 >= self.seeds[chain].length {
                self.outbox.send(Message::Finished(chain, walker.moves));
                continue;
            }
            self.stage.propose(chain, step, &walker.state, &mut walker.candidate);
            let id = self.stage.id(chain, step);
            if let Some(outcome) = self.known.get(&id) {
                self.judge(walker, outcome.clone());
                continue;
            }
            normals.copy_from_slice(&walker.candidate);
            self.on_trial.insert(id, walker);
            return Some(Trial { safe_above: Some(self.stage.threshold), ..Trial::new(id) });
        }
        None
    }

    fn finish(&mut self, id: u64, outcome: Outcome) {
        self.outbox.send(Message::Evaluated(id, outcome.clone()));
        if let Some(walker) = self.on_trial.remove(&id) {
            self.judge(walker, outcome);
        }
    }

    fn is_cancelled(&self) -> bool {
        self.outbox.is_stopped()
    }
}
