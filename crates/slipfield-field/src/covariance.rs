//! The covariance of a unit-variance field's averages over the square cells of a grid.

use crate::CorrelationModel;

/// The Gauss-Legendre rules of six and three points on [-1, 1], as nodes and weights. Every field
/// depends on their last digits, so those must stay as they are, although they are not symmetric.
const GAUSS_6: &[(f64, f64)] = &[
    (-0.932469514203152, 0.17132449237917036),
    (-0.6612093864662645, 0.3607615730481386),
    (-0.2386191860831967, 0.46791393457269104),
    (0.23861918608319682, 0.46791393457269104),
    (0.6612093864662646, 0.3607615730481386),
    (0.932469514203152, 0.17132449237917036),
];
const GAUSS_3: &[(f64, f64)] = &[
    (-0.7745966692414833, 0.5555555555555556),
    (6.123233995736766e-17, 0.8888888888888888),
    (0.7745966692414834, 0.5555555555555556),
];
/// From this lag in cells on, the integrand is smooth enough for the lower order.
const FAR: usize = 8;
/// Panels shrink by this factor toward zero lag, where the Markov function has its cusp.
const GRADING: f64 = 3.0;

/// A quadrature rule, as pairs of position and weight.
pub type Rule = Vec<(f64, f64)>;

pub struct CellCovariance {
    model: CorrelationModel,
    separations: Separations,
}

/// Quadrature rules for the distance along one axis between random points of two cells.
pub struct Separations {
    /// The side of a cell in units of theta.
    side: f64,
    near: Rule,
    far: Rule,
    graded: Rule,
}

impl CellCovariance {
    pub fn new(model: CorrelationModel, side: f64) -> Self {
        Self { model, separations: Separations::new(side) }
    }

    /// The covariance of two cells that are `lag` columns and rows apart.
    pub fn at(&self, lag: [usize; 2]) -> f64 {
        1.0 - self.variogram(lag)
    }

    /// One minus the covariance of two cells. Unlike the covariance, it keeps its digits when theta
    /// dwarfs the cells.
    pub fn variogram(&self, lag: [usize; 2]) -> f64 {
        let [across, up] = lag.map(|lag| self.separations.at(lag));
        let mut variogram = 0.0;
        for &(u, weight) in &across {
            let column = up.iter().map(|&(v, weight)| weight * self.model.variogram([u, v]));
            variogram += weight * column.sum::<f64>();
        }
        variogram
    }

    /// The covariance at every lag below `counts`.
    pub fn table(&self, counts: [usize; 2]) -> ndarray::Array2<f64> {
        ndarray::Array2::from_shape_fn(counts, |(columns, rows)| self.at([columns, rows]))
    }
}

impl Separations {
    pub fn new(side: f64) -> Self {
        Self::with_rule(side, GAUSS_6)
    }

    /// Rules with half as many points, for integrals over three axes.
    pub fn rough(side: f64) -> Self {
        Self::with_rule(side, GAUSS_3)
    }

    fn with_rule(side: f64, rule: &[(f64, f64)]) -> Self {
        let on = |rule: &[(f64, f64)], from: f64, to: f64| -> Rule {
            let half = (to - from) / 2.0;
            rule.iter().map(|(node, weight)| (from + half * (1.0 + node), half * weight)).collect()
        };
        let mut graded = Rule::new();
        let mut end = 1.0;
        while end > 0.03 || end * side > 0.03 {
            graded.extend(on(rule, end / GRADING, end));
            end /= GRADING;
        }
        graded.extend(on(rule, 0.0, end));
        Self { side, near: on(rule, 0.0, 1.0), far: on(GAUSS_3, 0.0, 1.0), graded }
    }

    /// The rule for cells that are `lag` apart. The distance has a triangular density that peaks at
    /// the lag.
    pub fn at(&self, lag: usize) -> Rule {
        let rule_from = |start: usize| match start {
            0 => &self.graded,
            1..FAR => &self.near,
            _ => &self.far,
        };
        let copies = if lag == 0 { 2.0 } else { 1.0 };
        let falling = rule_from(lag)
            .iter()
            .map(|&(at, weight)| (lag as f64 + at, copies * weight * (1.0 - at)));
        let rising = lag.checked_sub(1).into_iter().flat_map(|start| {
            rule_from(start).iter().map(move |&(at, weight)| (start as f64 + at, weight * at))
        });
        falling.chain(rising).map(|(cells, weight)| (cells * self.side, weight)).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_small_cell_loses_twice_the_mean_distance_in_a_square() {
        let mean_distance = (2.0 + 2f64.sqrt() + 5.0 * 1f64.asinh()) / 15.0;
        let loss = 1.0 - CellCovariance::new(CorrelationModel::Markov, 1e-6).at([0, 0]);
        assert!((loss / 1e-6 / (2.0 * mean_distance) - 1.0).abs() < 1e-5);
    }

    #[test]
    fn a_large_cell_matches_the_closed_form() {
        // The integral of (1 - u/T)(1 - v/T) exp(-2r) over a quadrant, to which the square is equal
        // but for terms in exp(-2T).
        for side in [10.0f64, 300.0] {
            let exact = 4.0 * (std::f64::consts::PI / 8.0 - 0.5 / side + 0.1875 / side.powi(2))
                / side.powi(2);
            let variance = CellCovariance::new(CorrelationModel::Markov, side).at([0, 0]);
            assert!((variance / exact - 1.0).abs() < 1e-4, "{variance} against {exact}");
        }
    }
}
