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
    pub fn filter(self, axis: usize, taps: [f32; 3], values: &[f32], filtered: &mut [f32]) {
        let stride = self.stride(axis);
        let count = self.counts[axis];
        let mirrored = |shifted: usize| match shifted.checked_sub(2) {
            None => 1 - shifted,
            Some(index) => index.min(2 * count - 1 - index),
        };
        // One sweep does all the lines as if they were one, and then their ends are put right.
        let inner = &mut filtered[2 * stride..values.len() - 2 * stride];
        pulp::Arch::new().dispatch(
            #[inline(always)]
            || weigh(taps, values, from_fn(|k| k * stride), inner),
        );
        let ends =
            [0, 1, count - 2, count - 1].map(|index| from_fn(|k| mirrored(index + k) * stride));
        let run = self.run(axis);
        for (line, filtered) in values.chunks_exact(run).zip(filtered.chunks_exact_mut(run)) {
            for starts in ends {
                // A length that is known to be one spares setting up a loop.
                if stride == 1 {
                    weigh(taps, line, starts, &mut filtered[starts[2]..][..1]);
                } else {
                    weigh(taps, line, starts, &mut filtered[starts[2]..][..stride]);
                }
            }
        }
    }

    /// Turns independent normals into a Markov chain along an axis, whose neighbours have this `correlation`.
    pub fn recur(self, axis: usize, correlation: f32, values: &mut [f32]) {
        let stride = self.stride(axis);
        let fresh = (1.0 - correlation * correlation).sqrt();
        for run in values.chunks_mut(self.run(axis)) {
            (stride..run.len())
                .for_each(|k| run[k] = fresh * run[k] + correlation * run[k - stride]);
        }
    }

    /// The transpose of [`Self::recur`].
    pub fn recur_back(self, axis: usize, correlation: f32, rates: &mut [f32]) {
        let stride = self.stride(axis);
        let fresh = (1.0 - correlation * correlation).sqrt();
        for run in rates.chunks_mut(self.run(axis)) {
            for k in (stride..run.len()).rev() {
                run[k - stride] += correlation * run[k];
                run[k] *= fresh;
            }
        }
    }
}

/// Fills `filtered` with the weighted sum of the five stretches of `values` that begin at `starts`.
#[inline(always)]
fn weigh([own, near, far]: [f32; 3], values: &[f32], starts: [usize; 5], filtered: &mut [f32]) {
    let length = filtered.len();
    let from = |tap: usize| &values[starts[tap]..][..length];
    let [a, b, c, d, e] = [from(0), from(1), from(2), from(3), from(4)];
    for k in 0..length {
        filtered[k] = own * c[k] + near * (b[k] + d[k]) + far * (a[k] + e[k]);
    }
}
