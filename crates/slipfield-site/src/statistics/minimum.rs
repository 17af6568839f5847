//! The least value of a function of a few bounded unknowns, by Nelder and Mead's simplex.

/// The search ends when the simplex's values agree to this. A deviance matters from about 0.1.
const TOLERANCE: f64 = 0.01;
const MOST_STEPS: usize = 200;

/// An unknown that is searched for.
#[derive(Clone, Copy)]
pub struct Free {
    /// Its place among all the unknowns.
    pub place: usize,
    pub range: [f64; 2],
    /// The first step along it.
    pub step: f64,
}

/// A place, and the function there.
#[derive(Clone, Copy)]
pub struct Found<const N: usize> {
    pub at: [f64; N],
    pub value: f64,
}

/// Only the `free` unknowns move from the `start`.
pub fn minimise<const N: usize>(
    start: [f64; N],
    free: &[Free],
    function: impl Fn([f64; N]) -> f64,
) -> Found<N> {
    // A place beyond a bound is mirrored in it, since clamping would flatten the simplex for good.
    let inside = |mut at: [f64; N]| {
        for &Free { place, range: [low, high], .. } in free {
            at[place] = (2.0 * at[place].clamp(low, high) - at[place]).clamp(low, high);
        }
        at
    };
    let visit = |at: [f64; N]| {
        let value = function(inside(at));
        Found { at, value: if value.is_nan() { f64::INFINITY } else { value } }
    };
    let corner = |unknown: &Free| {
        let mut at = start;
        at[unknown.place] += unknown.step;
        at
    };
    let mut simplex: Vec<Found<N>> = free.iter().map(corner).chain([start]).map(visit).collect();
    let last = free.len();
    for step in 0..=MOST_STEPS {
        simplex.sort_by(|a, b| a.value.total_cmp(&b.value));
        let (best, worst) = (simplex[0], simplex[last]);
        // Equal values at first may lie on either side of the least.
        let is_settled = step > 2 * last && worst.value - best.value < TOLERANCE;
        if last == 0 || is_settled || step == MOST_STEPS {
            break;
        }
        let mut centre = start;
        for unknown in free {
            let sum: f64 = simplex[..last].iter().map(|corner| corner.at[unknown.place]).sum();
            centre[unknown.place] = sum / last as f64;
        }
        let along = |share: f64| visit(between(centre, worst.at, share));
        let reflected = along(-1.0);
        if reflected.value < simplex[last - 1].value {
            let further = (reflected.value < best.value).then(|| along(-2.0));
            simplex[last] = further.filter(|far| far.value < reflected.value).unwrap_or(reflected);
            continue;
        }
        let nearer = along(if reflected.value < worst.value { -0.5 } else { 0.5 });
        if nearer.value < worst.value.min(reflected.value) {
            simplex[last] = nearer;
        } else {
            simplex[1..].iter_mut().for_each(|each| *each = visit(between(best.at, each.at, 0.5)));
        }
    }
    Found { at: inside(simplex[0].at), ..simplex[0] }
}

fn between<const N: usize>(from: [f64; N], to: [f64; N], share: f64) -> [f64; N] {
    std::array::from_fn(|k| from[k] + share * (to[k] - from[k]))
}
