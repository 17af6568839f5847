//! Assembly of the global stiffness matrix K = B' W D B, with the boundary conditions applied.

use slipfield_lanes::Sparse;
use sprs::TriMatI;

use crate::element::{Element, Moduli, NODES};
use crate::supports::Terms;

/// The factor of a plane stiffness, which has two degrees of freedom (dofs) to a node.
pub type Factor = slipfield_lanes::Factor<2>;

/// The upper triangle of the stiffness of the elements, and of the links with theirs.
/// A fixed dof keeps its place, coupled to nothing.
pub fn assemble(
    elements: &[Element],
    fixed_dofs: &[[bool; 2]],
    moduli: impl Fn(usize) -> Moduli,
    springs: &[(&Terms, f32)],
) -> Sparse {
    let fixed_dofs = fixed_dofs.as_flattened();
    let mut entries = TriMatI::new((fixed_dofs.len(), fixed_dofs.len()));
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
                if row <= column && !fixed_dofs[row] && !fixed_dofs[column] {
                    entries.add_triplet(row, column, block[i][j]);
                }
            }
        }
    }
    for &(terms, stiffness) in springs {
        let dofs = terms.iter().flat_map(|&(node, weights)| {
            [0, 1].map(|axis| (2 * node as usize + axis, f64::from(weights[axis])))
        });
        let dofs: Vec<(usize, f64)> = dofs.filter(|&(dof, _)| !fixed_dofs[dof]).collect();
        for &(row, first) in &dofs {
            for &(column, second) in dofs.iter().filter(|&&(column, _)| row <= column) {
                entries.add_triplet(row, column, f64::from(stiffness) * first * second);
            }
        }
    }
    for dof in (0..fixed_dofs.len()).filter(|&dof| fixed_dofs[dof]) {
        entries.add_triplet(dof, dof, 1.0);
    }
    entries.to_csc()
}
