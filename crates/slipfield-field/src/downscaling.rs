//! Finer detail for a field that is drawn one normal to a cell, and so has none of its own.
//!
//! A second field u is drawn by subdivision, on both the coarse and the fine cells. With z the coarse
//! values that must be kept, the fine ones are u + K (z - u), where K krigs each fine cell from the
//! coarse ones about it. That is conditional simulation, with the coarse averages as the data.

use std::collections::HashMap;

use slipfield_numerics::dense::{Mat, solve};

use crate::discretisation::Discretisation;
use crate::polygon::bounds;
use crate::resampling::Resampling;
use crate::{Correlation, FieldError, GaussianField, Generator, Point};

/// A fine cell is kriged from two groups of coarse cells, of these sizes: the nearest by distance,
/// and the nearest in units of theta.
const NEIGHBOURS: [usize; 2] = [6, 6];
/// Cells side by side in a bedded field are all but the same, so their covariance needs a little noise.
const NUGGET: f64 = 1e-4;

pub struct Downscaling {
    /// The second field, over the coarse cells and then the fine ones.
    field: GaussianField,
    kriging: Resampling,
    coarse_count: usize,
    fine_count: usize,
}

impl Downscaling {
    pub fn new(
        coarse: &[Vec<Point>],
        fine: &[Vec<Point>],
        correlation: &Correlation,
    ) -> Result<Self, FieldError> {
        Ok(Self {
            field: GaussianField::new(&[coarse, fine].concat(), correlation, Generator::Las)?,
            kriging: kriging(coarse, fine, correlation),
            coarse_count: coarse.len(),
            fine_count: fine.len(),
        })
    }

    /// How many normals the second field takes.
    pub fn dimension(&self) -> usize {
        self.field.dimension()
    }

    /// Draws the second field, over the coarse cells and then the fine ones.
    pub fn draw(&self, normals: &[f32], scratch: &mut Vec<f32>) -> Vec<f32> {
        let mut both = vec![0.0; self.coarse_count + self.fine_count];
        self.field.sample(normals, scratch, &mut both);
        both
    }

    /// The fine values, from the `coarse` ones that must be kept and what [`Self::draw`] gave.
    pub fn apply(&self, coarse: &[f32], drawn: &[f32]) -> Vec<f32> {
        let (on_coarse, on_fine) = drawn.split_at(self.coarse_count);
        let residuals: Vec<f32> =
            coarse.iter().zip(on_coarse).map(|(kept, drawn)| kept - drawn).collect();
        self.kriging
            .apply(&residuals)
            .iter()
            .zip(on_fine)
            .map(|(correction, drawn)| correction + drawn)
            .collect()
    }

    /// The transpose of [`Self::apply`]. Returns the derivatives by the coarse values, and by the
    /// second field.
    pub fn pull_back(&self, by_fine: &[f32]) -> (Vec<f32>, Vec<f32>) {
        let by_coarse = self.kriging.pull_back(by_fine, self.coarse_count);
        let by_drawn = by_coarse.iter().map(|rate| -rate).chain(by_fine.iter().copied()).collect();
        (by_coarse, by_drawn)
    }

    /// The transpose of [`Self::draw`].
    pub fn pull_back_to_normals(&self, by_drawn: &[f32], by_normal: &mut [f32]) {
        self.field.pull_back(by_drawn, by_normal);
    }
}

fn kriging(coarse: &[Vec<Point>], fine: &[Vec<Point>], correlation: &Correlation) -> Resampling {
    let theta = correlation.scale_of_fluctuation;
    let discretisation =
        |corners: &Vec<Point>| Discretisation::in_units(corners, coarse[0][0], theta);
    let discretised: Vec<Discretisation> = coarse.iter().map(discretisation).collect();
    let centres: Vec<Point> = coarse
        .iter()
        .map(bounds)
        .map(|[low, high]| [0, 1].map(|axis| (low[axis] + high[axis]) / 2.0))
        .collect();
    let mut children = vec![Vec::new(); coarse.len()];
    for (child, parent) in Resampling::new(coarse, fine).main_sources().enumerate() {
        children[parent].push(child);
    }
    let mut known: HashMap<[usize; 2], f64> = HashMap::new();
    let mut rows = vec![Vec::new(); fine.len()];
    for (parent, children) in
        children.iter().enumerate().filter(|(_, children)| !children.is_empty())
    {
        let near = neighbours(&centres, parent, theta);
        let between = Mat::from_fn(near.len(), near.len(), |a, b| {
            let pair = [near[a].min(near[b]), near[a].max(near[b])];
            let covariance = *known.entry(pair).or_insert_with(|| {
                discretised[pair[0]].covariance(&discretised[pair[1]], correlation)
            });
            covariance + if a == b { NUGGET } else { 0.0 }
        });
        let own: Vec<Discretisation> =
            children.iter().map(|&child| discretisation(&fine[child])).collect();
        let wanted = Mat::from_fn(near.len(), own.len(), |a, b| {
            discretised[near[a]].covariance(&own[b], correlation)
        });
        let weights = solve(&between, &wanted);
        for (column, &child) in children.iter().enumerate() {
            rows[child] = near
                .iter()
                .enumerate()
                .map(|(row, &cell)| (cell, weights[(row, column)] as f32))
                .collect();
        }
    }
    Resampling::weighted(rows)
}

/// The coarse cells from which the parts of `cell` are kriged, including `cell` itself.
fn neighbours(centres: &[Point], cell: usize, theta: [f64; 2]) -> Vec<usize> {
    let mut near = Vec::new();
    for (units, count) in [[1.0; 2], theta].into_iter().zip(NEIGHBOURS) {
        let away = |centre: &Point| {
            (0..2)
                .map(|axis| ((centre[axis] - centres[cell][axis]) / units[axis]).powi(2))
                .sum::<f64>()
        };
        let mut others: Vec<(f64, usize)> = centres.iter().map(away).zip(0..).collect();
        let last = count.min(others.len() - 1);
        others.select_nth_unstable_by(last, |a, b| a.0.total_cmp(&b.0));
        near.extend(others[..=last].iter().map(|other| other.1));
    }
    near.sort_unstable();
    near.dedup();
    near
}
