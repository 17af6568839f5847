//! Which of the finest cells lie under each region, and by how much.

use crate::Point;
use crate::grid::Grid;
use crate::polygon::{area, bounds, clip};

/// A cell's column and row, and its share of a region's area.
pub type Overlap = ([usize; 2], f64);

/// Overlaps smaller than this share of a region are rounding.
const NEGLIGIBLE: f64 = 1e-9;

pub fn overlaps(grid: &Grid) -> Vec<Vec<Overlap>> {
    let scale = f64::from(1 << grid.halvings);
    let counts = grid.counts(grid.halvings);
    let of_region = |region: &Vec<Point>| {
        under(&region.iter().map(|point| point.map(|c| c * scale)).collect::<Vec<_>>(), counts)
    };
    grid.regions.iter().map(of_region).collect()
}

/// The overlaps of a convex polygon whose coordinates are in cells, on a grid with `counts` columns
/// and rows.
pub fn under(polygon: &[Point], counts: [usize; 2]) -> Vec<Overlap> {
    let span = |polygon: &[Point], axis: usize| {
        let [low, high] = bounds(polygon);
        low[axis].floor() as usize..(high[axis].ceil() as usize).min(counts[axis])
    };
    let whole = area(polygon);
    let mut overlaps = Vec::new();
    for row in span(polygon, 1) {
        let strip = slice(polygon, 1, row);
        let shares =
            span(&strip, 0).map(|column| ([column, row], area(&slice(&strip, 0, column)) / whole));
        overlaps.extend(shares.filter(|overlap| overlap.1 > NEGLIGIBLE));
    }
    overlaps
}

/// The part of a convex polygon in one column (axis 0) or row (axis 1).
fn slice(polygon: &[Point], axis: usize, index: usize) -> Vec<Point> {
    let start = index as f64;
    clip(&clip(polygon, |point| point[axis] - start), |point| start + 1.0 - point[axis])
}
