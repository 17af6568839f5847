//! Assembly of the global stiffness matrix K = B' W D B, with the boundary conditions applied.

use slipfield_lanes::Sparse;

use crate::element::{Element, Moduli, NODES};
use crate::supports::Terms;

/// The factor of a plane stiffness, which has two degrees of freedom (dofs) to a node.
pub type Factor = slipfield_lanes::Factor<2>;

/// What couples the dofs of one node to those of another.
type Block = [[f64; 2]; 2];

/// The upper triangle of the stiffness of the elements, and of the links with theirs.
/// A fixed dof keeps its place, coupled to nothing.
pub fn assemble(
    elements: &[Element],
    fixed_dofs: &[[bool; 2]],
    moduli: impl Fn(usize) -> Moduli,
    springs: &[(&Terms, f32)],
) -> Sparse {
    // For each node, the blocks with earlier nodes and with itself, in their order.
    let mut columns: Vec<Vec<(u32, Block)>> =
        (0..fixed_dofs.len() as u32).map(|node| vec![(node, Block::default())]).collect();
    let mut add = |row: u32, column: u32, block: Block| {
        let blocks = &mut columns[column as usize];
        let place = blocks.partition_point(|&(other, _)| other < row);
        if blocks[place].0 != row {
            blocks.insert(place, (row, Block::default()));
        }
        let sums = blocks[place].1.as_flattened_mut().iter_mut();
        sums.zip(block.as_flattened()).for_each(|(sum, part)| *sum += part);
    };
    for (index, element) in elements.iter().enumerate() {
        let moduli = moduli(index);
        for pair in (0..NODES).flat_map(|a| (0..NODES).map(move |b| [a, b])) {
            let [row, column] = pair.map(|local| element.nodes[local]);
            if row <= column {
                add(row, column, element.stiffness(pair, moduli));
            }
        }
    }
    for &(terms, stiffness) in springs {
        for &(row, first) in terms {
            for &(column, second) in terms.iter().filter(|&&(column, _)| row <= column) {
                let product = |a: f32, b: f32| f64::from(stiffness) * f64::from(a) * f64::from(b);
                add(row, column, first.map(|a| second.map(|b| product(a, b))));
            }
        }
    }
    compressed(&columns, fixed_dofs.as_flattened())
}

fn compressed(columns: &[Vec<(u32, Block)>], is_fixed: &[bool]) -> Sparse {
    let (mut starts, mut rows, mut values) = (vec![0], Vec::new(), Vec::new());
    for column in 0..is_fixed.len() {
        for (node, block) in &columns[column / 2] {
            for (row, entries) in (2 * *node as usize..=column).zip(block) {
                if row == column || !(is_fixed[row] || is_fixed[column]) {
                    rows.push(row as u32);
                    values.push(if is_fixed[row] { 1.0 } else { entries[column % 2] });
                }
            }
        }
        starts.push(rows.len() as u32);
    }
    Sparse::new_csc((is_fixed.len(), is_fixed.len()), starts, rows, values)
}
