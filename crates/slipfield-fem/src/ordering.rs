//! The order in which the nodes of a plane mesh and of its supports are eliminated.

use slipfield_lanes::{Cuts, Dissection};
use slipfield_mesh::Mesh;
use slipfield_slope::Point;
use slipfield_slope::geometry::dot;

use crate::fixed_dofs;

/// Cuts are upright, level or aslant.
const NORMALS: [Point; 4] = [[1.0, 0.0], [0.0, 1.0], [0.8, 0.6], [0.8, -0.6]];

/// The place of each node in a nested dissection. Wholly fixed nodes come last.
pub fn number_nodes(mesh: &Mesh) -> Vec<u32> {
    let is_fixed: Vec<bool> =
        fixed_dofs(mesh).into_iter().map(|fixed| fixed == [true; 2]).collect();
    let centres: Vec<Point> = (0..mesh.elements.len()).map(|k| mesh.centre(k)).collect();
    // Neighbours along a separator have most of their rows in common, and so make good panels.
    let sort_separator = &|[x, y]: Point, nodes: &mut [u32]| {
        let along = |&node: &u32| dot(mesh.nodes[node as usize], [-y, x]);
        nodes.sort_by(|a, b| along(a).total_cmp(&along(b)));
    };
    let cuts = Cuts { centres: &centres, normals: &NORMALS, sort_separator };
    let mut numbers = Dissection::new(&mesh.elements, &is_fixed, &cuts).numbers;
    let fixed = numbers.iter_mut().zip(is_fixed).filter(|(_, is_fixed)| *is_fixed);
    fixed.rev().zip(0..).for_each(|((number, _), offset)| *number += offset);
    numbers
}

/// Numbers the supports' own nodes too. Each goes just before the first of the mesh's nodes that it lies among,
/// and so is in a cut only if they all are. A plate joins its nodes across any cut that it covers, which
/// would fill in both sides, so they all go with the last of them.
pub fn with_own_nodes(
    mut numbers: Vec<u32>,
    own_nodes: &[Vec<u32>],
    plates: &[Vec<u32>],
) -> Vec<u32> {
    for plate in plates {
        let last = plate.iter().map(|&node| numbers[node as usize]).max().unwrap_or(0);
        plate.iter().for_each(|&node| numbers[node as usize] = last);
    }
    let before = |among: &Vec<u32>| {
        among.iter().map(|&node| numbers[node as usize]).min().unwrap_or(u32::MAX)
    };
    let of_mesh = numbers.iter().map(|&number| (number, true));
    let keys: Vec<(u32, bool)> =
        of_mesh.chain(own_nodes.iter().map(|among| (before(among), false))).collect();
    let mut order: Vec<usize> = (0..keys.len()).collect();
    order.sort_by_key(|&node| keys[node]);
    let mut numbers = vec![0; keys.len()];
    order.into_iter().enumerate().for_each(|(number, node)| numbers[node] = number as u32);
    numbers
}
