//! The two triangular solves for one right-hand side. A register then holds a row of a panel.

use std::array::from_fn;

use super::{Factor, WIDEST_PANEL};
use crate::simd::Vector;

type Row = [f32; WIDEST_PANEL];

impl<const DOFS: usize> Factor<DOFS> {
    /// L y = f, in the first lane. Each dof's products are kept apart by column until its own turn,
    /// since a sum across a register is slow.
    #[inline(always)]
    pub(super) fn forward_alone<V: Vector>(&self, x: &mut [[V; DOFS]]) {
        let mut products = vec![[[0.0; WIDEST_PANEL]; DOFS]; x.len()];
        let (mut first, mut start, mut all_rows) = (0, 0, &self.rows[..]);
        for panel in &self.panels {
            let (rows, width);
            (rows, all_rows) = all_rows.split_at(panel.rows as usize);
            width = DOFS * panel.nodes as usize;
            let own = &mut x.as_flattened_mut()[first..][..width];
            let (mut forces, mut solved) = (Row::default(), Row::default());
            for (column, parts) in products.as_flattened()[first..][..width].iter().enumerate() {
                forces[column] = own[column].lanes()[0] + sum(*parts);
            }
            for (row, own) in own.iter_mut().enumerate() {
                solved[row] = sum(plus(Row::default(), self.row(start + row * width), forces));
                own.lanes_mut()[0] = solved[row];
            }
            start += width * width;
            for &row in rows {
                for parts in &mut products[row as usize] {
                    *parts = plus(*parts, self.row(start), solved);
                    start += width;
                }
            }
            first += width;
        }
    }

    /// L' u = y, likewise.
    #[inline(always)]
    pub(super) fn backward_alone<V: Vector>(&self, x: &mut [[V; DOFS]]) {
        let (mut first, mut start, mut all_rows) =
            (DOFS * x.len(), self.values.len() - WIDEST_PANEL, &self.rows[..]);
        for panel in self.panels.iter().rev() {
            let (rows, width);
            (all_rows, rows) = all_rows.split_at(all_rows.len() - panel.rows as usize);
            width = DOFS * panel.nodes as usize;
            let mut by_axis = [Row::default(); DOFS];
            for &row in rows.iter().rev() {
                for (sums, known) in by_axis.iter_mut().zip(x[row as usize]).rev() {
                    start -= width;
                    *sums = plus(*sums, self.row(start), [known.lanes()[0]; WIDEST_PANEL]);
                }
            }
            first -= width;
            start -= width * width;
            let own = &mut x.as_flattened_mut()[first..][..width];
            let mut solved = Row::default();
            for (row, own) in own.iter().enumerate() {
                let force = by_axis.iter().fold(own.lanes()[0], |force, sums| force + sums[row]);
                solved = plus(solved, self.row(start + row * width), [force; WIDEST_PANEL]);
            }
            own.iter_mut().zip(solved).for_each(|(own, solved)| own.lanes_mut()[0] = solved);
        }
    }

    /// That of a narrow panel runs on into the next. What is past its width meets zeros, or is not used.
    #[inline(always)]
    fn row(&self, start: usize) -> Row {
        self.values[start..].first_chunk().copied().unwrap_or_default()
    }
}

#[inline(always)]
fn plus(sums: Row, first: Row, second: Row) -> Row {
    from_fn(|k| sums[k] + first[k] * second[k])
}

#[inline(always)]
fn sum([a, b, c, d, e, f, g, h]: Row) -> f32 {
    ((a + e) + (c + g)) + ((b + f) + (d + h))
}
