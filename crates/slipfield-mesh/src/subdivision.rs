//! A mesh of half the size that nests in another, so that their results differ by the size alone.

use std::collections::HashMap;

use slipfield_slope::geometry::mean;

use crate::{Boundary, Mesh};

impl Mesh {
    /// The mesh with each element cut into four.
    pub fn subdivided(&self) -> Self {
        let mut fine = Self {
            elements: Vec::new(),
            materials: self.materials.iter().flat_map(|&material| [material; 4]).collect(),
            element_size: self.element_size / 2.0,
            ..self.clone()
        };
        let mut middles = HashMap::new();
        for (element, nodes) in self.elements.iter().enumerate() {
            let centre = fine.nodes.len() as u32;
            fine.nodes.push(self.centre(element));
            fine.boundaries.push(None);
            for k in 0..4 {
                let corners = [nodes[k], nodes[k + 4], centre, nodes[(k + 3) % 4 + 4]];
                let sides = [0, 1, 2, 3].map(|side| {
                    let [a, b] = [corners[side], corners[(side + 1) % 4]];
                    *middles.entry([a.min(b), a.max(b)]).or_insert_with(|| fine.add_middle([a, b]))
                });
                fine.elements
                    .push(std::array::from_fn(|k| if k < 4 { corners[k] } else { sides[k - 4] }));
            }
        }
        fine.with_ground_named()
    }

    fn add_middle(&mut self, ends: [u32; 2]) -> u32 {
        self.boundaries.push(match ends.map(|end| self.boundaries[end as usize]) {
            // Both ends of an inner side may be on the ground, so only the topology can name that.
            [None | Some(Boundary::Ground), _] | [_, None | Some(Boundary::Ground)] => None,
            [Some(Boundary::Base), other] | [other, _] => other,
        });
        self.nodes.push(mean(&ends.map(|end| self.nodes[end as usize])));
        self.nodes.len() as u32 - 1
    }
}
