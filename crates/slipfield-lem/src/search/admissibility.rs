//! How sharply a non-circular slip surface may bend.
//!
//! To pass a bend the mass must shear within itself, which the methods of slices take to cost
//! nothing. Left free, a search finds a V whose FS is far too low. A real mass turns about a point
//! no lower than its own ground, as Prandtl's fan does, and kinks only where the soil changes.

use slipfield_slope::Point;

use crate::strata::Strata;

/// Limits in degrees: on the inclination of a piece, on a kink where the soil changes, and on the
/// bend that straight pieces need to follow a curve.
const STEEPEST: f64 = 80.0;
const SHARPEST_KINK: f64 = 65.0;
const CHORDS_BEND: f64 = 20.0;
/// A vertex is on a boundary if it is within this share of its depth.
const NEAR: f64 = 0.1;

pub fn inclination(from: Point, to: Point) -> f64 {
    (to[1] - from[1]).atan2(to[0] - from[0]).to_degrees()
}

struct Vertex {
    /// The distance along the surface from its left end.
    distance: f64,
    depth: f64,
    bend: f64,
    allowance: f64,
}

/// Whether the surface is concave upward, and no stretch of it turns further than an arc whose
/// radius is its depth, but for one kink. Taking every stretch stops short pieces from hiding a V.
pub fn is_admissible(points: &[Point], strata: &Strata) -> bool {
    let angles: Vec<f64> = points.windows(2).map(|pair| inclination(pair[0], pair[1])).collect();
    if angles.iter().any(|angle| angle.abs() >= STEEPEST)
        || angles.windows(2).any(|pair| pair[1] - pair[0] < -1e-6)
    {
        return false;
    }
    let mut distance = 0.0;
    let vertex = |(pair, angles): (&[Point], &[f64])| {
        let [x, y] = pair[1];
        let strip = strata.strip(pair[1][0]);
        let depth = strip.at(strip.ground, x) - y;
        let on_boundary =
            strip.strata.iter().any(|&(_, bottom)| (strip.at(bottom, x) - y).abs() < NEAR * depth);
        distance += (x - pair[0][0]).hypot(y - pair[0][1]);
        let allowance = if on_boundary { SHARPEST_KINK } else { CHORDS_BEND };
        Vertex { distance, depth, bend: angles[1] - angles[0], allowance }
    };
    let vertices: Vec<Vertex> = points.windows(2).zip(angles.windows(2)).map(vertex).collect();
    vertices.iter().enumerate().all(|(index, first)| {
        let mut turn = 0.0;
        let mut allowance = 0f64;
        vertices[index..].iter().all(|last| {
            turn += last.bend;
            allowance = allowance.max(last.allowance);
            let radius = first.depth.max(last.depth);
            (turn - allowance).to_radians() * radius <= last.distance - first.distance
        })
    })
}
