//! The prisms' averages of the finest cells: first along z, and then over each polygon.

use super::block::{BORDER, Block};
use super::plan::Plan;
use crate::averaging::under;
use crate::{Point, PrismSlab, Prisms};

/// Indices of cells or of layers, each with its weight.
type Weights = Vec<(usize, f32)>;

pub struct Averages {
    finest: Block,
    /// For each polygon, the weights of the cells in one layer.
    polygons: Vec<Weights>,
    /// For each slab, the weights of the layers, and the slab's polygons.
    slabs: Vec<(Weights, Vec<usize>)>,
}

impl Averages {
    /// Finds the weights. The plan may be that of another mesh, whose outline can differ a little,
    /// so the cells of the border count too.
    pub fn new(plan: &Plan, prisms: &Prisms) -> Self {
        let finest = plan.block(plan.axes.len());
        let [columns, rows, layers] = finest.counts;
        let place = |axis: usize, coordinate: f64| plan.in_cells(axis, coordinate) + BORDER as f64;
        let weights = |polygon: Vec<Point>, counts: [usize; 2]| -> Weights {
            let mut overlaps = under(&polygon, counts);
            if overlaps.is_empty() {
                overlaps.push((
                    [0, 1].map(|axis| (polygon[0][axis] as usize).min(counts[axis] - 1)),
                    1.0,
                ));
            }
            let covered: f64 = overlaps.iter().map(|overlap| overlap.1).sum();
            overlaps
                .into_iter()
                .map(|([column, row], share)| (row * counts[0] + column, (share / covered) as f32))
                .collect()
        };
        let of_polygon = |polygon: &Vec<Point>| {
            weights(
                polygon.iter().map(|&[x, y]| [place(0, x), place(1, y)]).collect(),
                [columns, rows],
            )
        };
        let of_slab = |slab: &PrismSlab| {
            let [near, far] = slab.z.map(|z| place(2, z));
            (
                weights(vec![[near, 0.0], [far, 0.0], [far, 1.0], [near, 1.0]], [layers, 1]),
                slab.polygons.clone(),
            )
        };
        Self {
            finest,
            polygons: prisms.polygons.iter().map(of_polygon).collect(),
            slabs: prisms.slabs.iter().map(of_slab).collect(),
        }
    }

    pub fn apply(&self, cells: &[f32], averages: &mut [f32]) {
        let size = self.finest.stride(2);
        let mut averages = averages.iter_mut();
        for (layers, polygons) in &self.slabs {
            let mut plane = vec![0.0; size];
            for &(layer, share) in layers {
                plane
                    .iter_mut()
                    .zip(&cells[layer * size..])
                    .for_each(|(sum, value)| *sum += share * value);
            }
            for (&polygon, average) in polygons.iter().zip(&mut averages) {
                *average =
                    self.polygons[polygon].iter().map(|&(cell, share)| share * plane[cell]).sum();
            }
        }
    }

    /// The transpose of [`Self::apply`].
    pub fn pull_back(&self, by_average: &[f32]) -> Vec<f32> {
        let size = self.finest.stride(2);
        let mut by_average = by_average.iter();
        let mut by_cell = vec![0.0; self.finest.size()];
        for (layers, polygons) in &self.slabs {
            let mut plane = vec![0.0; size];
            for (&polygon, rate) in polygons.iter().zip(&mut by_average) {
                self.polygons[polygon]
                    .iter()
                    .for_each(|&(cell, share)| plane[cell] += share * rate);
            }
            for &(layer, share) in layers {
                by_cell[layer * size..]
                    .iter_mut()
                    .zip(&plane)
                    .for_each(|(sum, rate)| *sum += share * rate);
            }
        }
        by_cell
    }
}
