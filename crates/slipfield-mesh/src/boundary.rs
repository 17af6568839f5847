//! The mesh's outline, by named boundary.

use crate::{Boundary, Cell, Mesh, Topology};

/// An element's side that has no neighbour.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct BoundarySide {
    /// The side's start, middle and end, with the soil on the left.
    pub nodes: [u32; 3],
    /// The boundary that the side is part of.
    pub boundary: Boundary,
}

impl Mesh {
    /// Finds the neighbours of every element.
    pub fn topology(&self) -> Topology {
        Topology::new(&self.elements, self.nodes.len())
    }

    /// The sides that make the outline, in the order of the elements.
    pub fn boundary_sides(&self) -> Vec<BoundarySide> {
        let topology = self.topology();
        let mut sides = Vec::new();
        for (element, cell) in self.elements.iter().enumerate() {
            for (nodes, neighbour) in cell.sides().zip(topology.neighbours(element)) {
                if neighbour.is_none() {
                    let boundary = self.boundaries[nodes[1] as usize].unwrap_or(Boundary::Ground);
                    sides.push(BoundarySide { nodes, boundary });
                }
            }
        }
        sides
    }

    /// Names as ground whatever of the outline is neither the base nor a side.
    pub(crate) fn with_ground_named(mut self) -> Self {
        for node in self.boundary_sides().into_iter().flat_map(|side| side.nodes) {
            self.boundaries[node as usize].get_or_insert(Boundary::Ground);
        }
        self
    }
}
