//! Averages the close readings of a sounding over blocks.
//!
//! A cone's readings 2 cm apart repeat one another. As points they would cost the cube of their number,
//! and their errors, which neighbours share, would seem to cancel.

use crate::Observation;

/// A run of fewer readings than this is not averaged.
const FEWEST_IN_A_BLOCK: usize = 3;
/// Blocks are lengthened until there are at most so many.
const MOST_BLOCKS: usize = 2000;
const LENGTHENING: f64 = 1.5;
/// The least error of a block, in standard deviations of the field. A smooth correlation would
/// otherwise take the slightest difference between blocks for a gradient, and extrapolate it far.
const LEAST_ERROR: f64 = 0.05;

/// Replaces close readings on each vertical by their averages over blocks, whose length starts at
/// `block` and grows if there are too many. If no readings are close, they keep their order.
///
/// `noise` gives, for each field, the standard deviation of a further error that no two readings
/// share.
pub fn block_averaged(
    observations: &[Observation],
    mut block: f64,
    noise: &[f64],
) -> Vec<Observation> {
    let vertical =
        |each: &Observation| (each.field, each.position[0].to_bits(), each.offset.to_bits());
    let mut sorted = observations.to_vec();
    sorted.sort_by(|a, b| {
        vertical(a).cmp(&vertical(b)).then(a.position[1].total_cmp(&b.position[1]))
    });
    let verticals = || sorted.chunk_by(|a, b| vertical(a) == vertical(b));
    let height = |all: &[Observation]| all[all.len() - 1].position[1] - all[0].position[1];
    let tallest = verticals().map(height).fold(0.0, f64::max);
    loop {
        let blocks: Vec<Observation> =
            verticals().flat_map(|all| in_blocks(all, block, noise)).collect();
        if blocks.len() <= MOST_BLOCKS || block > tallest {
            return if blocks.len() < observations.len() {
                blocks
            } else {
                observations.iter().map(|each| with_noise(each, noise)).collect()
            };
        }
        block *= LENGTHENING;
    }
}

fn with_noise(reading: &Observation, noise: &[f64]) -> Observation {
    Observation { error: reading.error.hypot(noise[reading.field]), ..*reading }
}

/// The block averages of the readings on one vertical, which are sorted from the bottom up.
fn in_blocks(mut rest: &[Observation], block: f64, noise: &[f64]) -> Vec<Observation> {
    let mut blocks = Vec::new();
    while let Some(&first) = rest.first() {
        let count = rest.partition_point(|each| each.position[1] - first.position[1] <= block);
        let span = rest[count - 1].position[1] - first.position[1];
        if count < FEWEST_IN_A_BLOCK || span == 0.0 {
            blocks.push(with_noise(&first, noise));
            rest = &rest[1..];
            continue;
        }
        let mean = |part: fn(&Observation) -> f64| {
            rest[..count].iter().map(part).sum::<f64>() / count as f64
        };
        blocks.push(Observation {
            position: [first.position[0], mean(|each| each.position[1])],
            length: span * count as f64 / (count - 1) as f64,
            value: mean(|each| each.value),
            error: mean(|each| each.error)
                .hypot(noise[first.field] / (count as f64).sqrt())
                .max(LEAST_ERROR),
            ..first
        });
        rest = &rest[count..];
    }
    blocks
}
