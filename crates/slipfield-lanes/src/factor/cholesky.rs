//! The sparse Cholesky factorisation K = L L', in `f64`, panel by panel and looking left.
//!
//! A library's supernodal kernels would round differently on each processor. Here no multiply-add is
//! fused and no sum reordered, so L is the same everywhere.

use std::array::from_fn;
use std::ops::Range;

use super::panels::{invert_triangle, to_f32};
use super::{Factor, SingularStiffness, Sparse, WIDEST_PANEL};

/// One dof's entries in a panel, with zeros past its width.
type Row = [f64; WIDEST_PANEL];

/// A panel while it is being found.
struct Dense<'a, const DOFS: usize> {
    own: Range<usize>,
    rows: &'a [u32],
    /// The entries of the panel's own nodes, and then of its rows. They are empty before its turn,
    /// and once it is spent.
    values: Vec<[Row; DOFS]>,
    /// How many of the rows are in panels that this one has already updated.
    spent: usize,
}

/// The values of a factor that is laid out for this matrix.
pub fn factorise<const DOFS: usize>(
    layout: &Factor<DOFS>,
    lower: &Sparse,
    fixed_dofs: &[[bool; DOFS]],
) -> Result<Vec<f32>, SingularStiffness> {
    let mut panels = Vec::new();
    let mut owners = Vec::new();
    let mut all_rows = &layout.rows[..];
    for (number, panel) in layout.panels.iter().enumerate() {
        let own = owners.len()..owners.len() + panel.nodes as usize;
        let rows;
        (rows, all_rows) = all_rows.split_at(panel.rows as usize);
        owners.resize(own.end, number);
        panels.push(Dense { own, rows, values: Vec::new(), spent: 0 });
    }
    on_wide_registers(
        #[inline(always)]
        || eliminate(&mut panels, &owners, lower, fixed_dofs),
    )
}

/// The bound makes the closure one that is called once, and only such a one is inlined.
fn on_wide_registers<T>(kernel: impl FnOnce() -> T) -> T {
    pulp::Arch::new().dispatch(kernel)
}

/// Factorises the panels in turn. The `owners` are the nodes' panels.
#[inline(always)]
fn eliminate<const DOFS: usize>(
    panels: &mut [Dense<DOFS>],
    owners: &[usize],
    lower: &Sparse,
    fixed_dofs: &[[bool; DOFS]],
) -> Result<Vec<f32>, SingularStiffness> {
    let entries: usize = panels.iter().map(|panel| panel.width() * DOFS * panel.height()).sum();
    let mut packed = Vec::with_capacity(entries);
    // For each panel, the earlier ones whose next rows are in it.
    let mut waiting = vec![Vec::new(); panels.len()];
    let mut places = vec![usize::MAX; owners.len()];
    for number in 0..panels.len() {
        let (earlier, [panel, ..]) = panels.split_at_mut(number) else { break };
        panel.nodes().enumerate().for_each(|(place, node)| places[node] = place);
        panel.gather(lower, &places);
        for source in std::mem::take(&mut waiting[number]) {
            let finished: &mut Dense<DOFS> = &mut earlier[source];
            finished.spent += panel.subtract(finished, &places);
            match finished.rows.get(finished.spent) {
                Some(&next) => waiting[owners[next as usize]].push(source),
                None => finished.values = Vec::new(),
            }
        }
        panel.nodes().for_each(|node| places[node] = usize::MAX);
        panel.finish(fixed_dofs[panel.own.clone()].as_flattened(), &mut packed)?;
        if let Some(&next) = panel.rows.first() {
            waiting[owners[next as usize]].push(number);
        }
    }

    Ok(packed)
}

