//! The regions' averages drawn directly from their full covariance matrix: slow, and free of the
//! approximation that subdivision makes.

use slipfield_numerics::dense::Mat;

use crate::FieldError;
use crate::averaging::Overlap;
use crate::dense::CholeskyFactor;
use crate::grid::Grid;

/// The lag, in units of theta, beyond which every model's correlation is under 1e-8.
const REACH: f64 = 9.3;

pub fn factor(grid: &Grid, overlaps: &[Vec<Overlap>]) -> Result<CholeskyFactor, FieldError> {
    let cell = grid.coarse_side / f64::from(1 << grid.halvings);
    let reach = grid.counts(grid.halvings).map(|count| count.min((REACH / cell) as usize + 2));
    let table = grid.covariance(grid.halvings).table(reach);
    let boxes: Vec<[[usize; 2]; 2]> = overlaps.iter().map(|cells| bounding_box(cells)).collect();
    let between = |first: usize, second: usize| {
        let [a_low, a_high] = boxes[first];
        let [b_low, b_high] = boxes[second];
        let apart = |axis: usize| {
            a_low[axis].max(b_low[axis]) >= a_high[axis].min(b_high[axis]) + reach[axis]
        };
        if second > first || apart(0) || apart(1) {
            return 0.0;
        }
        let with_cell = |&([column, row], share): &Overlap| {
            let term = |&([other_column, other_row], share): &Overlap| {
                table
                    .get([column.abs_diff(other_column), row.abs_diff(other_row)])
                    .map_or(0.0, |c| c * share)
            };
            share * overlaps[second].iter().map(term).sum::<f64>()
        };
        overlaps[first].iter().map(with_cell).sum()
    };
    CholeskyFactor::of_covariance(Mat::from_fn(overlaps.len(), overlaps.len(), between))
}

fn bounding_box(cells: &[Overlap]) -> [[usize; 2]; 2] {
    let widen = |[low, high]: [[usize; 2]; 2], (cell, _): &Overlap| {
        [
            [0, 1].map(|axis| low[axis].min(cell[axis])),
            [0, 1].map(|axis| high[axis].max(cell[axis])),
        ]
    };
    cells.iter().fold([[usize::MAX; 2], [0; 2]], widen)
}
