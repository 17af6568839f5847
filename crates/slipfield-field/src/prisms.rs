//! Cells in three dimensions: polygons of a section, extruded along z.

use crate::Point;
use crate::polygon::bounds;

/// A set of prisms, which are numbered slab by slab.
#[derive(Debug, Clone, PartialEq)]
pub struct Prisms {
    /// The convex cross-sections, with their corners anticlockwise.
    pub polygons: Vec<Vec<Point>>,
    /// The slabs along z, each of which has at least one prism.
    pub slabs: Vec<PrismSlab>,
}

/// The prisms between two values of z.
#[derive(Debug, Clone, PartialEq)]
pub struct PrismSlab {
    /// The least and the greatest z.
    pub z: [f64; 2],
    /// The index in [`Prisms::polygons`] of each prism's cross-section.
    pub polygons: Vec<usize>,
}

impl Prisms {
    /// The number of prisms.
    pub fn count(&self) -> usize {
        self.slabs.iter().map(|slab| slab.polygons.len()).sum()
    }

    /// The least and the greatest corner of each prism's bounding box.
    pub(crate) fn boxes(&self) -> impl Iterator<Item = [[f64; 3]; 2]> {
        self.slabs.iter().flat_map(move |slab| {
            slab.polygons.iter().map(move |&polygon| {
                let corners = bounds(&self.polygons[polygon]);
                [0, 1].map(|end| [corners[end][0], corners[end][1], slab.z[end]])
            })
        })
    }
}
