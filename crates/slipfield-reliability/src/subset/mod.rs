//! Subset simulation (Au and Beck, 2001). A small pf is the product of larger conditional ones:
//! the least safe tenth of each level seeds Markov chains that fill the next.

mod chain;

use std::collections::HashMap;
use std::ops::ControlFlow;
use std::sync::atomic::AtomicUsize;

use rayon::prelude::*;
use statrs::distribution::{ContinuousCDF, StudentsT};

use crate::estimate::TAIL;
use crate::{Counts, Ended, Estimate, LimitState, Safety, Workers, draw, reliability_index};
use chain::{Chain, Message, Runner, Seed, Stage};

/// One in this many samples seeds the next level.
const CHAIN_LENGTH: usize = 10;
/// The limit on the number of levels, so a pf under 1e-20 is given as an upper limit.
const MAX_LEVELS: usize = 20;
/// The chains' step is steered toward this share of accepted moves.
const TARGET_ACCEPTANCE: f64 = 0.35;
/// The product of the step and the level's reliability index that gives about the target acceptance
/// on a linear limit state.
const FIRST_STEP: f64 = 1.0;

/// A subset simulation (Au and Beck 2001): pf = P(FS < b₁) P(FS < b₂ | FS < b₁) ⋯ P(FS < 1 | FS <
/// bₘ). Each threshold b cuts off the least safe tenth of a level.
pub struct Subset<'a, Outcome> {
    /// The seed, which with the first level fixes every chain.
    pub seed: u64,
    /// The outcomes of Monte Carlo realisations 0, 1 and so on with the same seed. Every level has
    /// as many samples.
    pub first_level: Vec<Outcome>,
    /// Outcomes from an earlier attempt, by trial id, which are not asked for again.
    pub known: &'a HashMap<u64, Outcome>,
}

/// A conditional level.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Level {
    /// The factor of safety that all the level's samples are below.
    pub threshold: f64,
    /// The estimated probability that the factor of safety is below the threshold.
    pub probability: f64,
    /// The share of the chains' moves that were accepted.
    pub acceptance: f64,
}

/// What subset simulation found.
pub struct SubsetEstimate<Outcome> {
    /// The probability of failure.
    pub estimate: Estimate,
    /// The levels after the first.
    pub levels: Vec<Level>,
    /// The failures in the last level.
    pub failures: Vec<Outcome>,
    /// The number of trials in all levels.
    pub evaluations: u64,
    /// The effective number of first-level samples from which the failures descend.
    pub lineages: f64,
}

impl<Outcome> SubsetEstimate<Outcome> {
    /// The confidence interval, widened for undecided trials. Only `certain_failures` of the
    /// failures are decided. `undecided_survivals` counts, for each level from the first, the
    /// undecided among the survivors of its `size` samples.
    pub fn interval_with_undecided(
        &self,
        certain_failures: usize,
        undecided_survivals: &[u64],
        size: u64,
    ) -> [f64; 2] {
        let probabilities =
            [1.0].into_iter().chain(self.levels.iter().map(|level| level.probability));
        let most = |(probability, &failures): (f64, &u64)| {
            let share = Counts::plain(size, failures).estimate();
            share.filter(|_| failures > 0).map_or(0.0, |share| probability * share.interval[1])
        };
        let added: f64 = probabilities.zip(undecided_survivals).map(most).sum();
        let [low, high] = self.estimate.interval;
        [
            low * (certain_failures as f64 / self.failures.len().max(1) as f64),
            (high + added).min(1.0),
        ]
    }
}

/// The level, counted from 1 after the first, that asked for a chain's trial.
pub fn level_of_trial(id: u64, level_size: u64) -> usize {
    (id / (level_size * level_size)) as usize
}

/// A state of a chain.
struct Sample<Outcome> {
    outcome: Outcome,
    /// The first-level sample from which this one descends.
    ancestor: usize,
    chain: usize,
    step: usize,
}

