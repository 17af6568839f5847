//! The two triangular solves. A panel's own unknowns stay in registers while its rows stream by.

use super::single_lane::{eliminate_single, substitute_single};
use super::{Factor, WIDEST_PANEL, interleaved};
use crate::simd::Vector;

/// Calls the kernel that is compiled for a panel's width. The guards are `const`, so that only whole
/// nodes' widths are instantiated.
macro_rules! for_width {
    ($kernel:ident, $width:expr, $($argument:expr),*) => {
        match $width {
            1 if const { DOFS == 1 } => $kernel::<V, DOFS, 1>($($argument),*),
            2 if const { 2 % DOFS == 0 } => $kernel::<V, DOFS, 2>($($argument),*),
            3 if const { 3 % DOFS == 0 } => $kernel::<V, DOFS, 3>($($argument),*),
            4 if const { 4 % DOFS == 0 } => $kernel::<V, DOFS, 4>($($argument),*),
            5 if const { 5 % DOFS == 0 } => $kernel::<V, DOFS, 5>($($argument),*),
            6 if const { 6 % DOFS == 0 } => $kernel::<V, DOFS, 6>($($argument),*),
            7 if const { 7 % DOFS == 0 } => $kernel::<V, DOFS, 7>($($argument),*),
            8 if const { 8 % DOFS == 0 } => $kernel::<V, DOFS, 8>($($argument),*),
            9 if const { DOFS == 3 } => $kernel::<V, DOFS, 9>($($argument),*),
            12 if const { DOFS == 3 } => $kernel::<V, DOFS, 12>($($argument),*),
            _ => unreachable!("a panel has whole nodes, and is no wider than its layout allows"),
        }
    };
}

impl<const DOFS: usize> Factor<DOFS> {
    /// Replaces nodal forces by the displacements that they cause.
    pub fn solve<V: Vector>(&self, zero: V, x: &mut [[V; DOFS]]) {
        zero.compile(
            #[inline(always)]
            || self.forward(zero, x),
        );
        zero.compile(
            #[inline(always)]
            || self.backward(zero, x),
        );
    }

    /// A solid's panels are too wide for the kernels of one lane.
    const fn is_single_lane<V: Vector>() -> bool {
        V::LANES == 1 && DOFS < 3
    }

    #[inline(always)]
    fn forward<V: Vector>(&self, zero: V, x: &mut [[V; DOFS]]) {
        let mut products = vec![
            [[0.0; WIDEST_PANEL]; DOFS];
            if Self::is_single_lane::<V>() { x.len() } else { 0 }
        ];
        let mut first = 0;
        let mut all_rows = &self.rows[..];
        let mut all_values = &self.values[..];
        for panel in &self.panels {
            let (rows, values);
            (rows, all_rows) = all_rows.split_at(panel.rows as usize);
            let width = DOFS * panel.nodes as usize;
            (values, all_values) = all_values.split_at(width * (width + DOFS * rows.len()));
            if const { Self::is_single_lane::<V>() } {
                for_width!(eliminate_single, width, &mut products, first, rows, values, x);
            } else {
                for_width!(eliminate, width, zero, first, rows, values, x);
            }
            first += panel.nodes as usize;
        }
    }

    #[inline(always)]
    fn backward<V: Vector>(&self, zero: V, x: &mut [[V; DOFS]]) {
        let mut first = x.len();
        let mut all_rows = &self.rows[..];
        let mut all_values = &self.values[..];
        for panel in self.panels.iter().rev() {
            let (rows, values);
            let width = DOFS * panel.nodes as usize;
            let value_count = width * (width + DOFS * panel.rows as usize);
            (all_rows, rows) = all_rows.split_at(all_rows.len() - panel.rows as usize);
            (all_values, values) = all_values.split_at(all_values.len() - value_count);
            first -= panel.nodes as usize;
            if const { Self::is_single_lane::<V>() } {
                for_width!(substitute_single, width, first, rows, values, x);
            } else {
                for_width!(substitute, width, zero, first, rows, values, x);
            }
        }
    }
}

/// One panel of L y = f.
#[inline(always)]
fn eliminate<V: Vector, const DOFS: usize, const WIDTH: usize>(
    zero: V,
    first: usize,
    rows: &[u32],
    values: &[f32],
    x: &mut [[V; DOFS]],
) {
    let (inverse, below) = values.as_chunks::<WIDTH>().0.split_at(WIDTH);
    let own = &mut x.as_flattened_mut()[DOFS * first..][..WIDTH];
    let mut solved = [zero; WIDTH];
    for row in 0..WIDTH {
        for column in 0..WIDTH {
            if column <= row {
                solved[row] = solved[row].plus(inverse[row][column], own[column]);
            }
        }
    }
    own.copy_from_slice(&solved);
    if const { interleaved::pays(DOFS, WIDTH) } {
        return interleaved::scatter(solved, rows, below.as_chunks().0, x);
    }
    for (&row, entries) in rows.iter().zip(below.as_chunks::<DOFS>().0) {
        let mut sums = x[row as usize];
        for column in 0..WIDTH {
            for axis in 0..DOFS {
                sums[axis] = sums[axis].plus(entries[axis][column], solved[column]);
            }
        }
        x[row as usize] = sums;
    }
}

/// One panel of L' u = y. Rows go last to first, so that memory is read in one direction.
#[inline(always)]
fn substitute<V: Vector, const DOFS: usize, const WIDTH: usize>(
    zero: V,
    first: usize,
    rows: &[u32],
    values: &[f32],
    x: &mut [[V; DOFS]],
) {
    let (inverse, below) = values.as_chunks::<WIDTH>().0.split_at(WIDTH);
    let mut sums = [zero; WIDTH];
    sums.copy_from_slice(&x.as_flattened()[DOFS * first..][..WIDTH]);
    if const { interleaved::pays(DOFS, WIDTH) } {
        interleaved::gather(&mut sums, rows, below.as_chunks().0, x);
    } else {
        for (&row, entries) in rows.iter().zip(below.as_chunks::<DOFS>().0).rev() {
            let known = x[row as usize];
            for column in 0..WIDTH {
                for axis in 0..DOFS {
                    sums[column] = sums[column].plus(entries[axis][column], known[axis]);
                }
            }
        }
    }
    let mut solved = [zero; WIDTH];
    for row in 0..WIDTH {
        for column in 0..WIDTH {
            if column <= row {
                solved[column] = solved[column].plus(inverse[row][column], sums[row]);
            }
        }
    }
    x.as_flattened_mut()[DOFS * first..][..WIDTH].copy_from_slice(&solved);
}
