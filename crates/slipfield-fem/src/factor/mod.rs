//! The Cholesky factor of the stiffness, laid out for solving many right-hand sides at once.

mod cholesky;
mod ordering;
mod panels;
mod solve;

pub use ordering::number_nodes;

use crate::element::Element;

/// The stiffness could not be factorised.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[error("part of the mesh is free to move without straining; try a smaller element size")]
pub struct SingularStiffness;

/// The most nodes in a panel: its eight columns then fill half the registers of AVX2.
const WIDEST_PANEL: usize = 4;

/// The columns of L for a few consecutive nodes, dense over the rows that any of them has.
struct Panel {
    nodes: u32,
    rows: u32,
}

/// L, in `f32`. A held freedom always solves to zero.
pub struct Factor {
    panels: Vec<Panel>,
    /// For each panel, the nodes below its diagonal block.
    rows: Vec<u32>,
    /// For each panel, row by row: the inverse of its diagonal block, then minus the rows below.
    values: Vec<f32>,
}

impl Factor {
    /// In both triangular solves.
    pub fn multiply_adds(&self) -> usize {
        let in_panel =
            |&Panel { nodes, rows }: &Panel| (nodes * (2 * nodes + 1 + 4 * rows)) as usize;
        2 * self.panels.iter().map(in_panel).sum::<usize>()
    }

    pub fn new(
        elements: &[Element],
        held: &[[bool; 2]],
        moduli: impl Fn(usize) -> [f64; 2],
    ) -> Result<Self, SingularStiffness> {
        let lower = cholesky::factorise(&cholesky::assemble(elements, held, moduli))?;
        Ok(panels::pack(&lower, held))
    }
}
