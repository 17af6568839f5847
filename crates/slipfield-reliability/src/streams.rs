//! Random streams addressed by key, so that no draw depends on what was drawn before.

use rand::{Rng, RngExt, SeedableRng};
use rand_distr::StandardNormal;
use rand_xoshiro::{SplitMix64, Xoshiro256PlusPlus};

use crate::Input;

pub fn stream(key: &[u64]) -> Xoshiro256PlusPlus {
    let mix = |hash: u64, part: &u64| SplitMix64::seed_from_u64(hash ^ part).next_u64();
    Xoshiro256PlusPlus::seed_from_u64(key.iter().fold(0, mix))
}

pub fn fill(mut stream: Xoshiro256PlusPlus, normals: &mut [f32]) {
    normals.fill_with(|| stream.sample(StandardNormal));
}

/// The normals of Monte Carlo realisation `index`.
pub fn draw(inputs: &[Input], seed: u64, index: u64, mut normals: &mut [f32]) {
    for input in inputs {
        let own;
        (own, normals) = normals.split_at_mut(input.dimension);
        fill(stream(&[seed, input.stream, index]), own);
    }
}
