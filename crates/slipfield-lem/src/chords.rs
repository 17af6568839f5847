//! The pairs of places on the ground between which searches start.
//!
//! A section holds slopes of many sizes, so chords come in scales, each half the one before. A scale
//! has stations wherever the ground has a piece no longer than a few of its chords. All of that is
//! decided locally, so a bank gets the same chords in a long section as it would alone.

use slipfield_slope::geometry::distance;
use slipfield_slope::{Point, Slope};

use crate::Scope;
use crate::ground::Ground;
use crate::stations::{Piece, driven_pieces, features, stations};
use crate::strata::Strata;

/// An unloaded chord is passed over if its gradient is under this share of the steepest ground's.
const LEAST_GRADIENT: f64 = 0.005;
/// A slip reaches no further under its lower end than this share of its chord.
pub const DEEPEST: f64 = 0.6;

pub struct Chord {
    /// The distances along the ground at which the slip surface enters and comes out.
    pub ends: [f64; 2],
    /// The depth of soil whose weight could drive a slip: the relief, and what shaking and a crack add.
    pub driving_depth: f64,
    /// The most pressure that loads and water add to the weight of `driving_depth`.
    pub driving_pressure: f64,
    /// A bit for each material within reach, by its number modulo 64.
    pub materials: u64,
}

/// The chords of a slope, from the longest scale to the shortest.
pub fn chords(slope: &Slope, strata: &Strata, ground: &Ground, scope: &Scope) -> Vec<Chord> {
    let features = features(slope, strata, ground, scope);
    let pieces = driven_pieces(slope, ground, &features);
    let gradient = |piece: &Piece| {
        let [from, to] = piece.ends.map(|end| ground.at(end));
        (from[1] - to[1]).abs() / distance(from, to).max(f64::MIN_POSITIVE)
    };
    let least_gradient = LEAST_GRADIENT * pieces.iter().map(gradient).fold(0.0, f64::max);
    let finest = pieces.iter().map(|piece| piece.finest).fold(ground.length(), f64::min);
    let mut scale = ground.length() / 2.0;
    let mut chords = Vec::new();
    while 2.0 * scale > finest {
        let stations = stations(ground, &features, &pieces, scale);
        for (index, &from) in stations.iter().enumerate() {
            let ahead = stations[index..].iter().skip_while(|&&to| to - from <= scale);
            for &to in ahead.take_while(|&&to| to - from <= 2.0 * scale) {
                let falls_right = ground.at(from)[1] >= ground.at(to)[1];
                let ways =
                    if falls_right { [[from, to], [to, from]] } else { [[to, from], [from, to]] };
                let Some(ends) =
                    ways.into_iter().find(|&ends| ground.confined(scope, ends) == ends)
                else {
                    continue;
                };
                let chord = Chord::new(slope, strata, ground, ends);
                let is_driven = chord.driving_depth > least_gradient * (to - from)
                    || chord.driving_pressure > 0.0;
                chords.extend(is_driven.then_some(chord));
            }
        }
        scale /= 2.0;
    }
    chords
}

impl Chord {
    fn new(slope: &Slope, strata: &Strata, ground: &Ground, ends: [f64; 2]) -> Self {
        let conditions = &slope.conditions;
        let span = [ends[0].min(ends[1]), ends[0].max(ends[1])];
        let [left, right] = span.map(|end| ground.at(end));
        let length = span[1] - span[0];
        let range = |value: &dyn Fn(Point) -> f64| {
            let values = ground.between(span).iter().chain([&left, &right]).map(|&at| value(at));
            let widen = |[low, high]: [f64; 2], value: f64| [low.min(value), high.max(value)];
            let [low, high] = values.fold([f64::INFINITY, f64::NEG_INFINITY], widen);
            high - low
        };
        let loads = conditions.external.surcharges.iter().filter(|load| match load.face {
            Some(_) => (left[0]..=right[0]).contains(&load.x[0]),
            None => load.x[0] < right[0] && load.x[1] > left[0],
        });
        let waters = conditions.water.iter().chain(&conditions.drawdown);
        let crack = conditions.crack.map_or(0.0, |crack| crack.depth.min(length));
        let lowest = left[1].min(right[1]) - DEEPEST * length;
        let within_reach = strata.strips_over([left[0], right[0]]).flat_map(|(strip, x)| {
            let tops = [strip.ground].into_iter().chain(strip.strata.iter().map(|below| below.1));
            let is_high = move |top| x.iter().any(|&x| strip.at(top, x) > lowest);
            strip.strata.iter().zip(tops).filter(move |&(_, top)| is_high(top))
        });
        Self {
            ends,
            driving_depth: range(&|point| point[1])
                + conditions.external.seismic.horizontal.abs() * length
                + crack,
            driving_pressure: loads
                .map(|load| load.pressure[0].abs().max(load.pressure[1].abs()))
                .chain(waters.map(|water| range(&|point| water.pond_pressure(point))))
                .sum(),
            materials: within_reach.fold(0, |bits, (stratum, _)| bits | 1 << (stratum.0 % 64)),
        }
    }
}
