//! Cells in three dimensions: polygons of a section, drawn out along z.

use crate::Point;
use crate::polygon::bounds;

/// They are numbered slab by slab.
#[derive(Debug, Clone, PartialEq)]
pub struct Prisms {
    /// Convex, with their corners anticlockwise.
    pub polygons: Vec<Vec<Point>>,
    /// Each has one or more.
    pub slabs: Vec<PrismSlab>,
}

/// The prisms between two values of z.
#[derive(Debug, Clone, PartialEq)]
pub struct PrismSlab {
    /// From and to.
    pub z: [f64; 2],
    /// Their places among the polygons.
    pub polygons: Vec<usize>,
}

impl Prisms {
    /// How many.
    pub fn count(&self) -> usize {
        self.slabs.iter().map(|slab| slab.polygons.len()).sum()
    }

    /// The least and the greatest corner of each one's box.
    pub(crate) fn boxes(&self) -> impl Iterator<Item = [[f64; 3]; 2]> {
        self.slabs.iter().flat_map(move |slab| {
            slab.polygons.iter().map(move |&polygon| {
                let corners = bounds(&self.polygons[polygon]);
                [0, 1].map(|end| [corners[end][0], corners[end][1], slab.z[end]])
            })
        })
    }
}
