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

    pub fn split(&self, parents: &[f32], normals: &[f32]) -> Vec<f32> {
        let stride = self.parents.stride(self.axis);
        let (mut contrasts, spread) = (self.noise(normals, Block::recur), self.spread(parents));
        // What this makes of the parents at the two ends of a run is not used.
        for ((contrast, before), after) in
            contrasts[stride..].iter_mut().zip(&spread).zip(&spread[2 * stride..])
        {
            *contrast += after - before;
        }
        let mut children = vec![0.0; self.children.size()];
        self.each_child(|child, parent, sign| {
            children[child] = parents[parent] + sign * contrasts[parent]
        });
        children
    }

    /// The transpose of [`Self::split`]. Returns the derivatives by the parents, and writes those
    /// by this level's normals.
    pub fn pull_back(&self, by_child: &[f32], by_normal: &mut [f32]) -> Vec<f32> {
        let stride = self.parents.stride(self.axis);
        let [mut by_parent, mut by_contrast, mut by_spread] =
            from_fn(|_| vec![0.0; self.parents.size()]);
        self.each_child(|child, parent, sign| {
            let rate = sign * by_child[child];
            by_parent[parent] += by_child[child];
            by_contrast[parent] += rate;
            by_spread[parent + stride] += rate;
            by_spread[parent - stride] -= rate;
        });
        by_normal.copy_from_slice(&self.noise(&by_contrast, Block::recur_back));
        sum(by_parent, &self.spread(&by_spread))
    }

    /// Visits each child's index, with its parent's index and the sign of its contrast.
    #[inline(always)]
    fn each_child(&self, mut visit: impl FnMut(usize, usize, f32)) {
        let (stride, run) = (self.parents.stride(self.axis), self.parents.run(self.axis));
        let mut child = 0;
        for first in (0..self.parents.size()).step_by(run) {
            for index in 0..self.children.counts[self.axis] {
                let (parent, sign) =
                    (first + (index + BORDER) / 2 * stride, [-1.0, 1.0][index % 2]);
                (0..stride).for_each(|k| visit(child + k, parent + k, sign));
                child += stride;
            }
        }
    }

    fn noise(&self, normals: &[f32], recur: fn(Block, usize, f32, &[f32]) -> Vec<f32>) -> Vec<f32> {
        let filter = |axis: usize, values: &[f32]| match self.noise_filters[axis] {
            NoiseFilter::Moving(taps) => self.parents.filter(axis, taps, values),
            NoiseFilter::Recursive(correlation) => recur(self.parents, axis, correlation, values),
        };
        filter(2, &filter(1, &filter(0, normals)))
    }

    /// The predictors' weighted sum of the parents across the axis, whose rise along it is the estimate.
    fn spread(&self, parents: &[f32]) -> Vec<f32> {
        let [first, second] = others(self.axis);
        let across = |[own, beside, over, corner]: [f32; 4]| {
            let off_row = self.parents.filter(first, [over, corner, 0.0], parents);
            sum(
                self.parents.filter(first, [own, beside, 0.0], parents),
                &self.parents.filter(second, NEIGHBOURS, &off_row),
            )
        };
        let [near, far] = [0, 4].map(|start| across(from_fn(|k| self.weights[start + k])));
        sum(near, &self.parents.filter(self.axis, NEIGHBOURS, &far))
    }
}

fn sum(mut first: Vec<f32>, second: &[f32]) -> Vec<f32> {
    first.iter_mut().zip(second).for_each(|(sum, value)| *sum += value);
    first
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
