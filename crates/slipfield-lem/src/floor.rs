//! The line under which no slip can pass: the base, or the top of the rigid materials that rest on it.

use slipfield_slope::{Point, Polyline, Slope};

use crate::strata::{Strata, Strip};

pub fn find(slope: &Slope, strata: &Strata) -> Polyline {
    let top = |strip: &Strip| {
        let lowest_soil =
            strip.strata.iter().rfind(|stratum| !slope.rigid_materials.contains(&stratum.0));
        let level = lowest_soil.map_or(strip.ground, |stratum| stratum.1);
        [strip.left, strip.right].map(|x| [x, strip.at(level, x)])
    };
    let mut points: Vec<Point> = strata.strips.iter().flat_map(top).collect();
    let rounding = 1e-9 * slope.height();
    for k in 1..points.len() {
        if (points[k][1] - points[k - 1][1]).abs() < rounding {
            points[k][1] = points[k - 1][1];
        }
    }
    let line = Polyline::new(&points).ok().filter(|_| !slope.rigid_materials.is_empty());
    line.map_or_else(|| slope.base_line().clone(), |line| line.between(slope.sides()))
}

/// Whether the lower half of a circle passes under a floor by more than a margin, within a span.
pub fn is_pierced(
    floor: &Polyline,
    centre: Point,
    radius: f64,
    span: [f64; 2],
    margin: f64,
) -> bool {
    pieces_over(floor, span).any(|[a, b]| {
        let gradient = (b[1] - a[1]) / (b[0] - a[0]);
        // The arc is furthest under a straight piece where the two are parallel.
        let parallel = centre[0] + radius * gradient / (1.0 + gradient * gradient).sqrt();
        let x = parallel.clamp(a[0], b[0]).clamp(span[0], span[1]);
        a[1] + gradient * (x - a[0]) > arc_at(centre, radius, x) + margin
    })
}

/// The floor's straight pieces that reach into a range of x and are not vertical.
pub fn pieces_over(floor: &Polyline, [left, right]: [f64; 2]) -> impl Iterator<Item = [Point; 2]> {
    let first = floor.points().partition_point(|point| point[0] <= left).saturating_sub(1);
    let pieces = floor.points()[first..].windows(2).map(|pair| [pair[0], pair[1]]);
    pieces.take_while(move |[a, _]| a[0] < right).filter(|[a, b]| a[0] < b[0])
}

/// The y at `x` of the lower half of a circle.
#[inline]
pub fn arc_at(centre: Point, radius: f64, x: f64) -> f64 {
    centre[1] - (radius * radius - (x - centre[0]).powi(2)).max(0.0).sqrt()
}
