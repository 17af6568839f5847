//! The sparse Cholesky factorisation K = L L', in `f64`.

use faer::dyn_stack::{MemBuffer, MemStack};
use faer::sparse::linalg::SupernodalThreshold;
use faer::sparse::linalg::cholesky::{
    CholeskySymbolicParams, SymbolicCholeskyRaw, SymmetricOrdering, factorize_symbolic_cholesky,
};
use faer::sparse::{SparseColMatRef, SymbolicSparseColMatRef};
use faer::{Par, Side};
use sprs::CsMatI;

use super::SingularStiffness;

/// Compressed columns. With n degrees of freedom (dofs) to a node, dof `n * node + axis`.
pub type Sparse = CsMatI<f64, u32>;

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
