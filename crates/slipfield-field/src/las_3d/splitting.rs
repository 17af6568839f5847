//! The rule that halves every cell along one axis.
//!
//! The halves are their parent less and plus a contrast. That is its best linear estimate from the 45
//! parents around, plus noise with the variance that is left. As in the plane, the noise of
//! neighbouring parents is correlated as it is in the true field.

use std::array::from_fn;
use std::f64::consts::PI;

use super::block::{BORDER, Block};
use super::plan::Plan;
use crate::covariance::Separations;
use crate::regression::Regression;
use crate::{CorrelationModel, FieldError};

/// By symmetry, only the rise of the parents along the axis can help to estimate the contrast: that
/// through the parent itself, those beside it on each other axis, and those at its corners. Each is
/// taken over one parent either way, and over two.
const PREDICTORS: usize = 8;
/// The noise's correlation is matched up to so many parents away.
const LAGS: usize = 4;
/// The number of buffers that splitting a level works in.
const BUFFERS: usize = 5;
/// The filter that adds the two neighbours of each cell.
const NEIGHBOURS: [f32; 3] = [0.0, 1.0, 0.0];

/// A weighted sum of halves, each by its indices, which start at the lower half of a corner parent.
type Functional = Vec<([usize; 3], f64)>;

pub struct Splitting {
    parents: Block,
    children: Block,
    axis: usize,
    weights: [f32; PREDICTORS],
    /// The filter along each axis.
    noise_filters: [NoiseFilter; 3],
}

/// The filter that makes the noise from normals, along one axis.
#[derive(Clone, Copy)]
enum NoiseFilter {
    /// A moving average with these weights.
    Moving([f32; 3]),
    /// An autoregression with this correlation between neighbours. A separable field's noise stays
    /// correlated too far across the axis for a moving average.
    Recursive(f32),
}

impl Splitting {
    pub fn new(plan: &Plan, level: usize) -> Result<Self, FieldError> {
        let axis = plan.axes[level];
        let per_parent = |other: usize| if other == axis { 2 } else { 1 };
        let table = plan.variograms(
            level + 1,
            from_fn(|other| (1 + LAGS + 2 * per_parent(other)) * per_parent(other)),
            Separations::rough,
        );
        // Each functional sums to zero, so the variogram serves in place of the covariance.
        let covariance = |a: &Functional, b: &Functional, shift: [usize; 3]| -> f64 {
            let terms = a.iter().flat_map(|first| b.iter().map(move |second| (first, second)));
            terms
                .map(|((p, u), (q, v))| {
                    -u * v * table[[0, 1, 2].map(|k| p[k].abs_diff(q[k] + shift[k]))]
                })
                .sum()
        };
        let all = functionals(axis);
        let between = |a: usize, b: usize| covariance(&all[a], &all[b], [0; 3]);
        let Regression::<PREDICTORS> { weights, residual_sd: noise } =
            Regression::new(between, 1e-11 * table[[3, 3, 3]])?;
        let shares = weights.iter().map(|weight| -weight).chain([1.0]);
        let scaled = |(terms, share): (&Functional, f64)| {
            terms.clone().into_iter().map(move |(cell, weight)| (cell, share * weight))
        };
        let residual: Functional = all.iter().zip(shares).flat_map(scaled).collect();
        let noise_filters = from_fn(|along| {
            let shift =
                |lag: usize| from_fn(|other| usize::from(other == along) * lag * per_parent(other));
            let correlations =
                from_fn(|lag| covariance(&residual, &residual, shift(lag + 1)) / (noise * noise));
            if plan.model == CorrelationModel::MarkovSeparable && along != axis {
                return NoiseFilter::Recursive(correlations[1].clamp(0.0, 1.0).sqrt() as f32);
            }
            let taps = moving_average(correlations);
            NoiseFilter::Moving(
                taps.map(|tap| (tap * if along == axis { noise } else { 1.0 }) as f32),
            )
        });
        Ok(Self {
            parents: plan.block(level),
            children: plan.block(level + 1),
            axis,
            weights: weights.map(|weight| weight as f32),
            noise_filters,
        })
    }

