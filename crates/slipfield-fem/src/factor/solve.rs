//! The two triangular solves. A panel's own unknowns stay in registers while its rows stream by.

use super::Factor;
use crate::simd::Vector;

impl Factor {
    /// Replaces nodal forces by the displacements that they cause.
    pub fn solve<V: Vector>(&self, zero: V, x: &mut [[V; 2]]) {
        zero.compile(
            #[inline(always)]
            || self.forward(zero, x),
        );
        zero.compile(
            #[inline(always)]
            || self.backward(zero, x),
        );
    }

    #[inline(always)]
    fn forward<V: Vector>(&self, zero: V, x: &mut [[V; 2]]) {
        let (mut first, mut all_rows, mut all_values) = (0, &self.rows[..], &self.values[..]);
        for panel in &self.panels {
            let (rows, values);
            (rows, all_rows) = all_rows.split_at(panel.rows as usize);
            (values, all_values) =
                all_values.split_at((4 * panel.nodes * (panel.nodes + panel.rows)) as usize);
            match panel.nodes {
                1 => eliminate::<V, 2>(zero, first, rows, values, x),
                2 => eliminate::<V, 4>(zero, first, rows, values, x),
                3 => eliminate::<V, 6>(zero, first, rows, values, x),
                _ => eliminate::<V, 8>(zero, first, rows, values, x),
            }
            first += panel.nodes as usize;
        }
    }

    #[inline(always)]
    fn backward<V: Vector>(&self, zero: V, x: &mut [[V; 2]]) {
        let (mut first, mut all_rows, mut all_values) = (x.len(), &self.rows[..], &self.values[..]);
        for panel in self.panels.iter().rev() {
            let (rows, values);
            let value_count = (4 * panel.nodes * (panel.nodes + panel.rows)) as usize;
            (all_rows, rows) = all_rows.split_at(all_rows.len() - panel.rows as usize);
            (all_values, values) = all_values.split_at(all_values.len() - value_count);
            first -= panel.nodes as usize;
            match panel.nodes {
                1 => substitute::<V, 2>(zero, first, rows, values, x),
                2 => substitute::<V, 4>(zero, first, rows, values, x),
                3 => substitute::<V, 6>(zero, first, rows, values, x),
                _ => substitute::<V, 8>(zero, first, rows, values, x),
            }
        }
    }
}

/// One panel of L y = f.
#[inline(always)]
fn eliminate<V: Vector, const WIDTH: usize>(
    zero: V,
    first: usize,
    rows: &[u32],
    values: &[f32],
    x: &mut [[V; 2]],
) {
    let (inverse, below) = values.as_chunks::<WIDTH>().0.split_at(WIDTH);
    let own = &mut x.as_flattened_mut()[2 * first..][..WIDTH];
    let mut solved = [zero; WIDTH];
    for row in 0..WIDTH {
        for column in 0..WIDTH {
            if column <= row {
                solved[row] = solved[row].plus(inverse[row][column], own[column]);
            }
        }
    }
    own.copy_from_slice(&solved);
    for (&row, [for_x, for_y]) in rows.iter().zip(below.as_chunks().0) {
        let [mut sum_x, mut sum_y] = x[row as usize];
        for column in 0..WIDTH {
            sum_x = sum_x.plus(for_x[column], solved[column]);
            sum_y = sum_y.plus(for_y[column], solved[column]);
        }
        x[row as usize] = [sum_x, sum_y];
    }
}

/// One panel of L' u = y. Rows go last to first, so that memory is read in one direction.
#[inline(always)]
fn substitute<V: Vector, const WIDTH: usize>(
    zero: V,
    first: usize,
    rows: &[u32],
    values: &[f32],
    x: &mut [[V; 2]],
) {
    let (inverse, below) = values.as_chunks::<WIDTH>().0.split_at(WIDTH);
    let mut sums = [zero; WIDTH];
    sums.copy_from_slice(&x.as_flattened()[2 * first..][..WIDTH]);
    for (&row, [for_x, for_y]) in rows.iter().zip(below.as_chunks().0).rev() {
        let [known_x, known_y] = x[row as usize];
        for column in 0..WIDTH {
            sums[column] = sums[column].plus(for_x[column], known_x).plus(for_y[column], known_y);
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
    x.as_flattened_mut()[2 * first..][..WIDTH].copy_from_slice(&solved);
}
