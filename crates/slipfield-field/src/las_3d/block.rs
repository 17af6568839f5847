//! One level's cells, and the filters that run along its axes.

use std::array::from_fn;

/// The width of the border around the cells in use, which keeps them away from the edges.
pub const BORDER: usize = 2;

/// The shape of a level, border included. Its values are stored with x running fastest.
#[derive(Clone, Copy)]
pub struct Block {
    pub counts: [usize; 3],
}

impl Block {
    pub fn size(self) -> usize {
        self.counts.iter().product()
    }

    /// The distance in memory between neighbours along an axis.
    pub fn stride(self, axis: usize) -> usize {
        self.counts[..axis].iter().product()
    }

    /// The length in memory of a whole line of cells along an axis, with all the cells that lie
    /// between them.
    pub fn run(self, axis: usize) -> usize {
        self.stride(axis) * self.counts[axis]
    }

    /// The three indices of the cell at a position in memory.
    pub fn cell(self, place: usize) -> [usize; 3] {
        [0, 1, 2].map(|axis| place / self.stride(axis) % self.counts[axis])
    }

    /// A symmetric moving average along an axis, with weights for each cell, its neighbours and
    /// theirs. Values are mirrored at an edge, which makes the filter its own transpose.
    pub fn filter(self, axis: usize, [own, near, far]: [f32; 3], values: &[f32]) -> Vec<f32> {
        let (stride, count) = (self.stride(axis), self.counts[axis]);
        let mirrored = |shifted: usize| match shifted.checked_sub(2) {
            None => 1 - shifted,
            Some(index) => index.min(2 * count - 1 - index),
        };
        let weigh = |filtered: &mut [f32], starts: [usize; 5]| {
            let [a, b, c, d, e] = starts.map(|start| &values[start..][..filtered.len()]);
            for k in 0..filtered.len() {
                filtered[k] = own * c[k] + near * (b[k] + d[k]) + far * (a[k] + e[k]);
            }
        };
        // One sweep does all the runs as if they were one, and then their ends are put right.
        let mut filtered = vec![0.0; values.len()];
        weigh(&mut filtered[2 * stride..values.len() - 2 * stride], from_fn(|k| k * stride));
        for index in [0, 1, count - 2, count - 1] {
            let offsets: [usize; 5] = from_fn(|k| mirrored(index + k) * stride);
            for first in (0..values.len()).step_by(self.run(axis)) {
                weigh(
                    &mut filtered[first + offsets[2]..][..stride],
                    offsets.map(|offset| first + offset),
                );
            }
        }
        filtered
    }

    /// From independent normals, a Markov chain along an axis whose neighbours have this `correlation`.
    pub fn recur(self, axis: usize, correlation: f32, normals: &[f32]) -> Vec<f32> {
        let (stride, fresh, mut chain) =
            (self.stride(axis), (1.0 - correlation * correlation).sqrt(), normals.to_vec());
        for run in chain.chunks_mut(self.run(axis)) {
            (stride..run.len())
                .for_each(|k| run[k] = fresh * run[k] + correlation * run[k - stride]);
        }
        chain
    }

    /// The transpose of [`Self::recur`].
    pub fn recur_back(self, axis: usize, correlation: f32, by_value: &[f32]) -> Vec<f32> {
        let (stride, fresh, mut rates) =
            (self.stride(axis), (1.0 - correlation * correlation).sqrt(), by_value.to_vec());
        for run in rates.chunks_mut(self.run(axis)) {
            for k in (stride..run.len()).rev() {
                run[k - stride] += correlation * run[k];
                run[k] *= fresh;
            }
        }
        rates
    }
}
