//! The restricted likelihood of a Markov field with a linear trend in y.
//!
//! Each value is conditioned on a few earlier neighbours in place of all (Vecchia, 1988). That is
//! exact along one sounding, and makes the cost linear in the number of values.

use slipfield_field::Point;

/// Neighbours nearest in distance, and as many again nearest in level, which link the soundings.
const NEIGHBOURS: usize = 7;
const MOST: usize = 2 * NEIGHBOURS + 1;

pub struct Likelihood {
    positions: Vec<Point>,
    /// Each value with the terms of its mean: 1, and y from its middle.
    rows: Vec<[f64; 3]>,
    /// Each value's neighbours, and then itself.
    sets: Vec<Vec<usize>>,
    has_trend: bool,
}

/// The best fit for one correlation.
#[derive(Clone, Copy)]
pub struct Evaluation {
    /// Minus twice the log-likelihood, but for a constant.
    pub deviance: f64,
    /// The mean's rise with y, and its standard error.
    pub slope: [f64; 2],
    /// The number of independent values that would fix the mean as well.
    pub independent: f64,
}

impl Likelihood {
    /// The positions must differ, and be sorted.
    pub fn new(positions: &[Point], values: &[f64]) -> Self {
        let middle =
            positions.iter().map(|position| position[1]).sum::<f64>() / positions.len() as f64;
        let set = |(index, &[x, y]): (usize, &Point)| {
            let (mut earlier, mut set) = ((0..index).collect::<Vec<_>>(), Vec::new());
            for squeeze in [1.0, 1e-3] {
                let distance = |&other: &usize| {
                    (squeeze * (positions[other][0] - x)).powi(2)
                        + (positions[other][1] - y).powi(2)
                };
                if earlier.len() > NEIGHBOURS {
                    let last = earlier.len() - NEIGHBOURS;
                    earlier
                        .select_nth_unstable_by(last, |a, b| distance(b).total_cmp(&distance(a)));
                }
                set.extend(earlier.drain(earlier.len().saturating_sub(NEIGHBOURS)..));
            }
            set.push(index);
            set
        };
        Self {
            positions: positions.into(),
            rows: positions
                .iter()
                .zip(values)
                .map(|(position, &value)| [value, 1.0, position[1] - middle])
                .collect(),
            sets: positions.iter().enumerate().map(set).collect(),
            has_trend: positions.iter().any(|position| position[1] != positions[0][1]),
        }
    }

    /// `nugget` is the share of the variance that is noise.
    pub fn evaluate(&self, theta: [f64; 2], nugget: f64) -> Evaluation {
        let (mut products, mut log_determinant) = ([[0.0; 3]; 3], 0.0);
        for set in &self.sets {
            // Cholesky's method and the forward solve together; these matrices are too small for a library's to pay.
            let (mut lower, mut solved) = ([[0.0; MOST]; MOST], [[0.0; 3]; MOST]);
            for (row, &own) in set.iter().enumerate() {
                let (mut variance, mut residual) = (1.0, self.rows[own]);
                for (column, &other) in set[..row].iter().enumerate() {
                    let [u, v] = [0, 1].map(|axis| {
                        (self.positions[own][axis] - self.positions[other][axis]) / theta[axis]
                    });
                    let known: f64 = (0..column).map(|k| lower[row][k] * lower[column][k]).sum();
                    let entry = ((1.0 - nugget) * (-2.0 * (u * u + v * v).sqrt()).exp() - known)
                        / lower[column][column];
                    (lower[row][column], variance) = (entry, variance - entry * entry);
                    (0..3).for_each(|k| residual[k] -= entry * solved[column][k]);
                }
                lower[row][row] = variance.max(1e-14).sqrt();
                solved[row] = residual.map(|part| part / lower[row][row]);
            }
            let last = set.len() - 1;
            log_determinant += 2.0 * lower[last][last].ln();
            (0..9)
                .for_each(|k| products[k / 3][k % 3] += solved[last][k / 3] * solved[last][k % 3]);
        }
        let [[values, with_one, with_y], [_, ones, cross], [_, _, ys]] = products;
        let (spread, lean) = if self.has_trend {
            (ys - cross * cross / ones, with_y - cross * with_one / ones)
        } else {
            (1.0, 0.0)
        };
        let freedom = (self.sets.len() - 1 - usize::from(self.has_trend)) as f64;
        let variance =
            (values - with_one * with_one / ones - lean * lean / spread).max(1e-300) / freedom;
        Evaluation {
            deviance: freedom * variance.ln() + log_determinant + (ones * spread).ln(),
            slope: [lean / spread, (variance / spread).sqrt()],
            independent: ones,
        }
    }
}
