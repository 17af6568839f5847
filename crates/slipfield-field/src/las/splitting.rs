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

use ndarray::Array2;

use crate::FieldError;
use crate::covariance::CellCovariance;
use crate::regression::Regression;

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

/// The number of parents that are split at a time.
pub const WIDTH: usize = 8;

/// The rows below, at and above [`WIDTH`] parents, with one more cell at each end.
pub type Window<'a> = [&'a [f32]; 3];

pub struct Splitting {
    /// For each contrast: the weights of its two predictors, then of the noise.
    weights: [[f32; 3]; 3],
    /// For each contrast: the weights in a parent's noise of its own normal, of those to its left
    /// and right, and of those below and above.
    noise_filters: [[f32; 3]; 3],
}

impl Splitting {
    pub fn new(children: &CellCovariance) -> Result<Self, FieldError> {
        let table =
            Array2::from_shape_fn([8, 8], |(columns, rows)| children.variogram([columns, rows]));
        let shifted_covariance =
            |a: &Functional, b: &Functional, [across, up]: [usize; 2]| -> f64 {
                // Both sum to zero, so the variogram serves in place of the covariance.
                let term = |i: usize, j: usize| {
                    -table[[(i % 6).abs_diff(j % 6 + across), (i / 6).abs_diff(j / 6 + up)]]
                };
                (0..36).flat_map(|i| (0..36).map(move |j| a[i] * b[j] * term(i, j))).sum()
            };
        let mut splitting = Self { weights: [[0.0; 3]; 3], noise_filters: [[0.0; 3]; 3] };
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
            let between = |a: usize, b: usize| shifted_covariance(&all[a], &all[b], [0, 0]);
            let Regression { weights: [on_first, on_second], residual_sd } =
                Regression::new(between, 1e-13 * table[[7, 7]])?;
            let residual: Functional =
                from_fn(|k| contrast[k] - on_first * all[0][k] - on_second * all[1][k]);
            let correlation =
                |shift| shifted_covariance(&residual, &residual, shift) / residual_sd.powi(2);
            splitting.weights[kind] =
                [on_first, on_second, residual_sd].map(|weight| weight as f32);
            splitting.noise_filters[kind] = moving_average([[2, 0], [0, 2]].map(correlation));
        }
        Ok(splitting)
    }

    /// The lower and upper children of a row of parents, from each contrast's normals.
    #[inline(always)]
    pub fn split(
        &self,
        [below, level, above]: Window,
        normals: [Window; 3],
    ) -> [[[f32; 2]; WIDTH]; 2] {
        let mut noise = [[0.0; WIDTH]; 3];
        for kind in 0..3 {
            let [own, beside, over] = self.noise_filters[kind];
            let [below, level, above] = normals[kind];
            for k in 0..WIDTH {
                noise[kind][k] = own * level[k + 1]
                    + beside * (level[k] + level[k + 2])
                    + over * (below[k + 1] + above[k + 1]);
            }
        }
        let [x, y, xy] = self.weights;
        let mut children = [[[0.0; 2]; WIDTH]; 2];
        for k in 0..WIDTH {
            let rising = above[k + 2] - below[k];
            let falling = below[k + 2] - above[k];
            let twist = (above[k + 2] - above[k]) - (below[k + 2] - below[k]);
            let across =
                x[0] * (level[k + 2] - level[k]) + x[1] * (rising + falling) + x[2] * noise[0][k];
            let up = y[0] * (above[k + 1] - below[k + 1])
                + y[1] * (rising - falling)
                + y[2] * noise[1][k];
            let diagonal = xy[0] * twist + xy[2] * noise[2][k];
            let low = level[k + 1] - up;
            let high = level[k + 1] + up;
            children[0][k] = [low - (across - diagonal), low + (across - diagonal)];
            children[1][k] = [high - (across + diagonal), high + (across + diagonal)];
        }
        children
    }

    /// The transpose of [`Self::split`], for one parent's children in the order of the contrasts'
    /// signs. Returns the derivatives by the nine parents, and by each contrast's nine normals.
    pub fn pull_back(&self, by_child: [f32; 4]) -> ([f32; 9], [[f32; 9]; 3]) {
        let mut by_parent = [0.0; 9];
        let mut by_normal = [[0.0; 9]; 3];
        by_parent[4] = by_child.iter().sum();
        for (kind, (signs, [first, second])) in CONTRASTS.iter().zip(PREDICTORS).enumerate() {
            let rate: f32 =
                signs.iter().zip(by_child).map(|(&sign, rate)| sign as f32 * rate).sum();
            let [on_first, on_second, on_noise] = self.weights[kind].map(|weight| weight * rate);
            for k in 0..9 {
                by_parent[k] += on_first * first[k] as f32 + on_second * second[k] as f32;
            }
            let [own, beside, over] = self.noise_filters[kind].map(|weight| weight * on_noise);
            by_normal[kind] = [0.0, over, 0.0, beside, own, beside, 0.0, over, 0.0];
        }
        (by_parent, by_normal)
    }
}

/// The moving average of unit variance whose neighbours have these correlations, or as near as a
/// moving average can come.
fn moving_average([across, up]: [f64; 2]) -> [f32; 3] {
    let strength = 2.0 * (across * across + up * up);
    let own = ((1.0 + (1.0 - strength).max(0.0).sqrt()) / 2.0).sqrt();
    let scale = 0.5 / own / strength.max(1.0).sqrt();
    [own, across * scale, up * scale].map(|weight| weight as f32)
}
