//! The Cholesky factor of a stiffness matrix, laid out for solving many right-hand sides at once.

mod cholesky;
mod front;
mod interleaved;
mod multifrontal;
mod panels;
mod single_lane;
mod solve;

pub use multifrontal::{AssemblyTree, FactorCost};

/// A matrix in compressed columns. With n degrees of freedom (dofs) to a node, a dof's index is `n
/// * node + axis`.
pub type Sparse = sprs::CsMatI<f64, u32>;

/// The stiffness could not be factorised.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[error("part of the mesh is free to move without straining; try a smaller element size")]
pub struct SingularStiffness;

/// The most columns in a panel. Eight fill half the registers of AVX2.
const WIDEST_PANEL: usize = 8;

/// The columns of L for a few consecutive nodes, dense over the rows that any of them has.
struct Panel {
    nodes: u32,
    /// How many nodes lie below the panel's diagonal block.
    rows: u32,
}

/// The nodes in a panel of a solid's factor. Their twelve dofs and one row's three fill the registers of AVX2.
const SOLID_PANEL_NODES: usize = 4;

/// The Cholesky factor L, in `f32`, for `DOFS` degrees of freedom to a node. A fixed dof always solves to zero.
pub struct Factor<const DOFS: usize> {
    panels: Vec<Panel>,
    /// For each panel, the nodes below its diagonal block.
    rows: Vec<u32>,
    /// For each panel, row by row: the inverse of its diagonal block, then minus the rows below.
    values: Vec<f32>,
}

impl<const DOFS: usize> Factor<DOFS> {
    /// Factorises the matrix with this lower triangle, whose nodes are already in their order of
    /// elimination. A fixed dof must have a positive diagonal entry and no other.
    pub fn new(lower: &Sparse, fixed_dofs: &[[bool; DOFS]]) -> Result<Self, SingularStiffness> {
        const { assert!(DOFS >= 1 && DOFS <= WIDEST_PANEL) };
        let layout = panels::lay_out(lower);
        Ok(Self { values: cholesky::factorise(&layout, lower, fixed_dofs)?, ..layout })
    }

    /// The multiply-adds in both triangular solves.
    pub fn multiply_adds(&self) -> usize {
        let in_panel = |panel: &Panel| {
            let width = DOFS * panel.nodes as usize;
            width * (width + 1) / 2 + width * DOFS * panel.rows as usize
        };
        2 * self.panels.iter().map(in_panel).sum::<usize>()
    }
}
