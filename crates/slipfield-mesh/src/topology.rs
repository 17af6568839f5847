//! Which cells meet along each side.

use crate::Cell;

/// The neighbours of the cells of a conforming mesh.
pub struct Topology {
    sides_per_cell: usize,
    /// The cell across each side of each cell.
    neighbours: Vec<Option<u32>>,
}

impl Topology {
    /// Joins the cells that share a mid-side node. Nodes are numbered below `node_count`.
    pub fn new<C: Cell>(cells: &[C], node_count: usize) -> Self {
        let mut neighbours = vec![None; C::SIDES * cells.len()];
        let mut first_sides = vec![None; node_count];
        for (side, [_, middle, _]) in cells.iter().flat_map(C::sides).enumerate() {
            let first = *first_sides[middle as usize].get_or_insert(side);
            if first != side {
                neighbours[side] = Some((first / C::SIDES) as u32);
                neighbours[first] = Some((side / C::SIDES) as u32);
            }
        }
        Self { sides_per_cell: C::SIDES, neighbours }
    }

    /// The cell across each of a cell's sides, in the order of [`Cell::sides`]; none on the outline.
    #[inline]
    pub fn neighbours(&self, cell: usize) -> &[Option<u32>] {
        &self.neighbours[cell * self.sides_per_cell..][..self.sides_per_cell]
    }
}
