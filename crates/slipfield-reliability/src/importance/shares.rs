//! How trials are shared among planes.

use std::sync::Arc;

use rayon::prelude::*;

use crate::{Plane, probability_of};

/// No plane is taken to be further than this, where pf is 1e-89.
pub const FURTHEST: f64 = 20.0;

/// The distance from the origin of a plane's most likely failure.
pub fn distance(plane: &Plane) -> f64 {
    plane.distance.clamp(0.0, FURTHEST)
}

/// For each of `powers`, the planes' shares of the trials. They add up to one, and are in proportion
/// to that power of each plane's probability. Planes that are
/// alike divide one share, so that a mode which was found once is not lost beside one found often.
pub fn of_planes<const N: usize>(planes: &[Arc<Plane>], powers: [f64; N]) -> [Vec<f64>; N] {
    let crowding = |plane: &Arc<Plane>| {
        let mut direction = vec![0.0; plane.direction.dim()];
        plane.direction.scatter(&mut direction[..]);
        let likeness = |other: &Arc<Plane>| {
            let own = distance(plane);
            let others = distance(other);
            let apart =
                own * own + others * others - 2.0 * own * others * other.height_of(&direction);
            (-apart.max(0.0) / 2.0).exp()
        };
        planes.iter().map(likeness).sum::<f64>()
    };
    let crowds: Vec<f64> = planes.par_iter().map(crowding).collect();
    powers.map(|power| {
        let weight = |(plane, crowd): (&Arc<Plane>, &f64)| {
            probability_of(distance(plane)).powf(power) / crowd
        };
        let weights = planes.iter().zip(&crowds).map(weight);
        let total: f64 = weights.clone().sum();
        weights.map(|weight| weight / total).collect()
    })
}

/// Systematic resampling: `count` indices into a list of weights, each appearing in proportion to
/// its weight.
pub fn resample(weights: &[f64], count: usize) -> Vec<usize> {
    let step = weights.iter().sum::<f64>() / count as f64;
    let mut chosen = Vec::with_capacity(count);
    let mut reached = 0.0;
    for (place, weight) in weights.iter().enumerate() {
        reached += weight;
        while chosen.len() < count && (chosen.len() as f64 + 0.5) * step < reached {
            chosen.push(place);
        }
    }
    chosen
}
