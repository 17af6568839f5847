//! A fine grid of rectangles over one material, on which slices read its field.

use slipfield_slope::{Point, Slope};

/// Cells to a scale of fluctuation. A cell then keeps 95% of the variance at a point.
const CELLS_PER_THETA: f64 = 20.0;
const FEWEST_ACROSS: f64 = 8.0;
pub const MOST_CELLS: f64 = 200_000.0;

pub struct Raster {
    origin: Point,
    cell: Point,
    counts: [usize; 2],
}

impl Raster {
    pub fn new(slope: &Slope, material: usize, theta: [f64; 2], most_cells: f64) -> Self {
        let ([left, right], [_, top]) = (slope.sides(), slope.surface().y_range());
        let layers = slope
            .layers()
            .iter()
            .enumerate()
            .filter(|(_, layer)| layer.material == material)
            .flat_map(|(index, layer)| {
                let next = slope.layers().get(index + 1).and_then(|next| next.top.as_ref());
                [
                    [left, next.map_or(slope.base(), |line| line.y_range()[0])],
                    [right, layer.top.as_ref().map_or(top, |line| line.y_range()[1])],
                ]
            });
        let zones = slope
            .zones
            .iter()
            .filter(|zone| zone.material == material)
            .flat_map(|zone| zone.outline())
            .copied();
        let corners: Vec<Point> = layers
            .chain(zones)
            .map(|[x, y]| [x.clamp(left, right), y.clamp(slope.base(), top)])
            .collect();
        let bound = |pick: fn(f64, f64) -> f64| {
            [0, 1].map(|axis| corners.iter().map(|corner| corner[axis]).reduce(pick).unwrap_or(0.0))
        };
        let (origin, far) = (bound(f64::min), bound(f64::max));
        let extent = [0, 1].map(|axis| (far[axis] - origin[axis]).max(1e-6 * slope.height()));
        let wanted = [0, 1].map(|axis| CELLS_PER_THETA * extent[axis] / theta[axis]);
        let scale = (FEWEST_ACROSS / wanted[0].max(wanted[1]))
            .max(1.0)
            .min((most_cells / (wanted[0] * wanted[1])).sqrt());
        let counts = wanted.map(|count| (count * scale).round().clamp(1.0, most_cells) as usize);
        Self { origin, cell: [0, 1].map(|axis| extent[axis] / counts[axis] as f64), counts }
    }

    /// The corners of the rectangle that holds a material.
    pub fn whole(slope: &Slope, material: usize) -> Vec<Point> {
        let fine = Self::new(slope, material, [slope.height(); 2], MOST_CELLS);
        let cell = [0, 1].map(|axis| fine.cell[axis] * fine.counts[axis] as f64);
        Self { cell, counts: [1; 2], ..fine }.regions().swap_remove(0)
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
    pub fn average(&self, values: &[f32], ends: [Point; 2]) -> f64 {
        let [from, to] = ends.map(|end| {
            [0, 1].map(|axis| {
                ((end[axis] - self.origin[axis]) / self.cell[axis])
                    .clamp(0.0, self.counts[axis] as f64 - 1e-6)
            })
        });
        let (mut cell, last) = (from.map(|place| place as usize), to.map(|place| place as usize));
        let (mut sum, mut done) = (0.0, 0.0);
        loop {
            let leaves = |axis: usize| match last[axis].cmp(&cell[axis]) {
                std::cmp::Ordering::Equal => f64::INFINITY,
                order => {
                    ((cell[axis] + usize::from(order.is_gt())) as f64 - from[axis])
                        / (to[axis] - from[axis])
                }
            };
            let axis = usize::from(leaves(1) < leaves(0));
            let share = leaves(axis).min(1.0);
            sum += (share - done) * f64::from(values[cell[1] * self.counts[0] + cell[0]]);
            if cell == last {
                return sum;
            }
            (done, cell[axis]) =
                (share, if last[axis] > cell[axis] { cell[axis] + 1 } else { cell[axis] - 1 });
        }
    }
}
