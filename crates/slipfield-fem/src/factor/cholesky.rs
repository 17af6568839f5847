//! Assembly and factorisation, in `f64`.

use faer::dyn_stack::{MemBuffer, MemStack};
use faer::sparse::linalg::SupernodalThreshold;
use faer::sparse::linalg::cholesky::{
    CholeskySymbolicParams, SymbolicCholeskyRaw, SymmetricOrdering, factorize_symbolic_cholesky,
};
use faer::sparse::{SparseColMatRef, SymbolicSparseColMatRef};
use faer::{Par, Side};
use sprs::{CsMatI, TriMatI};

use super::SingularStiffness;
use crate::element::{Element, NODES};

/// Compressed columns; freedom `2 * node + axis`.
pub type Sparse = CsMatI<f64, u32>;

/// The upper triangle of the stiffness. A held freedom keeps its place, coupled to nothing.
pub fn assemble(
    elements: &[Element],
    held: &[[bool; 2]],
    moduli: impl Fn(usize) -> [f64; 2],
) -> Sparse {
    let held = held.as_flattened();
    let mut entries = TriMatI::new((held.len(), held.len()));
    for (index, element) in elements.iter().enumerate() {
        let moduli = moduli(index);
        for pair in (0..NODES).flat_map(|a| (0..NODES).map(move |b| [a, b])) {
            let [row_node, column_node] = pair.map(|local| element.nodes[local] as usize);
            if row_node > column_node {
                continue;
            }
            let block = element.stiffness(pair, moduli);
            for [i, j] in [[0, 0], [0, 1], [1, 0], [1, 1]] {
                let (row, column) = (2 * row_node + i, 2 * column_node + j);
                if row <= column && !held[row] && !held[column] {
                    entries.add_triplet(row, column, block[i][j]);
                }
            }
        }
    }
    for freedom in (0..held.len()).filter(|&freedom| held[freedom]) {
        entries.add_triplet(freedom, freedom, 1.0);
    }
    entries.to_csc()
}

/// L. The simplicial method uses no processor-specific kernel, so L is the same everywhere.
pub fn factorise(upper: &Sparse) -> Result<Sparse, SingularStiffness> {
    let (size, starts) = (upper.rows(), upper.proper_indptr());
    let pattern = SymbolicSparseColMatRef::new_checked(size, size, &starts, None, upper.indices());
    let simplicial = CholeskySymbolicParams {
        supernodal_flop_ratio_threshold: SupernodalThreshold::FORCE_SIMPLICIAL,
        ..Default::default()
    };
    let symbolic =
        factorize_symbolic_cholesky(pattern, Side::Upper, SymmetricOrdering::Identity, simplicial)
            .map_err(|_| SingularStiffness)?;
    let mut values = vec![0.0; symbolic.len_val()];
    let mut scratch =
        MemBuffer::new(symbolic.factorize_numeric_llt_scratch::<f64>(Par::Seq, Default::default()));
    symbolic
        .factorize_numeric_llt(
            &mut values,
            SparseColMatRef::new(pattern, upper.data()),
            Side::Upper,
            Default::default(),
            Par::Seq,
            MemStack::new(&mut scratch),
            Default::default(),
        )
        .map_err(|_| SingularStiffness)?;
    let SymbolicCholeskyRaw::Simplicial(lower) = symbolic.raw() else {
        return Err(SingularStiffness);
    };
    Sparse::try_new_csc((size, size), lower.col_ptr().to_vec(), lower.row_idx().to_vec(), values)
        .map_err(|_| SingularStiffness)
}
