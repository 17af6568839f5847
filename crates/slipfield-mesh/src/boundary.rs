//! The mesh's outline, by named boundary.

use crate::Mesh;

/// A part of the outline.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Boundary {
    /// Free, but for the loads and the water on it.
    Ground,
    /// On rollers.
    Left,
    /// On rollers.
    Right,
    /// Fixed.
    Base,
}

/// An element's side that has no neighbour.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct BoundarySide {
    /// Its start, middle and end, with the soil on its left.
    pub nodes: [u32; 3],
    /// Where it lies.
    pub boundary: Boundary,
}

impl Mesh {
    /// In the order of the elements.
    pub fn boundary_sides(&self) -> impl Iterator<Item = BoundarySide> {
        let sides_of =
            |&nodes: &[u32; 8]| (0..4).map(move |k| [nodes[k], nodes[k + 4], nodes[(k + 1) % 4]]);
        let mut uses = vec![0u8; self.nodes.len()];
        self.elements
            .iter()
            .flat_map(sides_of)
            .for_each(|[_, middle, _]| uses[middle as usize] += 1);
        let is_outer = move |&[_, middle, _]: &[u32; 3]| uses[middle as usize] == 1;
        self.elements.iter().flat_map(sides_of).filter(is_outer).map(|nodes| {
            let [start, middle, end] = nodes.map(|node| node as usize);
            let boundary = match self.fixed_dofs[middle] {
                [false, _] => Boundary::Ground,
                [true, true] => Boundary::Base,
                [true, false] if self.nodes[end][1] < self.nodes[start][1] => Boundary::Left,
                [true, false] => Boundary::Right,
            };
            BoundarySide { nodes, boundary }
        })
    }
}
