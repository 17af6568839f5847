//! A fine grid of rectangles, from which a field can be averaged along any line.

use crate::Point;

/// The number of cells in one scale of fluctuation. A cell then keeps 95% of the variance at a
/// point.
const CELLS_PER_THETA: f64 = 20.0;
/// The fewest cells along the longer side however large theta is, so that a picture of the field
/// shows its trend.
const FEWEST_ACROSS: f64 = 8.0;

/// Equal rectangles, row by row from the lower left.
#[derive(Clone)]
pub struct Raster {
    origin: Point,
    cell: Point,
    counts: [usize; 2],
}

impl Raster {
    /// A grid over the rectangle of this `extent` whose lower left corner is `origin`, as fine as
    /// theta needs and `most_cells` allows.
    pub fn new(origin: Point, extent: Point, theta: [f64; 2], most_cells: f64) -> Self {
        let wanted = [0, 1].map(|axis| CELLS_PER_THETA * extent[axis] / theta[axis]);
        let scale = (FEWEST_ACROSS / wanted[0].max(wanted[1]))
            .max(1.0)
            .min((most_cells / (wanted[0] * wanted[1])).sqrt());
        let counts = wanted.map(|count| (count * scale).round().clamp(1.0, most_cells) as usize);
        Self { origin, cell: [0, 1].map(|axis| extent[axis] / counts[axis] as f64), counts }
    }

    /// A grid that covers this one's rectangle with a single cell.
    pub fn merged(&self) -> Self {
        let cell = [0, 1].map(|axis| self.cell[axis] * self.counts[axis] as f64);
        Self { origin: self.origin, cell, counts: [1; 2] }
    }

    /// Each cell's corners, anticlockwise, row by row.
    pub fn regions(&self) -> Vec<Vec<Point>> {
        let corner = |column: usize, row: usize| {
            [
                self.origin[0] + column as f64 * self.cell[0],
                self.origin[1] + row as f64 * self.cell[1],
            ]
        };
        let cells = (0..self.counts[1])
            .flat_map(|row| (0..self.counts[0]).map(move |column| (column, row)));
        cells
            .map(|(i, j)| {
                vec![corner(i, j), corner(i + 1, j), corner(i + 1, j + 1), corner(i, j + 1)]
            })
            .collect()
    }

    /// The mean along a line, with each cell weighted by the length in it.
    #[inline]
    pub fn average(&self, values: &[f32], ends: [Point; 2]) -> f64 {
        let mut sum = 0.0;
        self.along(ends, |cell, share| sum += share * f64::from(values[cell]));
        sum
    }

    /// Visits each cell on a line, with its share of the line's length.
    #[inline]
    pub fn along(&self, ends: [Point; 2], mut visit: impl FnMut(usize, f64)) {
        let [from, to] = ends.map(|end| {
            [0, 1].map(|axis| {
                ((end[axis] - self.origin[axis]) / self.cell[axis])
                    .clamp(0.0, self.counts[axis] as f64 - 1e-6)
            })
        });
        let first = from.map(|place| place as i32);
        let last = to.map(|place| place as i32);
        let width = self.counts[0] as i32;
        let ways = [0, 1].map(|axis| (last[axis] - first[axis]).signum());
        // On each axis: the share of the line that one cell takes, that at which it leaves this one, and how many are left.
        let pitch = [0, 1].map(|axis| 1.0 / (to[axis] - from[axis]).abs());
        let mut leaves = [0, 1].map(|axis| match ways[axis] {
            0 => f64::INFINITY,
            way => (f64::from(first[axis] + i32::from(way > 0)) - from[axis]).abs() * pitch[axis],
        });
        let mut left = [0, 1].map(|axis| (last[axis] - first[axis]).abs());
        let mut cell = first[1] * width + first[0];
        let mut done = 0.0;
        for _ in 0..left[0] + left[1] {
            let axis = usize::from(leaves[1] < leaves[0]);
            let share = leaves[axis].min(1.0);
            visit(cell as usize, share - done);
            done = share;
            cell += [ways[0], ways[1] * width][axis];
            left[axis] -= 1;
            leaves[axis] = if left[axis] == 0 { f64::INFINITY } else { leaves[axis] + pitch[axis] };
        }
        visit(cell as usize, 1.0 - done);
    }
}
