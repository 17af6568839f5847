//! The pairs of places on the ground between which searches start.
//!
//! A section holds slopes of many sizes, so chords come in scales, each half the one before. A scale
//! has stations wherever the ground has a piece no longer than a few of its chords. All of that is
//! decided locally, so a bank gets the same chords in a long section as it would alone.

use slipfield_slope::geometry::distance;
use slipfield_slope::{Point, Slope};

use crate::Scope;
use crate::ground::Ground;
use crate::strata::{Strata, crossing};

/// The widest gap between a scale's stations, as a share of its shortest chord.
const SPACING: f64 = 0.3;
/// A straight piece of a high slope is searched down to this share of its length, for weak pockets.
const FINEST_SHARE: f64 = 1.0 / 6.0;
/// Weight no longer helps the smallest slips at the edge of a load. They are tried at this share of the
/// slope's height.
const AT_A_LOADS_EDGE: f64 = 2e-3;
/// A corner is a station at a scale if its area is this share of the scale squared.
const LEAST_CORNER: f64 = 1e-3;
/// A piece that rises by less than this share of the slope's height is level.
const LEAST_RISE: f64 = 1e-4;
/// A chord with no load is passed over if its relief is this flat against the steepest ground.
const LEAST_GRADIENT: f64 = 0.005;
/// A slip reaches no further under its lower end than this share of its chord.
pub const DEEPEST: f64 = 0.6;

pub struct Chord {
    /// Distances along the ground, where the slip enters and where it comes out.
    pub ends: [f64; 2],
    /// The depth of soil whose weight could drive a slip: the relief, and what shaking and a crack add.
    pub driving_depth: f64,
    /// The most that loads and water add to that weight.
    pub driving_pressure: f64,
    /// A bit for each material within reach, by its number modulo 64.
    pub materials: u64,
}

/// A place on the ground where something changes.
#[derive(Clone, Copy)]
struct Feature {
    distance: f64,
    /// It matters to chords shorter than this.
    reach: f64,
    is_corner: bool,
}

