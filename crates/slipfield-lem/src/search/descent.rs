//! Minimising without derivatives. Rejected points have an infinite value.

use std::array::from_fn;

type Vertex = (f64, [f64; 3]);

const MAX_STEPS: usize = 150;
const LEAPS: [f64; 5] = [0.03, 0.07, 0.12, 0.19, 0.28];

/// Nelder and Mead's simplex, until it is smaller than `finest`.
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
    for _ in 0..MAX_STEPS {
        simplex.sort_by(|a, b| a.0.total_cmp(&b.0));
        let [best, _, next_worst, worst] = simplex;
        if simplex
            .iter()
            .all(|other| (0..3).all(|axis| (other.1[axis] - best.1[axis]).abs() < finest))
        {
            break;
        }
        let centre: [f64; 3] =
            from_fn(|axis| simplex[..3].iter().map(|corner| corner.1[axis]).sum::<f64>() / 3.0);
        let mut beyond = |share: f64| {
            vertex(from_fn(|axis| centre[axis] + share * (centre[axis] - worst.1[axis])))
        };
        let reflected = beyond(1.0);
        let other = match reflected.0 {
            value if value < best.0 => beyond(2.0),
            value if value < next_worst.0 => reflected,
            value => beyond(if value < worst.0 { 0.5 } else { -0.5 }),
        };
        let better = if other.0 < reflected.0 { other } else { reflected };
        if better.0 < worst.0 {
            simplex[3] = better;
        } else {
            simplex[1..].iter_mut().for_each(|corner| {
                *corner = vertex(from_fn(|axis| (corner.1[axis] + best.1[axis]) / 2.0))
            });
        }
    }
    simplex.into_iter().fold(simplex[0], |best, other| if other.0 < best.0 { other } else { best })
}

/// Steps along each axis, halving the step when none helps. This follows the creases at the toe
/// and at a layer's bottom, on which a simplex stalls.
pub fn compass(
    mut best: Vertex,
    mut step: f64,
    finest: f64,
    mut value: impl FnMut([f64; 3]) -> f64,
) -> Vertex {
    for _ in 0..MAX_STEPS {
        let before = best.0;
        for (axis, way) in (0..3).flat_map(|axis| [(axis, 1.0), (axis, -1.0)]) {
            let mut point = best.1;
            point[axis] += way * step;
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

/// Looks far along each axis. Rough ground and uneven soil make hollows in which a descent settles.
pub fn leap(start: Vertex, length: f64, mut value: impl FnMut([f64; 3]) -> f64) -> Vertex {
    let mut best = start;
    for (axis, reach) in [(0, length), (1, length), (2, 0.3 * length)] {
        for share in LEAPS.into_iter().flat_map(|share| [share, -share]) {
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
