//! Local average subdivision in three dimensions.
//!
//! A few coarse cubes are drawn exactly. The cells are then halved along one axis at a time, given their
//! 5 x 3 x 3 neighbourhood, so that the two halves keep their parent's average. An axis is left alone
//! once it is fine enough for the prisms, so a layered soil costs few cells in plan.

mod averages;
mod block;
mod plan;
mod splitting;

use slipfield_numerics::dense::Mat;

use crate::FieldError;
use crate::covariance::Separations;
use crate::dense::CholeskyFactor;
use averages::Averages;
pub use plan::Plan;
use splitting::Splitting;

pub struct Las3d {
    coarse: CholeskyFactor,
    splittings: Vec<Splitting>,
    averages: Averages,
}

impl Las3d {
    pub fn new(plan: &Plan, prisms: &crate::Prisms) -> Result<Self, FieldError> {
        let block = plan.block(0);
        let table = plan.variograms(0, block.counts, Separations::new);
        let between = |a: usize, b: usize| {
            let [a, b] = [a, b].map(|cell| block.cell(cell));
            1.0 - table[[0, 1, 2].map(|axis| a[axis].abs_diff(b[axis]))]
        };
        Ok(Self {
            coarse: CholeskyFactor::of_covariance(Mat::from_fn(
                block.size(),
                block.size(),
                between,
            ))?,
            splittings: (0..plan.axes.len())
                .map(|level| Splitting::new(plan, level))
                .collect::<Result<_, _>>()?,
            averages: Averages::new(plan, prisms),
        })
    }

    /// The number of normals, which are used from the coarsest level to the finest.
    pub fn dimension(&self) -> usize {
        self.coarse.size() + self.splittings.iter().map(Splitting::dimension).sum::<usize>()
    }

    pub fn sample(&self, normals: &[f32], scratch: &mut Vec<f32>, averages: &mut [f32]) {
        let (coarse, mut normals) = normals.split_at(self.coarse.size());
        let mut cells = vec![0.0; coarse.len()];
        self.coarse.apply(coarse, &mut cells);
        for splitting in &self.splittings {
            let own;
            (own, normals) = normals.split_at(splitting.dimension());
            cells = splitting.split(&cells, own, scratch);
        }
        self.averages.apply(&cells, averages);
    }

    /// The transpose of [`Self::sample`].
    pub fn pull_back(&self, by_average: &[f32], mut by_normal: &mut [f32]) {
        let mut by_cell = self.averages.pull_back(by_average);
        let mut scratch = Vec::new();
        for splitting in self.splittings.iter().rev() {
            let own;
            (by_normal, own) = by_normal.split_at_mut(by_normal.len() - splitting.dimension());
            by_cell = splitting.pull_back(&by_cell, own, &mut scratch);
        }
        self.coarse.pull_back(&by_cell, by_normal);
    }
}
