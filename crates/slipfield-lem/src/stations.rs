//! The stations along the ground at which the chords of each scale may end.

use slipfield_slope::geometry::{distance, intersection_share};
use slipfield_slope::{Point, Slope};

use crate::Scope;
use crate::ground::Ground;
use crate::strata::Strata;

/// The widest gap between a scale's stations, as a share of its shortest chord.
const SPACING: f64 = 0.3;
/// A straight piece of a high slope is searched down to this share of its length, for weak pockets.
const FINEST_SHARE: f64 = 1.0 / 6.0;
/// The size of the smallest slides that are tried at the edge of a load, where weight no longer
/// matters, as a share of the slope's height.
const AT_A_LOADS_EDGE: f64 = 2e-3;
/// A corner is a station at a scale if its area is this share of the scale squared.
const LEAST_CORNER: f64 = 1e-3;
/// A piece that rises by less than this share of the slope's height is level.
const LEAST_RISE: f64 = 1e-4;

/// A place on the ground where something changes.
#[derive(Clone, Copy)]
pub struct Feature {
    distance: f64,
    /// The feature matters to chords shorter than this.
    reach: f64,
    is_corner: bool,
}

/// Corners, outcrops, the heads of supports, and the ends of loads and of the scope, in order along the ground.
pub fn features(slope: &Slope, strata: &Strata, ground: &Ground, scope: &Scope) -> Vec<Feature> {
    let corners = strata.corners.all().iter().map(|corner| Feature {
        distance: ground.distance_of(corner.vertex),
        reach: (corner.area / LEAST_CORNER).sqrt(),
        is_corner: true,
    });
    let outcrops = strata.boundaries.iter().flat_map(|&boundary| {
        let near = ground.pieces_over([boundary[0][0], boundary[1][0]]);
        near.filter_map(move |(piece, start)| {
            let share = intersection_share(piece, boundary)?;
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
pub struct Piece {
    pub ends: [f64; 2],
    /// The length of the shortest chord that is tried near the piece.
    pub finest: f64,
    /// The length of the longest chord that is tried near the piece.
    coarsest: f64,
}

/// The pieces of ground that could drive a slide: those that slope, carry a load or are shaken, and
/// the edges of loads.
pub fn driven_pieces(slope: &Slope, ground: &Ground, features: &[Feature]) -> Vec<Piece> {
    let conditions = &slope.conditions;
    let height = slope.height();
    let piece = |pair: &[Feature]| {
        let ends = [pair[0].distance, pair[1].distance];
        let [from, to] = ends.map(|end| ground.at(end));
        let length = ends[1] - ends[0];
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
    let conditions = &slope.conditions;
    let [left, right] = slope.sides();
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

/// The stations for chords from `scale` to twice that long, in order along the ground.
pub fn stations(ground: &Ground, features: &[Feature], pieces: &[Piece], scale: f64) -> Vec<f64> {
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

/// The distances of the most important features, of which no two corners, and no two others, are
/// within `gap`.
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
