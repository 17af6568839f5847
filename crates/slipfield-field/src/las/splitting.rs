//! The rule that splits a cell in four.
//!
//! The children are their parent plus three contrasts: left against right, lower against upper,
//! and the two diagonals. Each contrast is its best linear estimate from the nine parents, plus
//! noise with the variance that is left. By symmetry the three are uncorrelated.

use std::array::from_fn;

use faer::Mat;

use crate::FieldError;
use crate::covariance::CellCovariance;
use crate::dense::cholesky;

/// The sign of each contrast in the children (lower left, lower right, upper left, upper right).
const CONTRASTS: [[f64; 4]; 3] = [[-1., 1., -1., 1.], [-1., -1., 1., 1.], [1., -1., -1., 1.]];
/// For each contrast, the two combinations of the parents (by rows from the lower left) that share
/// its symmetry. No other can help to estimate it. The diagonal contrast has only one.
const PREDICTORS: [[[f64; 9]; 2]; 3] = [
    [[0., 0., 0., -1., 0., 1., 0., 0., 0.], [-1., 0., 1., 0., 0., 0., -1., 0., 1.]],
    [[0., -1., 0., 0., 0., 0., 0., 1., 0.], [-1., 0., -1., 0., 0., 0., 1., 0., 1.]],
    [[1., 0., -1., 0., 0., 0., -1., 0., 1.], [0.; 9]],
];

/// A linear function of the 6 x 6 children of the nine parents.
type Functional = [f64; 36];

pub struct Splitting {
    /// For each contrast: the weights of its two predictors, then of the noise.
    weights: [[f32; 3]; 3],
}

impl Splitting {
    pub fn new(children: &CellCovariance) -> Result<Self, FieldError> {
        let table = children.table([6, 6]);
        let covariance = |a: &Functional, b: &Functional| -> f64 {
            // Both sum to zero, so the variance may be taken out, which keeps the digits.
            let term = |i: usize, j: usize| {
                table[[(i % 6).abs_diff(j % 6), (i / 6).abs_diff(j / 6)]] - table[[0, 0]]
            };
            (0..36).flat_map(|i| (0..36).map(move |j| a[i] * b[j] * term(i, j))).sum()
        };
        let mut weights = [[0.0; 3]; 3];
        for ((weights, signs), [first, second]) in weights.iter_mut().zip(CONTRASTS).zip(PREDICTORS)
        {
            let of_parents = |parents: [f64; 9]| -> Functional {
                from_fn(|k| parents[k / 12 * 3 + k % 6 / 2] / 4.0)
            };
            let mut contrast = [0.0; 36];
            [14, 15, 20, 21]
                .into_iter()
                .zip(signs)
                .for_each(|(child, sign)| contrast[child] = sign / 4.0);
            let all = [of_parents(first), of_parents(second), contrast];
            let lower = cholesky(&Mat::from_fn(3, 3, |a, b| covariance(&all[a], &all[b])))?;
            let on_second = lower[(2, 1)] / lower[(1, 1)];
            let on_first = (lower[(2, 0)] - on_second * lower[(1, 0)]) / lower[(0, 0)];
            *weights = [on_first, on_second, lower[(2, 2)]].map(|weight| weight as f32);
        }
        Ok(Self { weights })
    }

    /// Splits a run of parents, given with one more at each end and with the rows below and above.
    #[inline(always)]
    pub fn split(
        &self,
        [below, level, above]: [&[f32]; 3],
        noise: &[f32],
        [lower, upper]: [&mut [f32]; 2],
    ) {
        let count = noise.len() / 3;
        let noise: [&[f32]; 3] = from_fn(|k| &noise[k * count..][..count]);
        let [below, level, above] =
            [below, level, above].map(|row| -> [&[f32]; 3] { from_fn(|k| &row[k..][..count]) });
        let (lower, upper) =
            (&mut lower.as_chunks_mut().0[..count], &mut upper.as_chunks_mut().0[..count]);
        let [x, y, xy] = self.weights;
        for k in 0..count {
            let (rising, falling) = (above[2][k] - below[0][k], below[2][k] - above[0][k]);
            let twist = (above[2][k] - above[0][k]) - (below[2][k] - below[0][k]);
            let across =
                x[0] * (level[2][k] - level[0][k]) + x[1] * (rising + falling) + x[2] * noise[0][k];
            let up =
                y[0] * (above[1][k] - below[1][k]) + y[1] * (rising - falling) + y[2] * noise[1][k];
            let diagonal = xy[0] * twist + xy[2] * noise[2][k];
            let (low, high) = (level[1][k] - up, level[1][k] + up);
            lower[k] = [low - (across - diagonal), low + (across - diagonal)];
            upper[k] = [high - (across + diagonal), high + (across + diagonal)];
        }
    }
}
