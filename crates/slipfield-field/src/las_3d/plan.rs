//! Which axis is halved at each level, in coordinates where the field is isotropic.

use std::array::from_fn;

use ndarray::Array3;
use slipfield_numerics::median;

use super::block::{BORDER, Block};
use crate::covariance::{Rule, Separations};
use crate::grid::lag_weights;
use crate::limits::MAX_CELLS;
use crate::{CorrelationModel, Field, FieldError, Prisms};

/// The most cubes in the coarsest level, its border included.
const COARSE_CELLS: usize = 900;
/// The share of a typical prism's variance that the cells may fail to resolve along one axis, at worst.
const UNRESOLVED_VARIANCE: f64 = 0.015;
/// The most cells across a typical prism.
const FINEST_SPLIT: f64 = 12.0;

/// The levels of the subdivision. The coarsest level depends on the prisms' box and the field's
/// anisotropy alone.
pub struct Plan {
    pub model: CorrelationModel,
    theta: [f64; 3],
    origin: [f64; 3],
    /// The size of the prisms' box. This and `coarse_side` are in units of theta.
    extent: [f64; 3],
    coarse_side: f64,
    /// The axis that is halved at each level.
    pub axes: Vec<usize>,
}

impl Plan {
    pub fn new(field: &Field, prisms: &Prisms) -> Result<Self, FieldError> {
        let [across, up] = field.correlation.scale_of_fluctuation;
        let theta = [across, up, field.theta_along];
        let origin =
            from_fn(|axis| prisms.boxes().map(|[low, _]| low[axis]).fold(f64::INFINITY, f64::min));
        let extent: [f64; 3] = from_fn(|axis| {
            prisms
                .boxes()
                .map(|[_, high]| (high[axis] - origin[axis]) / theta[axis])
                .fold(0.0, f64::max)
        });
        let longest = extent.into_iter().fold(0.0, f64::max);
        let with_cubes = |count: usize| Self {
            model: field.correlation.model,
            theta,
            origin,
            extent,
            coarse_side: longest / count as f64,
            axes: Vec::new(),
        };
        let fitting = (1..).take_while(|&count| with_cubes(count).block(0).size() <= COARSE_CELLS);
        let mut plan = with_cubes(fitting.last().unwrap_or(1));
        plan.refine_for(prisms)?;
        Ok(plan)
    }

    /// Adds the levels that these prisms need. If there would be too many cells, the plan is left
    /// as it was.
    pub fn refine_for(&mut self, prisms: &Prisms) -> Result<(), FieldError> {
        let typical = self.typical(prisms);
        let levels = self.axes.len();
        loop {
            let sides = self.sides(self.axes.len());
            let unresolved = (0..3).filter(|&axis| !self.resolves(typical, axis, sides[axis]));
            let Some(axis) = unresolved.max_by(|&a, &b| sides[a].total_cmp(&sides[b])) else {
                return Ok(());
            };
            self.axes.push(axis);
            if self.block(self.axes.len()).size() > MAX_CELLS {
                self.axes.truncate(levels);
                return Err(FieldError::TooManyCells);
            }
        }
    }

    /// The number of normals that one realisation takes.
    pub fn dimension(&self) -> usize {
        self.block(0).size()
            + (0..self.axes.len()).map(|level| self.block(level).size()).sum::<usize>()
    }

    pub fn block(&self, level: usize) -> Block {
        let sides = self.sides(level);
        Block {
            counts: from_fn(|axis| {
                (self.extent[axis] / sides[axis] - 1e-6).ceil().max(1.0) as usize + 2 * BORDER
            }),
        }
    }

    /// A coordinate, in the finest cells from the first that is in use.
    pub fn in_cells(&self, axis: usize, coordinate: f64) -> f64 {
        (coordinate - self.origin[axis]) / self.theta[axis] / self.sides(self.axes.len())[axis]
    }

    /// One minus the covariance of a level's cells, for every lag below `counts`.
    pub fn variograms(
        &self,
        level: usize,
        counts: [usize; 3],
        rules: fn(f64) -> Separations,
    ) -> Array3<f64> {
        let sides = self.sides(level);
        let [x, y, z]: [Vec<Rule>; 3] = from_fn(|axis| {
            let separations = rules(sides[axis]);
            (0..counts[axis]).map(|lag| separations.at(lag)).collect()
        });
        Array3::from_shape_fn(counts, |(i, j, k)| self.variogram([&x[i], &y[j], &z[k]]))
    }

    fn variogram(&self, [across, up, along]: [&Rule; 3]) -> f64 {
        let mut sum = 0.0;
        for (u, first) in across {
            for (v, second) in up {
                let line =
                    along.iter().map(|(w, third)| third * self.model.variogram_3d([*u, *v, *w]));
                sum += first * second * line.sum::<f64>();
            }
        }
        sum
    }

    fn sides(&self, level: usize) -> [f64; 3] {
        let mut sides = [self.coarse_side; 3];
        self.axes[..level].iter().for_each(|&axis| sides[axis] /= 2.0);
        sides
    }

    /// The median size of the prisms along each axis, in units of theta.
    fn typical(&self, prisms: &Prisms) -> [f64; 3] {
        from_fn(|axis| {
            let lengths = prisms.boxes().map(|[low, high]| high[axis] - low[axis]);
            median(lengths).expect("a field has a prism") / self.theta[axis]
        })
    }

    /// Whether cells with this `side` are short enough along one axis of a box. The test compares the
    /// box's variance with what it gets when it is out of line with them by half a cell.
    fn resolves(&self, size: [f64; 3], axis: usize, side: f64) -> bool {
        if side > 1.001 * size.into_iter().fold(0.0, f64::max) {
            return false;
        }
        if size[axis] > FINEST_SPLIT * side {
            return true;
        }
        let count = (size[axis] / side).round().max(1.0);
        let separations = Separations::rough(side);
        let shifted =
            lag_weights(count as usize, true).into_iter().enumerate().flat_map(|(lag, share)| {
                separations
                    .at(lag)
                    .into_iter()
                    .map(move |(distance, weight)| (distance, share * weight))
            });
        let variance = |rule: Rule| {
            let mut rules = size.map(|length| Separations::rough(length).at(0));
            rules[axis] = rule;
            1.0 - self.variogram(rules.each_ref())
        };
        let length = if size[axis] < side { size[axis] } else { count * side };
        variance(shifted.collect())
            > (1.0 - UNRESOLVED_VARIANCE) * variance(Separations::rough(length).at(0))
    }
}
