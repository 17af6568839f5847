//! The rows under a panel, taken two columns at a time. That halves the loads from the factor.

use super::WIDEST_PANEL;
use crate::simd::Vector;

const PAIRS: usize = WIDEST_PANEL / 2;

/// Whether a panel's columns make pairs, and enough of them to pay for the interleaving.
pub const fn pays(dofs: usize, width: usize) -> bool {
    dofs == 2 && width >= 6
}

/// Adds to each row's unknowns its products with those that are `solved`.
#[inline(always)]
pub fn scatter<V: Vector, const DOFS: usize, const WIDTH: usize>(
    solved: [V; WIDTH],
    rows: &[u32],
    below: &[[[f32; WIDTH]; DOFS]],
    x: &mut [[V; DOFS]],
) {
    let any = solved[0];
    let mut interleaved = [[any; 2]; PAIRS];
    for (interleaved, &pair) in interleaved.iter_mut().zip(solved.as_chunks().0) {
        *interleaved = V::interleave(pair);
    }
    for (&row, entries) in rows.iter().zip(below) {
        for (unknown, entries) in x[row as usize].iter_mut().zip(entries) {
            let entries = entries.as_chunks().0;
            let weights = any.interleaved_splat(&entries[0]);
            let mut sums = [weights[0] * interleaved[0][0], weights[1] * interleaved[0][1]];
            for pair in 1..WIDTH / 2 {
                sums = mul_add(any.interleaved_splat(&entries[pair]), interleaved[pair], sums);
            }
            let [even, odd] = V::deinterleave(sums);
            // Added to each other first, the two would become a horizontal addition, which is slow.
            *unknown = *unknown + even + odd;
        }
    }
}

/// Adds to each column's sum its products with the rows' unknowns.
#[inline(always)]
pub fn gather<V: Vector, const DOFS: usize, const WIDTH: usize>(
    sums: &mut [V; WIDTH],
    rows: &[u32],
    below: &[[[f32; WIDTH]; DOFS]],
    x: &[[V; DOFS]],
) {
    let sums = sums.as_chunks_mut().0;
    for pair in sums.iter_mut() {
        *pair = V::interleave(*pair);
    }
    for (&row, entries) in rows.iter().zip(below).rev() {
        for (&known, entries) in x[row as usize].iter().zip(entries) {
            let twice = V::interleave([known; 2]);
            for (pair, entries) in sums.iter_mut().zip(entries.as_chunks().0) {
                *pair = mul_add(known.interleaved_splat(entries), twice, *pair);
            }
        }
    }
    for pair in sums {
        *pair = V::deinterleave(*pair);
    }
}

#[inline(always)]
fn mul_add<V: Vector>(weights: [V; 2], values: [V; 2], sums: [V; 2]) -> [V; 2] {
    [weights[0].mul_add(values[0], sums[0]), weights[1].mul_add(values[1], sums[1])]
}
