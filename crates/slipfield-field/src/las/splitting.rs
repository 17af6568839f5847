//! The rule that splits a cell in four.
//!
//! The children are their parent plus three contrasts: left against right, lower against upper,
//! and the two diagonals. Each contrast is its best linear estimate from the nine parents, plus
//! noise with the variance that is left. By symmetry the three are uncorrelated.
//!
//! The original method draws each parent's noise independently, which leaves cells on either side
//! of a parent's boundary too weakly correlated. Here the noise of neighbouring parents has the
//! correlation that it has in the true field.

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
    /// For each contrast: the weights in a parent's noise of its own normal, of those to its left
    /// and right, and of those below and above.
    blends: [[f32; 3]; 3],
}

impl Splitting {
    pub fn new(children: &CellCovariance) -> Result<Self, FieldError> {
        let table = children.table([8, 8]);
        let shifted_covariance =
            |a: &Functional, b: &Functional, [across, up]: [usize; 2]| -> f64 {
                // Both sum to zero, so the variance may be taken out, which keeps the digits.
                let term = |i: usize, j: usize| {
                    table[[(i % 6).abs_diff(j % 6 + across), (i / 6).abs_diff(j / 6 + up)]]
                        - table[[0, 0]]
                };
                (0..36).flat_map(|i| (0..36).map(move |j| a[i] * b[j] * term(i, j))).sum()
            };
        let mut splitting = Self { weights: [[0.0; 3]; 3], blends: [[0.0; 3]; 3] };
        for (kind, (signs, [first, second])) in CONTRASTS.into_iter().zip(PREDICTORS).enumerate() {
            let of_parents = |parents: [f64; 9]| -> Functional {
                from_fn(|k| parents[k / 12 * 3 + k % 6 / 2] / 4.0)
            };
            let mut contrast = [0.0; 36];
            [14, 15, 20, 21]
                .into_iter()
                .zip(signs)
                .for_each(|(child, sign)| contrast[child] = sign / 4.0);
            let all = [of_parents(first), of_parents(second), contrast];
            let lower =
                cholesky(&Mat::from_fn(3, 3, |a, b| shifted_covariance(&all[a], &all[b], [0, 0])))?;
            let on_second = lower[(2, 1)] / lower[(1, 1)];
            let on_first = (lower[(2, 0)] - on_second * lower[(1, 0)]) / lower[(0, 0)];
            let residual: Functional =
                from_fn(|k| contrast[k] - on_first * all[0][k] - on_second * all[1][k]);
            let correlation =
                |shift| shifted_covariance(&residual, &residual, shift) / lower[(2, 2)].powi(2);
            splitting.weights[kind] =
                [on_first, on_second, lower[(2, 2)]].map(|weight| weight as f32);
            splitting.blends[kind] = blend([[2, 0], [0, 2]].map(correlation));
        }
        Ok(splitting)
    }

    /// The noise of one contrast along a run, from normals laid out as for [`Self::split`].
    #[inline(always)]
    pub fn noise(&self, kind: usize, [below, level, above]: [&[f32]; 3], noise: &mut [f32]) {
        let ([own, beside, over], count) = (self.blends[kind], noise.len());
        let [left, middle, right, below, above] =
            [level, &level[1..], &level[2..], &below[1..], &above[1..]].map(|row| &row[..count]);
        for k in 0..count {
            noise[k] =
                own * middle[k] + beside * (left[k] + right[k]) + over * (below[k] + above[k]);
        }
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

/// The moving average of unit variance whose neighbours have these correlations, or as near as a
/// moving average can come.
fn blend([across, up]: [f64; 2]) -> [f32; 3] {
    let strength = 2.0 * (across * across + up * up);
    let own = ((1.0 + (1.0 - strength).max(0.0).sqrt()) / 2.0).sqrt();
    let scale = 0.5 / own / strength.max(1.0).sqrt();
    [own, across * scale, up * scale].map(|weight| weight as f32)
}
