//! Square cells over a set of convex regions, in coordinates where the field is isotropic.

use slipfield_numerics::median;

use crate::covariance::CellCovariance;
use crate::limits::MAX_CELLS;
use crate::polygon::bounds;
use crate::{Correlation, CorrelationModel, FieldError, Point};

/// The most cells in the coarsest grid, its border of two included.
const COARSE_CELLS: usize = 160;
/// The share of a typical region's variance that its cells may fail to resolve.
const UNRESOLVED_VARIANCE: f64 = 0.03;
/// The most cells across a typical region's shorter side.
const FINEST_SPLIT: f64 = 24.0;

/// The nested grids of local average subdivision. The coarsest grid depends on the regions' extent
/// and the field's anisotropy alone. A change of theta or of the mesh changes only how often it is
/// halved, so the large features of a realisation stay where they are.
pub struct Grid {
    pub model: CorrelationModel,
    /// The regions' corners, in coarse cells from the lower left corner of the grid.
    pub regions: Vec<Vec<Point>>,
    pub coarse_counts: [usize; 2],
    /// The side of a coarse cell, in units of theta.
    pub coarse_side: f64,
    pub halvings: u32,
}

impl Grid {
    pub fn new(regions: &[Vec<Point>], correlation: &Correlation) -> Result<Self, FieldError> {
        let theta = correlation.scale_of_fluctuation;
        let [low, high] = bounds(regions.iter().flatten());
        let extent = [0, 1].map(|axis| (high[axis] - low[axis]) / theta[axis]);
        let counts_for =
            |side: f64| extent.map(|length| (length / side - 1e-6).ceil().max(1.0) as usize);
        let sides = (1..COARSE_CELLS).map(|count| extent[0].max(extent[1]) / count as f64);
        let fits = |&side: &f64| {
            counts_for(side).iter().map(|count| count + 4).product::<usize>() <= COARSE_CELLS
        };
        let coarse_side = sides.take_while(fits).fold(f64::INFINITY, f64::min);
        let place = |point: &Point| {
            [0, 1].map(|axis| (point[axis] - low[axis]) / theta[axis] / coarse_side)
        };
        let mut grid = Self {
            model: correlation.model,
            regions: regions.iter().map(|region| region.iter().map(place).collect()).collect(),
            coarse_counts: counts_for(coarse_side),
            coarse_side,
            halvings: 0,
        };
        let typical = grid.typical_region();
        while !grid.resolves(typical) {
            grid.halvings += 1;
            let cells: f64 =
                grid.counts(grid.halvings).iter().map(|&count| count as f64 + 4.0).product();
            if cells > MAX_CELLS as f64 {
                return Err(FieldError::TooManyCells);
            }
        }
        Ok(grid)
    }

    /// The numbers of columns and rows after `level` halvings.
    pub fn counts(&self, level: u32) -> [usize; 2] {
        self.coarse_counts.map(|count| count << level)
    }

    pub fn covariance(&self, level: u32) -> CellCovariance {
        CellCovariance::new(self.model, self.coarse_side / f64::from(1 << level))
    }

    /// The median width and the median height of the regions.
    fn typical_region(&self) -> [f64; 2] {
        [0, 1].map(|axis| {
            let length = |region: &Vec<Point>| {
                let [low, high] = bounds(region);
                high[axis] - low[axis]
            };
            median(self.regions.iter().map(length)).expect("a field has a region")
        })
    }

    /// Whether the finest cells are small enough for a rectangle of this size. The test compares
    /// the variance of the nearest whole block of cells with that of the same block moved by half
    /// a cell, which is the worst that misalignment can do.
    fn resolves(&self, size: [f64; 2]) -> bool {
        let cells = size.map(|length| length * f64::from(1 << self.halvings));
        if cells[0].max(cells[1]) < 0.999 {
            return false;
        }
        if cells[0].min(cells[1]) > FINEST_SPLIT {
            return true;
        }
        let block = cells.map(|count| (count.round() as usize).clamp(1, 2 * FINEST_SPLIT as usize));
        let table = self.covariance(self.halvings).table(block.map(|count| count + 1));
        let variance = |shifted: bool| -> f64 {
            let [across, up] = block.map(|count| lag_weights(count, shifted));
            table.indexed_iter().map(|((i, j), covariance)| across[i] * up[j] * covariance).sum()
        };
        variance(true) > (1.0 - UNRESOLVED_VARIANCE) * variance(false)
    }
}

/// How much each lag counts in the variance of the mean over `count` cells in a row.
pub fn lag_weights(count: usize, shifted: bool) -> Vec<f64> {
    let mut weights = vec![1.0; count + 1];
    (weights[0], weights[count]) = if shifted { (0.5, 0.5) } else { (1.0, 0.0) };
    let pairs = |lag: usize| weights.iter().zip(&weights[lag..]).map(|(a, b)| a * b).sum::<f64>();
    (0..=count)
        .map(|lag| pairs(lag) * if lag == 0 { 1.0 } else { 2.0 } / count.pow(2) as f64)
        .collect()
}
