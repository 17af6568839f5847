//! Arcs and ellipses, as chords.

use std::f64::consts::TAU;

use slipfield_slope::Point;

/// An arc is cut into chords of at most this many radians.
const CHORD_ANGLE: f64 = 0.1;

/// The angle from `start` round to `end`, which is a whole turn if they are the same.
pub fn sweep(start: f64, end: f64) -> f64 {
    let sweep = (end - start).rem_euclid(TAU);
    if sweep < 1e-9 { TAU } else { sweep }
}

pub fn is_whole_turn(sweep: f64) -> bool {
    sweep.abs() > TAU - 1e-6
}

/// The points of an ellipse with these two half axes, from the angle `start` and through `sweep`.
pub fn ellipse<const N: usize>(
    centre: [f64; N],
    axes: [[f64; N]; 2],
    start: f64,
    sweep: f64,
) -> Vec<[f64; N]> {
    let count = (sweep.abs() / CHORD_ANGLE).ceil().max(1.0);
    let point = |step: u32| {
        let (sin, cos) = (start + sweep * f64::from(step) / count).sin_cos();
        std::array::from_fn(|axis| centre[axis] + cos * axes[0][axis] + sin * axes[1][axis])
    };
    (0..=count as u32).map(point).collect()
}

pub fn arc(centre: Point, radius: f64, start: f64, sweep: f64) -> Vec<Point> {
    ellipse(centre, [[radius, 0.0], [0.0, radius]], start, sweep)
}

/// A polyline with its arcs cut into chords, which stops once it has over `most` points. Each
/// corner comes with the bulge of the side after it, which is the tangent of a quarter of its arc.
pub fn chords(corners: &[(Point, f64)], is_closed: bool, most: usize) -> Vec<Point> {
    let mut points = Vec::new();
    for (place, &(from, bulge)) in corners.iter().enumerate() {
        points.push(from);
        if points.len() > most {
            break;
        }
        let next = corners.get(place + 1).or(corners.first().filter(|_| is_closed));
        let Some(&(to, _)) = next.filter(|_| bulge.is_nan() || bulge.abs() > 1e-6) else {
            continue;
        };
        let lean = (1.0 / bulge - bulge) / 4.0;
        let centre = [
            (from[0] + to[0]) / 2.0 - lean * (to[1] - from[1]),
            (from[1] + to[1]) / 2.0 + lean * (to[0] - from[0]),
        ];
        let [x, y] = [from[0] - centre[0], from[1] - centre[1]];
        let curve = arc(centre, x.hypot(y), y.atan2(x), 4.0 * bulge.atan());
        points.extend(&curve[1..curve.len() - 1]);
    }
    points
}
