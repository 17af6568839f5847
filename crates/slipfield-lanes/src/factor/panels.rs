//! Packs L's columns into dense panels.

use std::ops::Range;

use super::cholesky::Sparse;
use super::{Factor, Panel, WIDEST_PANEL};

/// In multiply-adds: the branch into a panel, and the loads and stores of a row.
const PANEL_COST: usize = 12;
const ROW_COST: usize = 3;

pub fn pack<const DOFS: usize>(lower: &Sparse, fixed_dofs: &[[bool; DOFS]]) -> Factor<DOFS> {
    let mut factor = Factor { panels: Vec::new(), rows: Vec::new(), values: Vec::new() };
    let mut places = vec![0; fixed_dofs.len()];
    let mut first = 0;
    while first < fixed_dofs.len() {
        let (nodes, rows) = widest_panel::<DOFS>(lower, first);
        for (place, node) in nodes.clone().chain(rows.iter().map(|&row| row as usize)).enumerate() {
            places[node] = place;
        }
        let width = DOFS * nodes.len();
        let mut dense = vec![0.0; width * (width + DOFS * rows.len())];
        for column in 0..width {
            let entries = lower.indptr().outer_inds_sz(DOFS * first + column);
            for (&row, &value) in
                lower.indices()[entries.clone()].iter().zip(&lower.data()[entries])
            {
                let (node, axis) = (row as usize / DOFS, row as usize % DOFS);
                dense[(DOFS * places[node] + axis) * width + column] = value;
            }
        }
        let (diagonal, below) = dense.split_at(width * width);
        let inverse = invert_triangle(diagonal, fixed_dofs[nodes.clone()].as_flattened());
        factor.values.extend(
            inverse.into_iter().chain(below.iter().map(|value| -value)).map(|value| value as f32),
        );
        factor.panels.push(Panel { nodes: nodes.len() as u32, rows: rows.len() as u32 });
        factor.rows.extend(rows);
        first = nodes.end;
    }
    factor
}

/// Takes in the next node for as long as one wider panel is cheaper than two.
fn widest_panel<const DOFS: usize>(lower: &Sparse, first: usize) -> (Range<usize>, Vec<u32>) {
    let cost = |nodes: usize, rows: usize| {
        let width = DOFS * nodes;
        PANEL_COST + width * (width + 1) / 2 + rows * (DOFS * width + ROW_COST)
    };
    let mut nodes = first..first + 1;
    let mut rows = rows_below::<DOFS>(lower, first);
    while DOFS * (nodes.len() + 1) <= WIDEST_PANEL && DOFS * nodes.end < lower.cols() {
        let next = rows_below::<DOFS>(lower, nodes.end);
        let mut merged: Vec<u32> =
            rows.iter().chain(&next).copied().filter(|&row| row as usize != nodes.end).collect();
        merged.sort();
        merged.dedup();
        if cost(nodes.len() + 1, merged.len()) > cost(nodes.len(), rows.len()) + cost(1, next.len())
        {
            break;
        }
        (nodes.end, rows) = (nodes.end + 1, merged);
    }
    (nodes, rows)
}

fn rows_below<const DOFS: usize>(lower: &Sparse, node: usize) -> Vec<u32> {
    let starts = lower.indptr();
    let entries = &lower.indices()
        [starts.index(DOFS * node) as usize..starts.index(DOFS * (node + 1)) as usize];
    let mut rows: Vec<u32> =
        entries.iter().map(|row| row / DOFS as u32).filter(|&row| row as usize != node).collect();
    rows.sort();
    rows.dedup();
    rows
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