    pub fn dimension(&self) -> usize {
        self.parents.size()
    }

    /// The halves of the `parents`. `scratch` is working memory.
    pub fn split(&self, parents: &[f32], normals: &[f32], scratch: &mut Vec<f32>) -> Vec<f32> {
        let stride = self.parents.stride(self.axis);
        let [contrasts, spread, a, b, c] = self.buffers(scratch);
        self.noise(normals, Block::recur, contrasts, a);
        self.spread(parents, spread, [a, b, c]);
        // What this makes of the parents at the two ends of a line is not used.
        for ((contrast, before), after) in
            contrasts[stride..].iter_mut().zip(&*spread).zip(&spread[2 * stride..])
        {
            *contrast += after - before;
        }
        let mut children = vec![0.0; self.children.size()];
        self.each_row(
            #[inline(always)]
            |child, parent, length, half| {
                let sign = [-1.0, 1.0][half];
                let own = parents[parent..][..length].iter().zip(&contrasts[parent..][..length]);
                for (child, (parent, contrast)) in children[child..][..length].iter_mut().zip(own) {
                    *child = parent + sign * contrast;
                }
            },
        );
        children
    }

    /// The transpose of [`Self::split`]. Returns the derivatives by the parents, and writes those by
    /// this level's normals.
    pub fn pull_back(
        &self,
        by_child: &[f32],
        by_normal: &mut [f32],
        scratch: &mut Vec<f32>,
    ) -> Vec<f32> {
        let stride = self.parents.stride(self.axis);
        let [low, high, by_contrast, by_spread, spare] = self.buffers(scratch);
        low.fill(0.0);
        high.fill(0.0);
        self.each_row(
            #[inline(always)]
            |child, parent, length, half| {
                let halves = if half == 0 { &mut *low } else { &mut *high };
                halves[parent..][..length].copy_from_slice(&by_child[child..][..length]);
            },
        );
        let mut by_parent: Vec<f32> =
            low.iter().zip(&*high).map(|(low, high)| 0.0 + low + high).collect();
        for (rate, (low, high)) in by_contrast.iter_mut().zip(low.iter().zip(&*high)) {
            *rate = 0.0 - low + high;
        }
        // The parents at the two ends of a line have no halves, so nothing passes between lines.
        by_spread[..stride].fill(0.0);
        by_spread[stride..].copy_from_slice(&by_contrast[..by_contrast.len() - stride]);
        for (rate, (low, high)) in
            by_spread.iter_mut().zip(low[stride..].iter().zip(&high[stride..]))
        {
            *rate = *rate + low - high;
        }
        self.noise(by_contrast, Block::recur_back, by_normal, spare);
        self.spread(by_spread, spare, [low, high, by_contrast]);
        add(&mut by_parent, spare);
        by_parent
    }

