//! Which entries L has, and how its columns are grouped into dense panels.

use std::cmp::Ordering;

use super::{Factor, Panel, Sparse, WIDEST_PANEL};

/// The costs, in multiply-adds, of the branch into a panel, and of the loads and stores of a row.
const PANEL_COST: usize = 12;
const ROW_COST: usize = 3;

/// The factor of the matrix with this lower triangle, with no values yet.
pub fn lay_out<const DOFS: usize>(lower: &Sparse) -> Factor<DOFS> {
    let cost = |nodes: usize, rows: usize| {
        let width = DOFS * nodes;
        PANEL_COST + width * (width + 1) / 2 + rows * (DOFS * width + ROW_COST)
    };
    let mut factor = Factor { panels: Vec::new(), rows: Vec::new(), values: Vec::new() };
    let mut columns = (0..).zip(filled_columns::<DOFS>(lower)).peekable();
    while let Some((_, mut rows)) = columns.next() {
        let mut nodes = 1;
        // It takes in the next node for as long as one wider panel is cheaper than two.
        while let Some((node, next)) = columns.peek().filter(|_| DOFS * (nodes + 1) <= WIDEST_PANEL)
        {
            let merged = union(rows.strip_prefix(&[*node]).unwrap_or(&rows), next);
            if cost(nodes + 1, merged.len()) > cost(nodes, rows.len()) + cost(1, next.len()) {
                break;
            }
            nodes += 1;
            rows = merged;
            columns.next();
        }
        factor.panels.push(Panel { nodes: nodes as u32, rows: rows.len() as u32 });
        factor.rows.extend(rows);
    }
    factor
}

/// For each node, the later nodes in its columns of L, in order.
fn filled_columns<const DOFS: usize>(lower: &Sparse) -> Vec<Vec<u32>> {
    let of_node = |node: usize| {
        let of_dof = |dof: usize| {
            let rows = &lower.indices()[lower.indptr().outer_inds_sz(dof)];
            let mut nodes: Vec<u32> = rows.iter().map(|row| row / DOFS as u32).collect();
            nodes.dedup();
            nodes.retain(|&other| other as usize != node);
            nodes
        };
        (DOFS * node..DOFS * (node + 1))
            .map(of_dof)
            .reduce(|a, b| union(&a, &b))
            .unwrap_or_default()
    };
    let mut columns: Vec<Vec<u32>> = (0..lower.cols() / DOFS).map(of_node).collect();
    // Eliminating a node couples all of its rows, which the first of them then has too.
    for node in 0..columns.len() {
        if let [parent, others @ ..] = &columns[node][..] {
            let parent = *parent as usize;
            columns[parent] = union(others, &columns[parent]);
        }
    }
    columns
}

/// The union of two ordered sets.
fn union(mut first: &[u32], mut second: &[u32]) -> Vec<u32> {
    let mut both = Vec::with_capacity(first.len() + second.len());
    while let ([a, ..], [b, ..]) = (first, second) {
        both.push(*a.min(b));
        let order = a.cmp(b);
        first = &first[usize::from(order != Ordering::Greater)..];
        second = &second[usize::from(order != Ordering::Less)..];
    }
    both.extend(first.iter().chain(second));
    both
}

/// The inverse of a lower triangle stored by rows, with zeros for the fixed dofs.
pub fn invert_triangle(triangle: &[f64], fixed_dofs: &[bool]) -> Vec<f64> {
    let size = fixed_dofs.len();
    let mut inverse = vec![0.0; size * size];
    for column in (0..size).filter(|&column| !fixed_dofs[column]) {
        for row in column..size {
            let known: f64 =
                (column..row).map(|k| triangle[row * size + k] * inverse[k * size + column]).sum();
            inverse[row * size + column] =
                (f64::from(row == column) - known) / triangle[row * size + row];
        }
    }
    inverse
}

/// Rounds an entry, and drops a tiny one. Coupling dies away along a slope, and subnormal numbers
/// would slow every solve.
pub fn to_f32(value: f64) -> f32 {
    const NEGLIGIBLE: f64 = 1e-18;
    if value.abs() < NEGLIGIBLE { 0.0 } else { value as f32 }
}
