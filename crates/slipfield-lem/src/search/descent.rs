//! Minimising without derivatives. Rejected points have an infinite value.

use std::array::from_fn;

use slipfield_numerics::nelder_mead::{self, NelderMead};

type Vertex = nelder_mead::Vertex<3>;

const MAX_STEPS: usize = 150;
const SIMPLEX: NelderMead = NelderMead {
    max_steps: MAX_STEPS,
    keeps_reflection: true,
    midpoint: |best, other| (other + best) / 2.0,
};
/// The distances at which [`scan_axes`] looks, as shares of a slip's length.
const SCAN_DISTANCES: [f64; 5] = [0.03, 0.07, 0.12, 0.19, 0.28];

/// Minimises by Nelder and Mead's method, from a simplex of this `size` until it is smaller than
/// `finest`.
pub fn simplex(
    start: [f64; 3],
    size: f64,
    finest: f64,
    mut value: impl FnMut([f64; 3]) -> f64,
) -> Vertex {
    let mut vertex = |point: [f64; 3]| (value(point), point);
    let mut simplex: [Vertex; 4] = from_fn(|corner| {
        let moved =
            |by: f64| from_fn(|axis| start[axis] + if axis + 1 == corner { by } else { 0.0 });
        let ahead = vertex(moved(size));
        if ahead.0.is_finite() { ahead } else { vertex(moved(-size)) }
    });
    let is_small = |_, simplex: &[Vertex]| {
        let is_near =
            |other: &Vertex| (0..3).all(|axis| (other.1[axis] - simplex[0].1[axis]).abs() < finest);
        simplex.iter().all(is_near)
    };
    SIMPLEX.minimise(&mut simplex, is_small, value)
}

/// A compass search, which steps along each axis and shortens the step when none helps. It follows
/// the creases in FS at the toe and at a layer's bottom, on which a simplex stalls.
pub fn compass(
    mut best: Vertex,
    mut step: f64,
    finest: f64,
    mut value: impl FnMut([f64; 3]) -> f64,
) -> Vertex {
    for _ in 0..MAX_STEPS {
        let before = best.0;
        for (axis, direction) in (0..3).flat_map(|axis| [(axis, 1.0), (axis, -1.0)]) {
            let mut point = best.1;
            point[axis] += direction * step;
            let found = value(point);
            if found < best.0 {
                best = (found, point);
            }
        }
        step *= if best.0 < before * (1.0 - 1e-6) { 1.0 } else { 0.35 };
        if step < finest {
            break;
        }
    }
    best
}

/// Looks far along each axis, since rough ground and uneven soil make local minima in which a
/// descent settles.
pub fn scan_axes(start: Vertex, length: f64, mut value: impl FnMut([f64; 3]) -> f64) -> Vertex {
    let mut best = start;
    for (axis, reach) in [(0, length), (1, length), (2, 0.3 * length)] {
        for share in SCAN_DISTANCES.into_iter().flat_map(|share| [share, -share]) {
            let mut point = start.1;
            point[axis] += share * reach;
            let found = value(point);
            if found < best.0 {
                best = (found, point);
            }
        }
    }
    best
}
