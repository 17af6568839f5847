//! Nelder and Mead's simplex method, which minimises a function without its derivatives.

use std::array::from_fn;

/// A function's value, and the point at which it has that value.
pub type Vertex<const N: usize> = (f64, [f64; N]);

/// The choices in which variants of the method differ. All of them reflect by 1, expand by 2,
/// and contract and shrink by a half.
pub struct NelderMead {
    /// The limit on the number of steps.
    pub max_steps: usize,
    /// Whether a reflection that beats only the worst vertex is kept when the contraction does no
    /// better. Otherwise the simplex shrinks.
    pub keeps_reflection: bool,
    /// The coordinate half way from the best vertex's to another's. The ways to write this round
    /// differently, and a search's result depends on its whole path.
    pub midpoint: fn(f64, f64) -> f64,
}

impl NelderMead {
    /// Returns the best vertex found from a `simplex` of 1 to `N + 1` vertices, without allocating.
    ///
    /// `is_converged` is given the number of steps taken and the simplex, best vertex first.
    /// `function` should be infinite at a point that is not allowed.
    #[inline]
    pub fn minimise<const N: usize>(
        &self,
        simplex: &mut [Vertex<N>],
        is_converged: impl Fn(usize, &[Vertex<N>]) -> bool,
        mut function: impl FnMut([f64; N]) -> f64,
    ) -> Vertex<N> {
        let mut vertex = |point: [f64; N]| (function(point), point);
        let last = simplex.len() - 1;
        for step in 0..self.max_steps {
            simplex.sort_by(|a, b| a.0.total_cmp(&b.0));
            if last == 0 || is_converged(step, simplex) {
                break;
            }
            let [best, next_worst, worst] = [0, last - 1, last].map(|rank| simplex[rank]);
            let centroid: [f64; N] = from_fn(|axis| {
                simplex[..last].iter().map(|other| other.1[axis]).sum::<f64>() / last as f64
            });
            let mut beyond = |share: f64| {
                vertex(from_fn(|axis| centroid[axis] + share * (centroid[axis] - worst.1[axis])))
            };
            let reflected = beyond(1.0);
            let second = match reflected.0 {
                value if value < best.0 => beyond(2.0),
                value if value < next_worst.0 => reflected,
                value => beyond(if value < worst.0 { 0.5 } else { -0.5 }),
            };
            let better = if second.0 < reflected.0 {
                Some(second)
            } else {
                (self.keeps_reflection || reflected.0 < next_worst.0).then_some(reflected)
            };
            if let Some(better) = better.filter(|better| better.0 < worst.0) {
                simplex[last] = better;
            } else {
                for other in &mut simplex[1..] {
                    *other = vertex(from_fn(|axis| (self.midpoint)(best.1[axis], other.1[axis])));
                }
            }
        }
        simplex.iter().fold(simplex[0], |best, &other| if other.0 < best.0 { other } else { best })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn both_variants_follow_rosenbrocks_valley_to_its_minimum() {
        let valley = |[x, y]: [f64; 2]| (1.0 - x).powi(2) + 100.0 * (y - x * x).powi(2);
        for keeps_reflection in [false, true] {
            let method =
                NelderMead { max_steps: 400, keeps_reflection, midpoint: |a, b| (a + b) / 2.0 };
            let mut simplex = [[-1.2, 1.0], [-1.0, 1.0], [-1.2, 1.2]].map(|at| (valley(at), at));
            let (_, found) = method.minimise(&mut simplex, |_, _| false, valley);
            assert!(found.iter().all(|part| (part - 1.0).abs() < 1e-6), "{found:?}");
        }
    }
}
