//! Where a numbered trial's normals come from.

use rand::{Rng, RngExt};
use statrs::distribution::{ContinuousCDF, Normal};

use crate::streams::{STRATA_STREAM, stream};
use crate::{Input, Mixture, Placement, draw};

/// A rule that gives any one trial's normals without the others.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Sampling<'a> {
    /// Independent draws, which depend on the seed and the index alone.
    Independent {
        /// The seed.
        seed: u64,
    },
    /// Latin hypercube sampling, in which each normal takes each of `size` equally likely strata
    /// once.
    LatinHypercube {
        /// The seed.
        seed: u64,
        /// The number of trials.
        size: u64,
    },
    /// Given points, such as those of a moment method.
    Listed(&'a [Vec<f64>]),
    /// Importance sampling: independent draws, shifted toward failure.
    Importance {
        /// The seed.
        seed: u64,
        /// The density to draw from.
        mixture: &'a Mixture,
    },
    /// A pilot's trials, which ask for their gradients.
    Placed(&'a [Placement]),
}

impl Sampling<'_> {
    /// Writes the normals of one trial, and returns its weight.
    pub fn fill(self, inputs: &[Input], index: u64, normals: &mut [f32]) -> f64 {
        match self {
            Self::Importance { seed, mixture } => {
                return mixture.fill(inputs, seed, index, normals);
            }
            Self::Placed(placements) => placements[index as usize].fill(inputs, normals),
            Self::Independent { seed } => draw(inputs, seed, index, normals),
            Self::Listed(points) => normals
                .iter_mut()
                .zip(&points[index as usize])
                .for_each(|(normal, &value)| *normal = value as f32),
            Self::LatinHypercube { seed, size } => {
                let mut normals = normals.iter_mut();
                for input in inputs {
                    let mut keys = stream(&[seed, STRATA_STREAM, input.stream]);
                    let mut jitter = stream(&[seed, input.stream, index]);
                    for normal in normals.by_ref().take(input.dimension) {
                        let place = shuffled(index, size, keys.next_u64()) as f64
                            + jitter.random_range(1e-6..1.0 - 1e-6);
                        *normal = Normal::standard().inverse_cdf(place / size as f64) as f32;
                    }
                }
            }
        }
        1.0
    }
}

/// The place of `index` in a permutation of `0..size` chosen by `key`: a Feistel network, repeated
/// until it lands in range. A stored shuffle for each of a field's normals would take gigabytes.
fn shuffled(mut index: u64, size: u64, key: u64) -> u64 {
    let half = (size.next_power_of_two().ilog2().div_ceil(2)).max(2);
    let mask = (1 << half) - 1;
    loop {
        let mut left = index >> half;
        let mut right = index & mask;
        for round in 0..6u64 {
            let hash =
                (key.rotate_left(11 * round as u32) ^ right).wrapping_mul(0x9E37_79B9_7F4A_7C15);
            (left, right) = (
                right,
                left ^ ((hash ^ hash >> 29).wrapping_mul(0xBF58_476D_1CE4_E5B9) >> 40 & mask),
            );
        }
        index = left << half | right;
        if index < size {
            return index;
        }
    }
}
