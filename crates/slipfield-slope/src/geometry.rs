//! Plane geometry on `[x, y]` pairs.

use crate::Point;

/// The vector from `b` to `a`.
#[inline]
pub fn minus(a: Point, b: Point) -> Point {
    [a[0] - b[0], a[1] - b[1]]
}

/// The scalar product.
#[inline]
pub fn dot(a: Point, b: Point) -> f64 {
    a[0] * b[0] + a[1] * b[1]
}

/// The cross product, which is positive when `b` lies anticlockwise from `a`.
#[inline]
pub fn cross(a: Point, b: Point) -> f64 {
    a[0] * b[1] - a[1] * b[0]
}

/// The distance between two points.
#[inline]
pub fn distance(a: Point, b: Point) -> f64 {
    let step = minus(a, b);
    dot(step, step).sqrt()
}

/// The point a `share` of the way from `a` to `b`.
#[inline]
pub fn between(a: Point, b: Point, share: f64) -> Point {
    [a[0] + share * (b[0] - a[0]), a[1] + share * (b[1] - a[1])]
}

/// Twice the area of the triangle `a`, `b`, `c`, which is positive if it turns anticlockwise.
#[inline]
pub fn turn(a: Point, b: Point, c: Point) -> f64 {
    cross(minus(b, a), minus(c, a))
}

/// The y at `x` of the straight line through two points that differ in x.
#[inline]
pub fn y_at([a, b]: [Point; 2], x: f64) -> f64 {
    a[1] + (b[1] - a[1]) * (x - a[0]) / (b[0] - a[0])
}

/// The mean of some points.
pub fn mean(points: &[Point]) -> Point {
    [0, 1].map(|axis| points.iter().map(|point| point[axis]).sum::<f64>() / points.len() as f64)
}

/// The lower left and upper right corners of the rectangle that holds some points.
pub fn bounds(points: &[Point]) -> [Point; 2] {
    let extreme = |pick: fn(f64, f64) -> f64| {
        points
            .iter()
            .copied()
            .reduce(|a, b| [pick(a[0], b[0]), pick(a[1], b[1])])
            .unwrap_or_default()
    };
    [extreme(f64::min), extreme(f64::max)]
}

/// The signed area of a polygon, which is positive when its corners run anticlockwise.
pub fn area(polygon: &[Point]) -> f64 {
    let fan = |pair: &[Point]| turn(polygon[0], pair[0], pair[1]);
    polygon[1..].windows(2).map(fan).sum::<f64>() / 2.0
}

/// The foot of the perpendicular from `point`, as a share of the way from `a` to `b`.
#[inline]
pub fn foot(point: Point, [a, b]: [Point; 2]) -> f64 {
    let along = minus(b, a);
    dot(minus(point, a), along) / dot(along, along).max(f64::MIN_POSITIVE)
}

/// The distance from a point to the nearest point of a segment.
#[inline]
pub fn distance_to_segment(point: Point, segment: [Point; 2]) -> f64 {
    distance(point, between(segment[0], segment[1], foot(point, segment).clamp(0.0, 1.0)))
}

/// The distance from a point to a polyline. It is infinite if the polyline has fewer than two
/// points.
pub fn distance_to_line(point: Point, line: &[Point]) -> f64 {
    let distances = line.windows(2).map(|pair| distance_to_segment(point, [pair[0], pair[1]]));
    distances.fold(f64::INFINITY, f64::min)
}

/// The point at which two segments cross, if each passes strictly through the other.
pub fn crossing([a, b]: [Point; 2], [c, d]: [Point; 2]) -> Option<Point> {
    let side_a = area(&[c, d, a]);
    let side_b = area(&[c, d, b]);
    let crosses = side_a * side_b < 0.0 && area(&[a, b, c]) * area(&[a, b, d]) < 0.0;
    crosses.then(|| between(a, b, side_a / (side_a - side_b)))
}

/// Where two segments cross or touch, as a share of the way along the first. `None` if they are
/// parallel.
#[inline]
pub fn intersection_share(first: [Point; 2], second: [Point; 2]) -> Option<f64> {
    offsets_of_ends(first, second).map(|[start, end]| start / (start - end))
}

/// The x at which two segments cross or touch. `None` if they are parallel.
#[inline]
pub fn intersection_x(first @ [a, b]: [Point; 2], second: [Point; 2]) -> Option<f64> {
    offsets_of_ends(first, second).map(|[start, end]| a[0] + (b[0] - a[0]) * start / (start - end))
}

/// If two segments cross or touch, how far the ends of the first lie to the left of the second,
/// times the second's length.
#[inline]
fn offsets_of_ends([a, b]: [Point; 2], [c, d]: [Point; 2]) -> Option<[f64; 2]> {
    let [start, end] = [turn(c, d, a), turn(c, d, b)];
    (start * end <= 0.0 && start != end && turn(a, b, c) * turn(a, b, d) <= 0.0)
        .then_some([start, end])
}

/// The point at which two segments meet, as a share of the way along each. Ends that miss by
/// rounding still meet.
#[inline]
pub fn meeting([a, b]: [Point; 2], [c, d]: [Point; 2]) -> Option<[f64; 2]> {
    const ROUNDING: f64 = 1e-9;
    let first = minus(b, a);
    let second = minus(d, c);
    let apart = minus(c, a);
    let shares = [second, first].map(|other| cross(apart, other) / cross(first, second));
    shares.iter().all(|share| (-ROUNDING..=1.0 + ROUNDING).contains(share)).then_some(shares)
}

/// The sine of a quadrilateral's worst corner: 1 for a rectangle, and positive only if it is
/// strictly convex.
pub fn squareness(quad: [Point; 4]) -> f64 {
    let sine = |k: usize| {
        let corner = quad[k];
        let next = quad[(k + 1) % 4];
        let previous = quad[(k + 3) % 4];
        cross(minus(next, corner), minus(previous, corner))
            / (distance(next, corner) * distance(previous, corner))
    };
    (0..4).map(sine).fold(1.0, f64::min)
}
