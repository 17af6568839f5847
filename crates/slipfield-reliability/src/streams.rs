//! Random streams addressed by key, so that no draw depends on what was drawn before.

use rand::{Rng, SeedableRng};
use rand_distr::{Distribution, StandardNormal};
use rand_xoshiro::{SplitMix64, Xoshiro256PlusPlus};

use crate::Input;

// These keep other draws apart from those of the inputs. Changing one would change results.
pub const CHAIN_STREAM: u64 = u64::MAX;
pub const STRATA_STREAM: u64 = u64::MAX - 1;
pub const COMPONENT_STREAM: u64 = u64::MAX - 2;
pub const PILOT_STREAM: u64 = u64::MAX - 3;

/// Hashes several numbers into the key of a random stream.
pub fn stream_key(parts: &[u64]) -> u64 {
    parts.iter().fold(0, |hash, part| SplitMix64::seed_from_u64(hash ^ part).next_u64())
}

pub fn stream(key: &[u64]) -> Xoshiro256PlusPlus {
    Xoshiro256PlusPlus::seed_from_u64(stream_key(key))
}

pub fn fill(mut stream: Xoshiro256PlusPlus, normals: &mut [f32]) {
    // Asked for in double precision, the ziggurat is inlined, and the stream stays in registers.
    normals.fill_with(|| Distribution::<f64>::sample(&StandardNormal, &mut stream) as f32);
}

/// The normals of Monte Carlo realisation `index`.
pub fn draw(inputs: &[Input], seed: u64, index: u64, mut normals: &mut [f32]) {
    for input in inputs {
        let own;
        (own, normals) = normals.split_at_mut(input.dimension);
        fill(stream(&[seed, input.stream, index]), own);
    }
}

/// Copies each stream's first normals from one model's inputs to another's, as far as both go.
pub fn carry(from: &[Input], mut given: &[f32], to: &[Input], normals: &mut [f32]) {
    for source in from {
        let own;
        (own, given) = given.split_at(source.dimension);
        let Some(place) = to.iter().position(|input| input.stream == source.stream) else {
            continue;
        };
        let start: usize = to[..place].iter().map(|input| input.dimension).sum();
        let shared = source.dimension.min(to[place].dimension);
        normals[start..][..shared].copy_from_slice(&own[..shared]);
    }
}
