//! One panel of each triangular solve, for a single right-hand side. A register then holds a row of the panel.

use super::WIDEST_PANEL;
use crate::simd::Vector;

/// A dof's products with L, by column. They are kept apart until its own turn, since a sum across a register is slow.
pub type Products = [f32; WIDEST_PANEL];

/// Solves one panel of L y = f.
#[inline(always)]
pub fn eliminate_single<V: Vector, const DOFS: usize, const WIDTH: usize>(
    products: &mut [[Products; DOFS]],
    first: usize,
    rows: &[u32],
    values: &[f32],
    x: &mut [[V; DOFS]],
) {
    let (inverse, below) = values.as_chunks::<WIDTH>().0.split_at(WIDTH);
    let own = &mut x.as_flattened_mut()[DOFS * first..][..WIDTH];
    let gathered = &products.as_flattened()[DOFS * first..][..WIDTH];
    let mut solved = [0.0; WIDTH];
    for column in 0..WIDTH {
        let [a, b, c, d, e, f, g, h] = gathered[column];
        let force = own[column].lanes()[0] + (((a + e) + (c + g)) + ((b + f) + (d + h)));
        for row in column..WIDTH {
            solved[row] += inverse[row][column] * force;
        }
        own[column].lanes_mut()[0] = solved[column];
    }
    for (&row, entries) in rows.iter().zip(below.as_chunks::<DOFS>().0) {
        let mut sums = products[row as usize];
        for axis in 0..DOFS {
            for column in 0..WIDTH.min(WIDEST_PANEL) {
                sums[axis][column] += entries[axis][column] * solved[column];
            }
        }
        products[row as usize] = sums;
    }
}

/// Solves one panel of L' u = y.
#[inline(always)]
pub fn substitute_single<V: Vector, const DOFS: usize, const WIDTH: usize>(
    first: usize,
    rows: &[u32],
    values: &[f32],
    x: &mut [[V; DOFS]],
) {
    let (inverse, below) = values.as_chunks::<WIDTH>().0.split_at(WIDTH);
    let mut sums = [[0.0; WIDTH]; DOFS];
    for (&row, entries) in rows.iter().zip(below.as_chunks::<DOFS>().0).rev() {
        let known = &x[row as usize];
        for axis in 0..DOFS {
            for column in 0..WIDTH {
                sums[axis][column] += entries[axis][column] * known[axis].lanes()[0];
            }
        }
    }
    let own = &mut x.as_flattened_mut()[DOFS * first..][..WIDTH];
    let mut solved = [0.0; WIDTH];
    for row in 0..WIDTH {
        let mut force = own[row].lanes()[0];
        for sums in &sums {
            force += sums[row];
        }
        for column in 0..WIDTH {
            solved[column] += inverse[row][column] * force;
        }
    }
    for (own, solved) in own.iter_mut().zip(solved) {
        own.lanes_mut()[0] = solved;
    }
}