impl<Outcome: Safety + Clone + Send + Sync> Subset<'_, Outcome> {
    /// Runs the simulation. New outcomes go to `consume` with their level, in batches that may be
    /// empty. Returns `None` if `consume` breaks.
    pub fn run<Model: LimitState<Outcome = Outcome>>(
        self,
        model: &Model,
        workers: &Workers,
        mut consume: impl FnMut(usize, Vec<(u64, Outcome)>) -> ControlFlow<()>,
    ) -> Option<SubsetEstimate<Outcome>> {
        let size = self.first_level.len();
        let first = |(index, outcome)| Sample { outcome, ancestor: index, chain: index, step: 0 };
        let mut samples: Vec<Sample<Outcome>> =
            self.first_level.into_iter().enumerate().map(first).collect();
        let mut levels = Vec::<Level>::new();
        let mut evaluations = size as u64;
        let mut step_scale = FIRST_STEP;
        let mut previous: Option<(Stage, Vec<Chain<Outcome>>)> = None;
        loop {
            samples.sort_by(|a, b| a.outcome.fs().total_cmp(&b.outcome.fs()));
            let threshold = samples[size / CHAIN_LENGTH].outcome.fs();
            let seeds = samples.partition_point(|sample| sample.outcome.fs() < threshold);
            if threshold <= 1.0 || seeds == 0 || levels.len() == MAX_LEVELS {
                return Some(conclude(samples, levels, evaluations));
            }
            let state = |sample: &Sample<Outcome>| match &previous {
                Some((stage, chains)) => chains[sample.chain].replay(stage, sample.step),
                None => {
                    let mut normals = vec![0.0; model.dimension()];
                    draw(model.inputs(), self.seed, sample.chain as u64, &mut normals);
                    normals
                }
            };
            // Where the level does not divide evenly, the longer chains are spread over the ranks.
            let seed = |(rank, sample): (usize, &Sample<Outcome>)| Seed {
                normals: state(sample),
                outcome: sample.outcome.clone(),
                length: (rank + 1) * size / seeds - rank * size / seeds,
            };
            let starts: Vec<Seed<Outcome>> =
                workers.install(|| samples[..seeds].par_iter().enumerate().map(seed).collect());
            drop(previous.take());

            let probability =
                levels.last().map_or(1.0, |level| level.probability) * seeds as f64 / size as f64;
            let step =
                (step_scale / reliability_index(probability).unwrap_or(1.0).max(1.0)).min(1.0);
            let stage = Stage {
                seed: self.seed,
                level: levels.len() + 1,
                size,
                threshold,
                step: step as f32,
            };
            let chains = grow(model, workers, &stage, starts, self.known, &mut consume)?;

            let accepted: usize = chains.iter().map(Chain::accepted_moves).sum();
            let acceptance = accepted as f64 / (size - seeds) as f64;
            step_scale *= (2.0 * (acceptance - TARGET_ACCEPTANCE)).exp();
            evaluations += (size - seeds) as u64;
            levels.push(Level { threshold, probability, acceptance });
            samples = (chains.iter().zip(&samples).enumerate())
                .flat_map(|(chain, (states, &Sample { ancestor, .. }))| {
                    states.outcomes().enumerate().map(move |(step, outcome)| Sample {
                        outcome,
                        ancestor,
                        chain,
                        step,
                    })
                })
                .collect();
            previous = Some((stage, chains));
        }
    }
}

/// Runs one level's chains across the workers, and gives them back in the order of their seeds.
fn grow<Model: LimitState<Outcome: Safety + Clone + Sync>>(
    model: &Model,
    workers: &Workers,
    stage: &Stage,
    seeds: Vec<Seed<Model::Outcome>>,
    known: &HashMap<u64, Model::Outcome>,
    consume: &mut impl FnMut(usize, Vec<(u64, Model::Outcome)>) -> ControlFlow<()>,
) -> Option<Vec<Chain<Model::Outcome>>> {
    let next_seed = AtomicUsize::new(0);
    let mut histories = Vec::new();
    let ended = workers.gather(
        |outbox| model.evaluate(&mut Runner::new(stage, &seeds, &next_seed, known, outbox)),
        |batch| {
            let mut outcomes = Vec::new();
            for message in batch {
                match message {
                    Message::Evaluated(id, outcome) => outcomes.push((id, outcome)),
                    Message::Finished(index, moves) => histories.push((index, moves)),
                }
            }
            consume(stage.level, outcomes)
        },
    );
    histories.sort_by_key(|history| history.0);
    let chains =
        seeds.into_iter().zip(histories).map(|(seed, (index, moves))| Chain { index, seed, moves });
    (ended == Ended::Finished).then(|| chains.collect())
}

/// Estimates pf from the last level. The descendants of different first-level samples are nearly
/// independent, so the spread of the failures over those lineages gives the whole variance, with
/// the correlation within and between levels (Chan and Lai, 2013). The interval is lognormal, and
/// wider when the lineages are few.
fn conclude<Outcome: Safety>(
    mut samples: Vec<Sample<Outcome>>,
    levels: Vec<Level>,
    evaluations: u64,
) -> SubsetEstimate<Outcome> {
    let size = samples.len();
    samples.retain(|sample| sample.outcome.fs() < 1.0);
    let mut descendants = vec![0.0; size];
    samples.iter().for_each(|sample| descendants[sample.ancestor] += 1.0 / samples.len() as f64);
    let concentration: f64 = descendants.iter().map(|share| share * share).sum();
    let counts = Counts::plain(size as u64, samples.len() as u64);
    let estimate = match (levels.last(), counts.estimate()) {
        (None, Some(direct)) => direct,
        (Some(level), Some(Estimate { pf: conditional @ 1e-300.., .. })) => {
            let pf = level.probability * conditional;
            let cov = (concentration - 1.0 / size as f64).max(0.0).sqrt();
            let student = StudentsT::new(0.0, 1.0, (1.0 / concentration - 1.0).max(2.0));
            let spread =
                (cov * student.map_or(2.0, |student| student.inverse_cdf(1.0 - TAIL))).exp();
            Estimate { pf, interval: [pf / spread, (pf * spread).min(1.0)], cov: Some(cov) }
        }
        (level, _) => Estimate {
            pf: 0.0,
            interval: [0.0, level.map_or(1.0, |level| level.probability)],
            cov: None,
        },
    };
    let failures = samples.into_iter().map(|sample| sample.outcome).collect();
    SubsetEstimate { estimate, levels, failures, evaluations, lineages: 1.0 / concentration }
}