impl<const DOFS: usize> Dense<'_, DOFS> {
    /// The panel's width, in dofs.
    fn width(&self) -> usize {
        DOFS * self.own.len()
    }

    /// The panel's height, in nodes.
    fn height(&self) -> usize {
        self.own.len() + self.rows.len()
    }

    fn nodes(&self) -> impl Iterator<Item = usize> {
        self.own.clone().chain(self.rows.iter().map(|&row| row as usize))
    }

    /// Fills the panel with its columns of K.
    fn gather(&mut self, lower: &Sparse, places: &[usize]) {
        self.values = vec![[[0.0; WIDEST_PANEL]; DOFS]; self.height()];
        let columns = lower.slice_outer(DOFS * self.own.start..DOFS * self.own.end);
        for (column, entries) in columns.outer_iterator().enumerate() {
            for (row, &value) in entries.iter() {
                self.values[places[row / DOFS]][row % DOFS][column] = value;
            }
        }
    }

    /// Takes off a finished panel's part of L L', and says how many of its rows are these own nodes.
    #[inline(always)]
    fn subtract(&mut self, source: &Self, places: &[usize]) -> usize {
        let rows = &source.rows[source.spent..];
        let values = &source.values[source.own.len() + source.spent..];
        let shared = rows.iter().take_while(|&&row| (row as usize) < self.own.end).count();
        let mut transposed = [[0.0; WIDEST_PANEL]; WIDEST_PANEL];
        for (&row, entries) in rows[..shared].iter().zip(values) {
            for (axis, entries) in entries.iter().enumerate() {
                let column = DOFS * (row as usize - self.own.start) + axis;
                (0..WIDEST_PANEL).for_each(|k| transposed[k][column] = -entries[k]);
            }
        }
        for (&row, entries) in rows.iter().zip(values) {
            // A panel's padding may give it a row that this one lacks, and its product is then zero.
            if let Some(target) = self.values.get_mut(places[row as usize]) {
                *target = plus_product(*target, entries, &transposed[..source.width()]);
            }
        }
        shared
    }

    /// Turns the panel into its columns of L, and appends them as [`Factor`] holds them.
    #[inline(always)]
    fn finish(
        &mut self,
        is_fixed: &[bool],
        packed: &mut Vec<f32>,
    ) -> Result<(), SingularStiffness> {
        let width = self.width();
        let (diagonal, below) = self.values.split_at_mut(self.own.len());
        let inverse = invert_triangle(&dense_cholesky(diagonal.as_flattened())?, is_fixed);
        packed.extend(inverse.iter().map(|&value| to_f32(value)));
        let entry = |row: usize, column: usize| {
            if row.max(column) < width { inverse[row * width + column] } else { 0.0 }
        };
        let transposed: [Row; WIDEST_PANEL] = from_fn(|k| from_fn(|row| entry(row, k)));
        for entries in below {
            *entries = plus_product([[0.0; WIDEST_PANEL]; DOFS], entries, &transposed[..width]);
            for row in entries {
                packed.extend(row[..width].iter().map(|value| to_f32(-value)));
            }
        }
        Ok(())
    }
}

#[inline(always)]
fn plus_product<const DOFS: usize>(
    mut sums: [Row; DOFS],
    left: &[Row; DOFS],
    right: &[Row],
) -> [Row; DOFS] {
    for (k, row) in right.iter().enumerate() {
        for axis in 0..DOFS {
            for column in 0..WIDEST_PANEL {
                sums[axis][column] += left[axis][k] * row[column];
            }
        }
    }
    sums
}

/// The Cholesky factor of a small block, from its lower triangle. It is stored by rows.
fn dense_cholesky(block: &[Row]) -> Result<Vec<f64>, SingularStiffness> {
    let size = block.len();
    let mut lower = vec![0.0; size * size];
    for (row, column) in (0..size).flat_map(|row| (0..=row).map(move |column| (row, column))) {
        let known: f64 =
            (0..column).map(|k| lower[row * size + k] * lower[column * size + k]).sum();
        let left = block[row][column] - known;
        lower[row * size + column] = match column < row {
            true => left / lower[column * size + column],
            false if left > 0.0 => left.sqrt(),
            false => return Err(SingularStiffness),
        };
    }
    Ok(lower)
}