/// The longest first.
pub fn chords(slope: &Slope, strata: &Strata, ground: &Ground, scope: &Scope) -> Vec<Chord> {
    let features = features(slope, strata, ground, scope);
    let pieces = driven_pieces(slope, ground, &features);
    let gradient = |piece: &Piece| {
        let [from, to] = piece.ends.map(|end| ground.at(end));
        (from[1] - to[1]).abs() / distance(from, to).max(f64::MIN_POSITIVE)
    };
    let least_gradient = LEAST_GRADIENT * pieces.iter().map(gradient).fold(0.0, f64::max);
    let finest = pieces.iter().map(|piece| piece.finest).fold(ground.length(), f64::min);
    let (mut scale, mut chords) = (ground.length() / 2.0, Vec::new());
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
        let (conditions, span) = (&slope.conditions, [ends[0].min(ends[1]), ends[0].max(ends[1])]);
        let ([left, right], length) = (span.map(|end| ground.at(end)), span[1] - span[0]);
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

/// Corners, outcrops, the heads of supports, and the ends of loads and of the scope, in order along the ground.
fn features(slope: &Slope, strata: &Strata, ground: &Ground, scope: &Scope) -> Vec<Feature> {
    let corners = strata.corners.all().iter().map(|corner| Feature {
        distance: ground.distance_of(corner.vertex),
        reach: (corner.area / LEAST_CORNER).sqrt(),
        is_corner: true,
    });
    let outcrops = strata.boundaries.iter().flat_map(|&boundary| {
        let near = ground.pieces_over([boundary[0][0], boundary[1][0]]);
        near.filter_map(move |(piece, start)| {
            crossing(piece, boundary)?;
            let side = |point| slipfield_slope::geometry::area(&[boundary[0], boundary[1], point]);
            let share = side(piece[0]) / (side(piece[0]) - side(piece[1]));
            Some(start + share * distance(piece[0], piece[1]))
        })
    });
    let loads = slope.conditions.external.surcharges.iter().flat_map(|load| load.x);
    let limits = scope.entry.iter().chain(&scope.exit).flat_map(|&range| ground.distances(range));
    let ends = slope.conditions.external.support_lines().flatten();
    let heads =
        ends.filter_map(|end| slope.surface().distance_near(end, LEAST_RISE * slope.height()));
    let others = outcrops
        .chain(loads.map(|x| ground.distance_at(x)))
        .chain(heads)
        .map(|distance| Feature { distance, reach: ground.length(), is_corner: false });
    let fixed = limits.chain([0.0, ground.length()]).map(|distance| Feature {
        distance,
        reach: f64::INFINITY,
        is_corner: false,
    });
    let mut features: Vec<Feature> = corners.chain(others).chain(fixed).collect();
    features.sort_by(|a, b| a.distance.total_cmp(&b.distance));
    features
}

/// The ground between two features.
struct Piece {
    ends: [f64; 2],
    /// The shortest chord that is tried near it.
    finest: f64,
    /// The longest.
    coarsest: f64,
}

/// Those that slope, or carry a load, or are shaken, and the edges of loads.
fn driven_pieces(slope: &Slope, ground: &Ground, features: &[Feature]) -> Vec<Piece> {
    let (conditions, height) = (&slope.conditions, slope.height());
    let piece = |pair: &[Feature]| {
        let ends = [pair[0].distance, pair[1].distance];
        let ([from, to], length) = (ends.map(|end| ground.at(end)), ends[1] - ends[0]);
        let middle = (from[0] + to[0]) / 2.0;
        let is_loaded = conditions
            .external
            .surcharges
            .iter()
            .any(|load| (load.x[0]..load.x[1]).contains(&middle));
        let is_driven = (from[1] - to[1]).abs() > LEAST_RISE * height
            || (length > LEAST_RISE * height
                && (is_loaded || conditions.external.seismic.horizontal != 0.0));
        let finest = (FINEST_SHARE * height).max(FINEST_SHARE * length).min(length);
        is_driven.then_some(Piece { ends, finest, coarsest: f64::INFINITY })
    };
    let mut pieces: Vec<Piece> = features.windows(2).filter_map(piece).collect();
    let finest = AT_A_LOADS_EDGE * height;
    pieces.extend(load_edges(slope, ground).into_iter().map(|at| Piece {
        ends: [at; 2],
        finest,
        coarsest: 2.0 * finest,
    }));
    pieces.sort_by(|a, b| a.ends[0].total_cmp(&b.ends[0]));
    pieces
}

/// The distances at which a load ends, or stands at the top of ground that is steeper than 45 degrees.
pub fn load_edges(slope: &Slope, ground: &Ground) -> Vec<f64> {
    let (conditions, [left, right]) = (&slope.conditions, slope.sides());
    let brink = |([from, to], start): ([Point; 2], f64)| {
        let nudge = LEAST_RISE * slope.height();
        let (behind, top) = if from[1] > to[1] {
            (from[0] - nudge, start)
        } else {
            (to[0] + nudge, start + distance(from, to))
        };
        ((from[1] - to[1]).abs() > to[0] - from[0] && conditions.external.surcharge(behind) > 0.0)
            .then_some(top)
    };
    let ends = conditions.external.surcharges.iter().flat_map(|load| load.x);
    let ends = ends.filter(|&x| left < x && x < right).map(|x| ground.distance_at(x));
    ends.chain(ground.pieces_over([left, right]).filter_map(brink)).collect()
}

/// For the chords from `scale` to twice that, in order along the ground.
fn stations(ground: &Ground, features: &[Feature], pieces: &[Piece], scale: f64) -> Vec<f64> {
    let mut stretches: Vec<[f64; 2]> = Vec::new();
    for piece in
        pieces.iter().filter(|piece| (piece.finest..piece.coarsest).contains(&(2.0 * scale)))
    {
        let [from, to] = [piece.ends[0] - 2.0 * scale, piece.ends[1] + 2.0 * scale];
        match stretches.last_mut() {
            Some(last) if last[1] >= from => last[1] = to.min(ground.length()).max(last[1]),
            _ => stretches.push([from.max(0.0), to.min(ground.length())]),
        }
    }
    let spacing = SPACING * scale;
    let mut stations = Vec::new();
    for [from, to] in stretches {
        let first = features.partition_point(|feature| feature.distance < from);
        let inside = features[first..].iter().take_while(|feature| feature.distance <= to);
        let mut marks = thinned(inside.filter(|feature| feature.reach > scale), spacing / 2.0);
        marks.extend([from, to]);
        marks.sort_by(f64::total_cmp);
        marks.dedup();
        stations.push(from);
        for pair in marks.windows(2) {
            let parts = ((pair[1] - pair[0]) / spacing - 1e-6).ceil().max(1.0);
            let inner =
                (1..parts as usize).map(|k| pair[0] + (pair[1] - pair[0]) * k as f64 / parts);
            stations.extend(inner.chain([pair[1]]));
        }
    }
    stations
}

/// The greatest features, of which no two corners, and no two others, are within `gap`.
fn thinned<'a>(features: impl Iterator<Item = &'a Feature>, gap: f64) -> Vec<f64> {
    let mut ranked: Vec<&Feature> = features.collect();
    ranked.sort_by(|a, b| b.reach.total_cmp(&a.reach));
    let mut kept: [Vec<f64>; 2] = Default::default();
    for feature in ranked {
        let kept = &mut kept[usize::from(feature.is_corner)];
        let place = kept.partition_point(|&other| other < feature.distance);
        let mut beside = kept[place.saturating_sub(1)..].iter().take(2);
        if feature.reach.is_infinite() || beside.all(|other| (other - feature.distance).abs() > gap)
        {
            kept.insert(place, feature.distance);
        }
    }
    kept.concat()
}
