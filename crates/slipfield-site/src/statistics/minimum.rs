//! The least value of a function of a few bounded unknowns, by Nelder and Mead's simplex.

use slipfield_numerics::nelder_mead::{NelderMead, Vertex};

/// The search ends when the simplex's values agree to this. A deviance matters from about 0.1.
const TOLERANCE: f64 = 0.01;
const SIMPLEX: NelderMead = NelderMead {
    max_steps: 200,
    keeps_reflection: false,
    midpoint: |best, other| best + 0.5 * (other - best),
};

/// An unknown that is searched for.
#[derive(Clone, Copy)]
pub struct Free {
    /// The index among all the unknowns.
    pub place: usize,
    pub range: [f64; 2],
    /// The size of the first step.
    pub step: f64,
}

/// A point, and the function's value there.
#[derive(Clone, Copy)]
pub struct Minimum<const N: usize> {
    pub at: [f64; N],
    pub value: f64,
}

/// Minimises a function over its `free` unknowns. The others keep their values at the `start`.
pub fn minimise<const N: usize>(
    start: [f64; N],
    free: &[Free],
    function: impl Fn([f64; N]) -> f64,
) -> Minimum<N> {
    // A point beyond a bound is mirrored in it, since clamping would flatten the simplex for good.
    let inside = |point: [f64; N]| {
        let mut at = start;
        for &Free { place, range: [low, high], .. } in free {
            at[place] = (2.0 * point[place].clamp(low, high) - point[place]).clamp(low, high);
        }
        at
    };
    let value = |point: [f64; N]| {
        let value = function(inside(point));
        if value.is_nan() { f64::INFINITY } else { value }
    };
    let corner = |unknown: &Free| {
        let mut at = start;
        at[unknown.place] += unknown.step;
        at
    };
    let corners = free.iter().map(corner).chain([start]);
    let mut simplex: Vec<Vertex<N>> = corners.map(|at| (value(at), at)).collect();
    let last = free.len();
    // Equal values in the first steps may lie on either side of the minimum.
    let is_converged = |steps: usize, simplex: &[Vertex<N>]| {
        steps > 2 * last && simplex[last].0 - simplex[0].0 < TOLERANCE
    };
    let (value, at) = SIMPLEX.minimise(&mut simplex, is_converged, value);
    Minimum { at: inside(at), value }
}
