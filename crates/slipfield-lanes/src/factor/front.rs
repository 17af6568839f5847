//! A supernode's dense frontal matrix, in `f64`, with three dofs to a node.
//!
//! Its lower triangle is kept in blocks of columns. Each block is updated by one thread, in one order,
//! so the factor does not depend on how many threads there are.

use std::collections::VecDeque;

use faer::linalg::matmul::matmul;
use faer::linalg::triangular_solve::solve_lower_triangular_in_place;
use faer::{Accum, Mat, MatRef, Par, Side};
use rayon::prelude::*;

use super::panels::{invert_triangle, to_f32};
use super::{SOLID_PANEL_NODES, SingularStiffness};

pub const DOFS: usize = 3;
/// A whole number of panels, and wide enough for products of matrices to run at full speed.
pub const BLOCK_NODES: usize = 12 * SOLID_PANEL_NODES;

pub struct Front {
    /// The numbers of the front's nodes, in order: its own, and then its border.
    nodes: Vec<u32>,
    /// The blocks that are not yet eliminated.
    blocks: VecDeque<Block>,
}

/// The columns of some nodes, from their diagonal down.
struct Block {
    /// The place in the front of the block's first dof.
    first: usize,
    values: Mat<f64>,
}

impl Front {
    /// A front of zeros, whose first `own` nodes are to be eliminated.
    pub fn new(nodes: Vec<u32>, own: usize) -> Self {
        let in_blocks = |from: usize, to: usize| {
            (from..to).step_by(BLOCK_NODES).map(move |first| (first, BLOCK_NODES.min(to - first)))
        };
        let block = |(first, width): (usize, usize)| Block {
            first: DOFS * first,
            values: Mat::zeros(DOFS * (nodes.len() - first), DOFS * width),
        };
        let blocks = in_blocks(0, own).chain(in_blocks(own, nodes.len())).map(block).collect();
        Self { nodes, blocks }
    }

    /// Adds an element's stiffness, but for its fixed dofs.
    pub fn add_element(
        &mut self,
        numbers: &[u32],
        stiffness: MatRef<f64>,
        fixed_dofs: &[[bool; DOFS]],
    ) {
        let place = |dof: usize| {
            let number = numbers[dof / DOFS];
            let axis = dof % DOFS;
            let node = self.nodes.binary_search(&number).ok()?;
            (!fixed_dofs[number as usize][axis]).then_some((dof, DOFS * node + axis))
        };
        let places: Vec<(usize, usize)> = (0..DOFS * numbers.len()).filter_map(place).collect();
        for &(column, across) in &places {
            let target = self.column(across);
            for &(row, down) in places.iter().filter(|(_, down)| *down >= across) {
                target[down - across] += stiffness[(row, column)];
            }
        }
    }

    /// Adds what is left of another front, whose remaining nodes are all among these.
    pub fn add_update(&mut self, other: Self) {
        let node_of = |number: &u32| self.nodes.partition_point(|own| own < number);
        let dofs_of = |node: usize| DOFS * node..DOFS * (node + 1);
        let places: Vec<usize> = other.nodes.iter().map(node_of).flat_map(dofs_of).collect();
        for Block { first, values } in other.blocks {
            for column in 0..values.ncols() {
                let rows = &places[first + column..];
                let target = self.column(rows[0]);
                for (down, value) in rows.iter().zip(&values.col_as_slice(column)[column..]) {
                    target[down - rows[0]] += value;
                }
            }
        }
    }

    /// Eliminates the front's `own` nodes, and writes their panels as [`Factor`](super::Factor) holds them.
    pub fn eliminate(
        &mut self,
        own: usize,
        fixed_dofs: &[[bool; DOFS]],
        mut panels: &mut [f32],
    ) -> Result<(), SingularStiffness> {
        let is_fixed: Vec<bool> =
            self.nodes[..own].iter().flat_map(|&number| fixed_dofs[number as usize]).collect();
        while let Some(Block { first, mut values }) =
            self.blocks.pop_front_if(|block| block.first < DOFS * own)
        {
            let width = values.ncols();
            let is_fixed = &is_fixed[first..][..width];
            let (mut diagonal, mut below) = values.as_mut().split_at_row_mut(width);
            (0..width).filter(|&dof| is_fixed[dof]).for_each(|dof| diagonal[(dof, dof)] = 1.0);
            let factor = diagonal.llt(Side::Lower).map_err(|_| SingularStiffness)?;
            diagonal.copy_from(factor.L());
            solve_lower_triangular_in_place(factor.L(), below.as_mut().transpose_mut(), Par::Seq);
            self.blocks.par_iter_mut().for_each(|later| {
                let rows = values.subrows(later.first - first, later.values.nrows());
                let columns = rows.subrows(0, later.values.ncols()).transpose();
                matmul(&mut later.values, Accum::Add, rows, columns, -1.0, Par::Seq);
            });
            panels = pack(values.as_ref(), is_fixed, panels);
        }
        Ok(())
    }

    /// One column, from its diagonal down.
    fn column(&mut self, dof: usize) -> &mut [f64] {
        let place = self.blocks.partition_point(|block| block.first <= dof) - 1;
        let Block { first, values } = &mut self.blocks[place];
        &mut values.col_as_slice_mut(dof - *first)[dof - *first..]
    }
}

/// Writes a block of L, and gives back the room that is left.
fn pack<'a>(block: MatRef<f64>, is_fixed: &[bool], mut room: &'a mut [f32]) -> &'a mut [f32] {
    const WIDTH: usize = DOFS * SOLID_PANEL_NODES;
    for (first, is_fixed) in (0..).step_by(WIDTH).zip(is_fixed.chunks(WIDTH)) {
        let width = is_fixed.len();
        let columns = block.submatrix(first, first, block.nrows() - first, width);
        let panel;
        (panel, room) = room.split_at_mut(width * columns.nrows());
        let triangle: Vec<f64> =
            (0..width * width).map(|k| columns[(k / width, k % width)]).collect();
        let (diagonal, below) = panel.split_at_mut(width * width);
        let inverse = invert_triangle(&triangle, is_fixed);
        diagonal.iter_mut().zip(inverse).for_each(|(place, value)| *place = to_f32(value));
        for (row, entries) in (width..).zip(below.chunks_mut(width)) {
            for (column, place) in entries.iter_mut().enumerate() {
                *place = to_f32(-columns[(row, column)]);
            }
        }
    }
    room
}