    /// Buffers with an entry for each parent, and with whatever values were left in `scratch`.
    fn buffers<'a>(&self, scratch: &'a mut Vec<f32>) -> [&'a mut [f32]; BUFFERS] {
        let size = self.parents.size();
        scratch.resize(scratch.len().max(BUFFERS * size), 0.0);
        let mut rest = &mut scratch[..];
        from_fn(|_| rest.split_off_mut(..size).unwrap_or_default())
    }

    /// Visits each row of children that lie together in memory. `visit` is given the indices of the
    /// first child and of its parent, the row's length, and 0 for lower halves or 1 for upper ones.
    #[inline(always)]
    fn each_row(&self, mut visit: impl FnMut(usize, usize, usize, usize)) {
        let stride = self.parents.stride(self.axis);
        let mut child = 0;
        for first in (0..self.parents.size()).step_by(self.parents.run(self.axis)) {
            for index in 0..self.children.counts[self.axis] {
                let parent = first + (index + BORDER) / 2 * stride;
                // A length that is known to be one spares setting up a loop.
                if stride == 1 {
                    visit(child, parent, 1, index % 2);
                } else {
                    visit(child, parent, stride, index % 2);
                }
                child += stride;
            }
        }
    }

    /// Filters the normals along each axis in turn. With [`Block::recur_back`], this is the transpose.
    fn noise(
        &self,
        normals: &[f32],
        recur: fn(Block, usize, f32, &mut [f32]),
        noise: &mut [f32],
        spare: &mut [f32],
    ) {
        let filter =
            |axis: usize, values: &[f32], filtered: &mut [f32]| match self.noise_filters[axis] {
                NoiseFilter::Moving(taps) => self.parents.filter(axis, taps, values, filtered),
                NoiseFilter::Recursive(correlation) => {
                    filtered.copy_from_slice(values);
                    recur(self.parents, axis, correlation, filtered);
                }
            };
        filter(0, normals, noise);
        filter(1, noise, spare);
        filter(2, spare, noise);
    }

    /// Writes the predictors' weighted sum of the parents across the axis, whose rise along the axis
    /// is the estimate of the contrast.
    fn spread(&self, parents: &[f32], spread: &mut [f32], [far, a, b]: [&mut [f32]; 3]) {
        let [first, second] = others(self.axis);
        for (start, sum) in [(0, &mut *spread), (4, &mut *far)] {
            let [own, beside, over, corner] = from_fn(|k| self.weights[start + k]);
            self.parents.filter(first, [over, corner, 0.0], parents, a);
            self.parents.filter(second, NEIGHBOURS, a, b);
            self.parents.filter(first, [own, beside, 0.0], parents, sum);
            add(sum, b);
        }
        self.parents.filter(self.axis, NEIGHBOURS, far, a);
        add(spread, a);
    }
}

fn add(sums: &mut [f32], values: &[f32]) {
    sums.iter_mut().zip(values).for_each(|(sum, value)| *sum += value);
}

fn others(axis: usize) -> [usize; 2] {
    [(axis + 1) % 3, (axis + 2) % 3]
}

/// The predictors, and then the contrast.
fn functionals(axis: usize) -> [Functional; PREDICTORS + 1] {
    let cell = |along: usize, [first, second]: [usize; 2]| {
        from_fn(|other| [along, first, second][(other + 3 - axis) % 3])
    };
    from_fn(|kind| {
        if kind == PREDICTORS {
            return vec![(cell(4, [1, 1]), -0.5), (cell(5, [1, 1]), 0.5)];
        }
        let rows = |is_beside: bool| if is_beside { vec![0, 2] } else { vec![1] };
        let lines = rows(kind % 2 == 1).into_iter().flat_map(|first| {
            rows(kind / 2 % 2 == 1).into_iter().map(move |second| [first, second])
        });
        let [low, high] = [[2, 6], [0, 8]][kind / 4];
        lines
            .flat_map(|line| {
                [(low, -0.5), (low + 1, -0.5), (high, 0.5), (high + 1, 0.5)]
                    .map(|(along, weight)| (cell(along, line), weight))
            })
            .collect()
    })
}

/// The moving average of unit variance that comes nearest to these correlations, from the root of their spectrum.
fn moving_average(correlations: [f64; LAGS]) -> [f64; 3] {
    const FREQUENCIES: u32 = 32;
    let mut taps = [0.0; 3];
    for frequency in (0..FREQUENCIES).map(|k| PI * (f64::from(k) + 0.5) / f64::from(FREQUENCIES)) {
        let waves = (1..)
            .zip(correlations)
            .map(|(lag, correlation)| 2.0 * correlation * (f64::from(lag) * frequency).cos());
        let root = (1.0 + waves.sum::<f64>()).max(0.0).sqrt();
        (0..)
            .zip(&mut taps)
            .for_each(|(lag, tap)| *tap += root * (f64::from(lag) * frequency).cos());
    }
    let length = (taps[0].powi(2) + 2.0 * (taps[1].powi(2) + taps[2].powi(2))).sqrt();
    taps.map(|tap| tap / length)
}
