//! Convex polygons: their bounds, areas and clipping.

use crate::Point;

/// The lower left and upper right corners.
pub fn bounds<'a>(points: impl IntoIterator<Item = &'a Point>) -> [Point; 2] {
    let widen = |[low, high]: [Point; 2], &[x, y]: &Point| {
        [[low[0].min(x), low[1].min(y)], [high[0].max(x), high[1].max(y)]]
    };
    points.into_iter().fold([[f64::INFINITY; 2], [f64::NEG_INFINITY; 2]], widen)
}

/// The part of a convex polygon on which the linear function `inside` is not negative.
pub fn clip(polygon: &[Point], inside: impl Fn(Point) -> f64) -> Vec<Point> {
    let mut kept = Vec::with_capacity(polygon.len() + 1);
    for (k, &from) in polygon.iter().enumerate() {
        let to = polygon[(k + 1) % polygon.len()];
        let start = inside(from);
        let end = inside(to);
        if start >= 0.0 {
            kept.push(from);
        }
        if start * end < 0.0 {
            kept.push(
                [0, 1].map(|axis| from[axis] + (to[axis] - from[axis]) * start / (start - end)),
            );
        }
    }
    kept
}

/// The signed area, which is positive when the corners run anticlockwise.
pub fn area(polygon: &[Point]) -> f64 {
    let Some(&[x, y]) = polygon.first() else { return 0.0 };
    let fan =
        |pair: &[Point]| (pair[0][0] - x) * (pair[1][1] - y) - (pair[1][0] - x) * (pair[0][1] - y);
    polygon.windows(2).map(fan).sum::<f64>() / 2.0
}
