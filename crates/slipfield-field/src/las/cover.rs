//! The cells of one level that are needed.

const BORDER: usize = 2;

/// A level's cells, border included, stored by rows.
#[derive(Clone, Copy)]
pub struct Layout {
    pub columns: usize,
    pub rows: usize,
}

impl Layout {
    pub fn new([columns, rows]: [usize; 2]) -> Self {
        Self { columns: columns + 2 * BORDER, rows: rows + 2 * BORDER }
    }

    pub fn bordered(cell: [usize; 2]) -> [usize; 2] {
        cell.map(|index| index + BORDER)
    }

    /// The lower left child of a cell.
    pub fn first_child(cell: [usize; 2]) -> [usize; 2] {
        cell.map(|index| 2 * index - BORDER)
    }

    pub fn place(self, [column, row]: [usize; 2]) -> usize {
        row * self.columns + column
    }
}

/// Cells side by side in a row.
pub struct Run {
    pub start: [usize; 2],
    pub length: usize,
}

pub struct Cover {
    pub layout: Layout,
    needed: Vec<bool>,
}

impl Cover {
    /// The cover of some cells, whose indices do not count the border.
    pub fn new(layout: Layout, cells: impl Iterator<Item = [usize; 2]>) -> Self {
        let mut needed = vec![false; layout.columns * layout.rows];
        cells.for_each(|cell| needed[layout.place(Layout::bordered(cell))] = true);
        Self { layout, needed }
    }

    pub fn cells(&self) -> impl Iterator<Item = [usize; 2]> + use<'_> {
        let columns = self.layout.columns;
        (0..self.needed.len()).filter(|&k| self.needed[k]).map(move |k| [k % columns, k / columns])
    }

    pub fn parents(&self) -> Self {
        let layout =
            Layout::new([self.layout.columns, self.layout.rows].map(|count| count / 2 - BORDER));
        Self::new(layout, self.cells().map(|cell| cell.map(|index| (index - BORDER) / 2)))
    }

    /// The cover with each cell's eight neighbours added.
    pub fn widened(&self) -> Self {
        let mut needed = vec![false; self.needed.len()];
        for [column, row] in self.cells() {
            for row in row - 1..=row + 1 {
                needed[self.layout.place([column - 1, row])..][..3].fill(true);
            }
        }
        Self { layout: self.layout, needed }
    }

    pub fn runs(&self) -> Vec<Run> {
        let mut runs: Vec<Run> = Vec::new();
        for cell in self.cells() {
            match runs.last_mut() {
                Some(run) if [run.start[0] + run.length, run.start[1]] == cell => run.length += 1,
                _ => runs.push(Run { start: cell, length: 1 }),
            }
        }
        runs
    }
}
