//! Packs L's columns into dense panels.

use std::ops::Range;

use super::cholesky::Sparse;
use super::{Factor, Panel, WIDEST_PANEL};

pub fn pack(lower: &Sparse, held: &[[bool; 2]]) -> Factor {
    let mut factor = Factor { panels: Vec::new(), rows: Vec::new(), values: Vec::new() };
    let mut places = vec![0; held.len()];
    let mut first = 0;
    while first < held.len() {
        let (nodes, rows) = widest_panel(lower, first);
        for (place, node) in nodes.clone().chain(rows.iter().map(|&row| row as usize)).enumerate() {
            places[node] = place;
        }
        let width = 2 * nodes.len();
        let mut dense = vec![0.0; width * (width + 2 * rows.len())];
        for column in 0..width {
            let entries = lower.indptr().outer_inds_sz(2 * first + column);
            for (&row, &value) in
                lower.indices()[entries.clone()].iter().zip(&lower.data()[entries])
            {
                dense[(2 * places[row as usize / 2] + row as usize % 2) * width + column] = value;
            }
        }
        let (diagonal, below) = dense.split_at(width * width);
        let inverse = invert_triangle(diagonal, held[nodes.clone()].as_flattened());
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
fn widest_panel(lower: &Sparse, first: usize) -> (Range<usize>, Vec<u32>) {
    // In multiply-adds; a row also costs about three in loads and stores, and a panel a branch.
    let cost = |nodes: usize, rows: usize| 12 + nodes * (2 * nodes + 1) + rows * (4 * nodes + 3);
    let (mut nodes, mut rows) = (first..first + 1, rows_below(lower, first));
    while nodes.len() < WIDEST_PANEL && 2 * nodes.end < lower.cols() {
        let next = rows_below(lower, nodes.end);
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

fn rows_below(lower: &Sparse, node: usize) -> Vec<u32> {
    let starts = lower.indptr();
    let entries =
        &lower.indices()[starts.index(2 * node) as usize..starts.index(2 * node + 2) as usize];
    let mut rows: Vec<u32> =
        entries.iter().map(|row| row / 2).filter(|&row| row as usize != node).collect();
    rows.sort();
    rows.dedup();
    rows
}

/// The inverse of a lower triangle stored by rows, with zeros for the held freedoms.
fn invert_triangle(triangle: &[f64], held: &[bool]) -> Vec<f64> {
    let size = held.len();
    let mut inverse = vec![0.0; size * size];
    for column in (0..size).filter(|&column| !held[column]) {
        for row in column..size {
            let known: f64 =
                (column..row).map(|k| triangle[row * size + k] * inverse[k * size + column]).sum();
            inverse[row * size + column] =
                (f64::from(row == column) - known) / triangle[row * size + row];
        }
    }
    inverse
}
