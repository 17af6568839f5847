//! The ground's corners, ranked by how much each shapes it.
//!
//! The rank is Visvalingam and Whyatt's: the area that is lost when a corner is dropped, after all the
//! lesser ones. It depends only on the ground nearby, so a ditch keeps its corners beside a high dam.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use slipfield_slope::Point;
use slipfield_slope::geometry::{area, distance};

/// A vertex with less area than this, against its neighbours' distance squared, is on a straight line.
const STRAIGHT: f64 = 1e-7;

#[derive(Clone, Copy)]
pub struct Corner {
    /// The corner's index among the ground's points.
    pub vertex: usize,
    pub x: f64,
    pub area: f64,
}

pub struct Corners {
    /// All the corners from left to right, then the more important half of them, and so on.
    tiers: Vec<Vec<Corner>>,
}

impl Corners {
    pub fn new(points: &[Point]) -> Self {
        let mut ranked = by_rising_area(points);
        let mut tiers = Vec::new();
        loop {
            let mut tier = ranked.clone();
            tier.sort_by_key(|corner| corner.vertex);
            tiers.push(tier);
            if ranked.is_empty() {
                return Self { tiers };
            }
            ranked.drain(..ranked.len().div_ceil(2));
        }
    }

    /// Every corner from left to right, without the ground's two ends.
    pub fn all(&self) -> &[Corner] {
        &self.tiers[0]
    }

    /// The corners in a range of x, thinned to the most important if there are more than `most`.
    pub fn within(&self, [left, right]: [f64; 2], most: usize) -> &[Corner] {
        let mut parts = self.tiers.iter().map(|tier| {
            let first = tier.partition_point(|corner| corner.x < left);
            &tier[first..first + tier[first..].partition_point(|corner| corner.x <= right)]
        });
        parts.find(|part| part.len() <= most).unwrap_or_default()
    }
}

fn by_rising_area(points: &[Point]) -> Vec<Corner> {
    let last = points.len() - 1;
    let mut neighbours: Vec<[usize; 2]> =
        (0..=last).map(|vertex| [vertex.saturating_sub(1), vertex + 1]).collect();
    // An area is never negative, so its bits sort as it does.
    let entry = |vertex: usize, around: [usize; 2]| {
        let lost = area(&[points[around[0]], points[vertex], points[around[1]]]).abs();
        Reverse((lost.to_bits(), vertex, around))
    };
    let mut queue: BinaryHeap<_> =
        (1..last).map(|vertex| entry(vertex, neighbours[vertex])).collect();
    let mut ranked = Vec::new();
    let mut greatest = 0f64;
    while let Some(Reverse((bits, vertex, [before, after]))) = queue.pop() {
        if neighbours[vertex] != [before, after] {
            continue;
        }
        greatest = greatest.max(f64::from_bits(bits));
        if greatest > STRAIGHT * distance(points[before], points[after]).powi(2) {
            ranked.push(Corner { vertex, x: points[vertex][0], area: greatest });
        }
        (neighbours[before][1], neighbours[after][0]) = (after, before);
        let inner = [before, after].into_iter().filter(|other| (1..last).contains(other));
        queue.extend(inner.map(|other| entry(other, neighbours[other])));
    }
    ranked
}
