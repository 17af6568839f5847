//! Averages values that are given on one set of convex cells onto another.

use crate::Point;
use crate::polygon::{area, bounds, clip};

/// For each new cell, the old cells under it.
pub struct Resampling(Vec<Vec<Overlap>>);

struct Overlap {
    cell: usize,
    /// The old cell's weight in the new cell's value.
    share: f32,
}

impl Resampling {
    /// Weights the old cells by their areas of overlap. A new cell that no old one covers takes the
    /// value of the nearest.
    pub fn new(old: &[Vec<Point>], new: &[Vec<Point>]) -> Self {
        let boxes: Vec<[Point; 2]> = old.iter().map(bounds).collect();
        // In the order of their bottoms, the old cells that can touch a new one are a short run.
        let mut by_bottom: Vec<usize> = (0..old.len()).collect();
        by_bottom.sort_by(|&a, &b| boxes[a][0][1].total_cmp(&boxes[b][0][1]));
        let tallest = boxes.iter().map(|[low, high]| high[1] - low[1]).fold(0.0, f64::max);
        let under = |polygon: &Vec<Point>| {
            let own = bounds(polygon);
            let [first, end] = [own[0][1] - tallest, own[1][1]]
                .map(|y| by_bottom.partition_point(|&cell| boxes[cell][0][1] < y));
            let mut near: Vec<usize> = by_bottom[first..end]
                .iter()
                .copied()
                .filter(|&cell| touch(own, boxes[cell]))
                .collect();
            near.sort_unstable();
            let areas: Vec<(usize, f64)> = near
                .into_iter()
                .map(|cell| (cell, common_area(polygon, &old[cell])))
                .filter(|&(_, area)| area > 0.0)
                .collect();
            let covered: f64 = areas.iter().map(|(_, area)| area).sum();
            if areas.is_empty() {
                let away = |&cell: &usize| squared_distance(own, boxes[cell]).to_bits();
                return (0..old.len())
                    .min_by_key(away)
                    .map(|cell| Overlap { cell, share: 1.0 })
                    .into_iter()
                    .collect();
            }
            areas
                .into_iter()
                .map(|(cell, area)| Overlap { cell, share: (area / covered) as f32 })
                .collect()
        };
        Self(new.iter().map(under).collect())
    }

    /// A resampling with given weights: for each new cell, a list of old cells and their weights.
    pub fn weighted(rows: Vec<Vec<(usize, f32)>>) -> Self {
        let row = |row: Vec<(usize, f32)>| {
            row.into_iter().map(|(cell, share)| Overlap { cell, share }).collect()
        };
        Self(rows.into_iter().map(row).collect())
    }

    /// For each new cell, the old one that has the greatest share in it.
    pub fn main_sources(&self) -> impl Iterator<Item = usize> {
        self.0.iter().map(|overlaps| {
            overlaps.iter().max_by(|a, b| a.share.total_cmp(&b.share)).map_or(0, |most| most.cell)
        })
    }

    pub fn apply(&self, values: &[f32]) -> Vec<f32> {
        let average = |overlaps: &Vec<Overlap>| {
            overlaps.iter().map(|part| part.share * values[part.cell]).sum::<f32>()
        };
        self.0.iter().map(average).collect()
    }

    /// The transpose of [`Self::apply`], for so many old cells.
    pub fn pull_back(&self, by_new: &[f32], old_cells: usize) -> Vec<f32> {
        let mut by_old = vec![0.0; old_cells];
        for (overlaps, rate) in self.0.iter().zip(by_new) {
            overlaps.iter().for_each(|part| by_old[part.cell] += part.share * rate);
        }
        by_old
    }
}

fn touch([a_low, a_high]: [Point; 2], [b_low, b_high]: [Point; 2]) -> bool {
    (0..2).all(|axis| a_low[axis] < b_high[axis] && b_low[axis] < a_high[axis])
}

/// Four times the squared distance between the centres of two boxes.
fn squared_distance(a: [Point; 2], b: [Point; 2]) -> f64 {
    (0..2).map(|axis| (a[0][axis] + a[1][axis] - b[0][axis] - b[1][axis]).powi(2)).sum()
}

fn common_area(first: &[Point], second: &[Point]) -> f64 {
    let mut common = first.to_vec();
    for (index, from) in second.iter().enumerate() {
        let to = second[(index + 1) % second.len()];
        common = clip(&common, |[x, y]| {
            (to[0] - from[0]) * (y - from[1]) - (to[1] - from[1]) * (x - from[0])
        });
    }
    area(&common)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn strip(left: f64, right: f64) -> Vec<Point> {
        vec![[left, 0.0], [right, 0.0], [right, 1.0], [left, 1.0]]
    }

    #[test]
    fn a_cell_takes_the_mean_by_area_or_else_the_nearest_value() {
        let triangle = vec![[0.0, 0.0], [2.0, 0.0], [0.0, 1.0]];
        let new = [strip(0.75, 1.75), triangle, strip(1.5, 9.0), strip(-3.0, -2.0)];
        let resampling = Resampling::new(&[strip(0.0, 1.0), strip(1.0, 2.0)], &new);
        assert_eq!(resampling.apply(&[4.0, 8.0]), [7.0, 5.0, 8.0, 4.0]);
    }
}
