//! Assembly of the global stiffness matrix K = B' W D B, with the boundary conditions applied.

use slipfield_lanes::Sparse;

use crate::element::{Element, Moduli, NODES};
use crate::supports::Terms;

/// The factor of a plane stiffness, which has two degrees of freedom (dofs) to a node.
pub type Factor = slipfield_lanes::Factor<2>;

/// The lower triangle of the stiffness of the elements, and of the links with theirs.
/// A fixed dof keeps its place, coupled to nothing.
pub fn assemble(
    elements: &[Element],
    fixed_dofs: &[[bool; 2]],
    moduli: impl Fn(usize) -> Moduli,
    springs: &[(&Terms, f32)],
) -> Sparse {
    let mut in_elements = vec![Vec::new(); fixed_dofs.len()];
    for (index, element) in elements.iter().enumerate() {
        (0..NODES)
            .for_each(|local| in_elements[element.nodes[local] as usize].push((index, local)));
    }
    let mut in_springs = vec![Vec::new(); fixed_dofs.len()];
    for &(terms, stiffness) in springs {
        for &(node, weights) in terms {
            in_springs[node as usize]
                .push((terms, weights.map(|weight| f64::from(stiffness) * f64::from(weight))));
        }
    }
    let mut matrix = Columns::new(fixed_dofs.as_flattened());
    let mut blocks = Vec::new();
    for (column, (in_elements, in_springs)) in (0..).zip(in_elements.iter().zip(&in_springs)) {
        blocks.clear();
        blocks.push((column, Block::default()));
        for &(index, own) in in_elements {
            let element = &elements[index];
            let moduli = moduli(index);
            let later = (0..NODES).filter(|&local| element.nodes[local] >= column);
            blocks.extend(
                later.map(|local| (element.nodes[local], element.stiffness([local, own], moduli))),
            );
        }
        for &(terms, own) in in_springs {
            let later = terms.iter().filter(|&&(row, _)| row >= column);
            blocks.extend(later.map(|&(row, weights)| {
                (row, weights.map(|weight| own.map(|own| f64::from(weight) * own)))
            }));
        }
        blocks.sort_by_key(|&(row, _)| row);
        matrix.push(&blocks);
    }
    matrix.into_sparse()
}

/// What couples the dofs of one node to those of another.
type Block = [[f64; 2]; 2];

/// A lower triangle, as its compressed columns are written.
struct Columns<'a> {
    is_fixed: &'a [bool],
    starts: Vec<u32>,
    rows: Vec<u32>,
    values: Vec<f64>,
}

impl<'a> Columns<'a> {
    fn new(is_fixed: &'a [bool]) -> Self {
        /// A little more than the mean for eight-node elements.
        const ENTRIES_PER_DOF: usize = 18;
        let room = ENTRIES_PER_DOF * is_fixed.len();
        Self {
            is_fixed,
            starts: vec![0],
            rows: Vec::with_capacity(room),
            values: Vec::with_capacity(room),
        }
    }

    /// Appends the next node's two columns, from its blocks in the order of their rows. The blocks
    /// of one row are summed.
    fn push(&mut self, blocks: &[(u32, Block)]) {
        for axis in 0..2 {
            let column = self.starts.len() - 1;
            for parts in blocks.chunk_by(|a, b| a.0 == b.0) {
                for row in [0, 1].map(|own| 2 * parts[0].0 as usize + own) {
                    let is_free = !self.is_fixed[row] && !self.is_fixed[column];
                    if row == column || row > column && is_free {
                        let sum = parts.iter().map(|(_, block)| block[row % 2][axis]).sum();
                        self.rows.push(row as u32);
                        self.values.push(if is_free { sum } else { 1.0 });
                    }
                }
            }
            self.starts.push(self.rows.len() as u32);
        }
    }

    fn into_sparse(self) -> Sparse {
        let size = self.is_fixed.len();
        Sparse::new_csc((size, size), self.starts, self.rows, self.values)
    }
}
