//! The shape of a slip surface.

use slipfield_slope::Point;
use slipfield_slope::geometry::intersection_x;

use crate::Surface;
use crate::floor::{arc_at, pieces_over};

/// The geometry of a slip surface, which slicing needs.
pub trait SurfaceGeometry {
    /// The range of x that the surface covers.
    fn span(&self) -> [f64; 2];
    /// The surface's y at `x`.
    fn elevation(&self, x: f64) -> f64;
    /// Adds each x at which a circle meets its floor, or turns a corner on it.
    fn corners_on_floor(&self, found: &mut Vec<f64>);
    /// Adds each x at which the surface crosses a segment.
    fn crossings(&self, segment: [Point; 2], found: &mut Vec<f64>);
    /// Adds the bases of about `count` slices, with an edge at each of `cuts`. A circle is divided
    /// by equal angles, so that its steep end is followed as well as the rest.
    fn divide(&self, cuts: &[f64], count: usize, bases: &mut Vec<[Point; 2]>);
}

impl SurfaceGeometry for Surface {
    fn span(&self) -> [f64; 2] {
        match *self {
            Self::Circle { centre, radius, span, .. } => {
                [span[0].max(centre[0] - radius), span[1].min(centre[0] + radius)]
            }
            Self::Polyline(ref line) => line.ends().map(|end| end[0]),
        }
    }

    fn elevation(&self, x: f64) -> f64 {
        match self {
            Self::Circle { centre, radius, floor, .. } => {
                let arc = arc_at(*centre, *radius, x);
                floor.as_ref().map_or(arc, |floor| arc.max(floor.elevation(x)))
            }
            Self::Polyline(line) => line.elevation(x),
        }
    }

    fn corners_on_floor(&self, found: &mut Vec<f64>) {
        let Self::Circle { centre, radius, floor: Some(floor), .. } = self else { return };
        for piece in pieces_over(floor, self.span()) {
            arc_crossings(*centre, *radius, piece, found);
            found.extend(
                piece.iter().filter(|&&[x, y]| y > arc_at(*centre, *radius, x)).map(|end| end[0]),
            );
        }
    }

    fn crossings(&self, [a, b]: [Point; 2], found: &mut Vec<f64>) {
        match self {
            Self::Circle { centre, radius, floor, .. } => {
                arc_crossings(*centre, *radius, [a, b], found);
                if let Some(floor) = floor {
                    let on_floor = pieces_over(floor, self.span())
                        .filter_map(|piece| intersection_x(piece, [a, b]));
                    found.extend(
                        on_floor.filter(|&x| floor.elevation(x) > arc_at(*centre, *radius, x)),
                    );
                }
            }
            Self::Polyline(line) => found.extend(
                line.points()
                    .windows(2)
                    .filter_map(|pair| intersection_x([pair[0], pair[1]], [a, b])),
            ),
        }
    }

    fn divide(&self, cuts: &[f64], count: usize, bases: &mut Vec<[Point; 2]>) {
        let pieces = |share: f64| (share * count as f64 - 0.3).ceil().max(1.0);
        let first = cuts[0];
        let last = cuts[cuts.len() - 1];
        match *self {
            Self::Circle { centre, radius, ref floor, .. } => {
                // The floor may step at a slice's edge, so it is read from the slice's own side.
                let raised = |[from, to]: [Point; 2]| match floor {
                    None => [from, to],
                    Some(floor) => [[from, to], [to, from]].map(|[[x, y], other]| {
                        [x, y.max(floor.elevation(x + 1e-9 * (other[0] - x)))]
                    }),
                };
                let angle_at = |x: f64| ((x - centre[0]) / radius).clamp(-1.0, 1.0).asin();
                let mut angle = angle_at(first);
                let whole = angle_at(last) - angle_at(first);
                for pair in cuts.windows(2) {
                    let sweep = angle_at(pair[1]) - angle;
                    let pieces = pieces(sweep / whole);
                    let (sin, cos) = (sweep / pieces).sin_cos();
                    let mut from = [pair[0], arc_at(centre, radius, pair[0])];
                    for _ in 0..pieces as usize {
                        let [x, y] = [from[0] - centre[0], from[1] - centre[1]];
                        let to = [centre[0] + x * cos - y * sin, centre[1] + x * sin + y * cos];
                        bases.push(raised([std::mem::replace(&mut from, to), to]));
                    }
                    angle += sweep;
                }
            }
            Self::Polyline(ref line) => {
                for pair in cuts.windows(2) {
                    let pieces = pieces((pair[1] - pair[0]) / (last - first));
                    let ys = line.elevations([pair[0], pair[1]]);
                    let at = |step: usize| {
                        [pair, &ys].map(|ends| ends[0] + (ends[1] - ends[0]) * step as f64 / pieces)
                    };
                    bases.extend((0..pieces as usize).map(|step| [at(step), at(step + 1)]));
                }
            }
        }
    }
}

/// Adds each x at which the lower half of a circle crosses a segment.
#[inline]
fn arc_crossings(centre: Point, radius: f64, [a, b]: [Point; 2], found: &mut Vec<f64>) {
    let from = [a[0] - centre[0], a[1] - centre[1]];
    let along = [b[0] - a[0], b[1] - a[1]];
    let squared_length = along[0] * along[0] + along[1] * along[1];
    let nearest = -(from[0] * along[0] + from[1] * along[1]) / squared_length;
    let squared_reach = nearest * nearest
        - (from[0] * from[0] + from[1] * from[1] - radius * radius) / squared_length;
    if squared_reach > 0.0 {
        let shares = [nearest - squared_reach.sqrt(), nearest + squared_reach.sqrt()].into_iter();
        let on_both =
            |share: &f64| (-1e-9..=1.0 + 1e-9).contains(share) && from[1] + share * along[1] <= 0.0;
        found.extend(shares.filter(on_both).map(|share| a[0] + share * along[0]));
    }
}
