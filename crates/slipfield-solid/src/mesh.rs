//! A section's mesh, drawn out in slabs of bricks.
//!
//! Bricks are numbered slab by slab, each in the order of the section's elements. Nodes go station by
//! station: those of the section, and then one halfway to the next station for each of its corners.

use std::array::from_fn;
use std::sync::{Arc, OnceLock};

use slipfield_lanes::{Cuts, Dissection};
use slipfield_mesh::{Cell, Mesh};

use crate::brick::NODES;

/// Cuts are parallel to the section, upright, level or aslant.
const NORMALS: [[f64; 3]; 5] =
    [[0.0, 0.0, 1.0], [1.0, 0.0, 0.0], [0.0, 1.0, 0.0], [0.8, 0.6, 0.0], [0.8, -0.6, 0.0]];

/// Twenty-node bricks. The fields are to be read: a different mesh is made by [`BrickMesh::new`].
#[derive(Debug, Clone)]
pub struct BrickMesh {
    /// The section's elements, once for each way in which materials fill them. They differ in nothing else.
    pub sections: Vec<Arc<Mesh>>,
    /// Each slab's place among the sections.
    pub slabs: Vec<usize>,
    /// The z of the slabs' faces, from the least.
    pub stations: Vec<f64>,
    /// Whether each end is fixed. The others are on rollers.
    pub rough_ends: [bool; 2],
    /// The section's nodes that are corners of its elements, in order.
    corners: Vec<u32>,
    dissection: OnceLock<Dissection>,
}

impl PartialEq for BrickMesh {
    fn eq(&self, other: &Self) -> bool {
        self.sections == other.sections
            && self.slabs == other.slabs
            && self.stations == other.stations
            && self.rough_ends == other.rough_ends
    }
}

impl BrickMesh {
    /// Draws out the sections between the stations, of which there must be one more than slabs.
    pub fn new(
        sections: Vec<Arc<Mesh>>,
        slabs: Vec<usize>,
        stations: Vec<f64>,
        rough_ends: [bool; 2],
    ) -> Self {
        let mut corners: Vec<u32> =
            sections[0].elements.iter().flat_map(Cell::corners).copied().collect();
        corners.sort_unstable();
        corners.dedup();
        Self { sections, slabs, stations, rough_ends, corners, dissection: OnceLock::new() }
    }

    /// The section of the first slab, whose shape all the slabs share.
    pub fn section(&self) -> &Arc<Mesh> {
        self.section_of(0)
    }

    /// The section that has this slab's materials.
    pub fn section_of(&self, slab: usize) -> &Arc<Mesh> {
        &self.sections[self.slabs[slab]]
    }

    /// The number of bricks.
    pub fn count(&self) -> usize {
        self.slabs.len() * self.section().elements.len()
    }

    /// The material of each brick.
    pub fn materials(&self) -> impl Iterator<Item = usize> {
        (0..self.slabs.len()).flat_map(|slab| self.section_of(slab).materials.iter().copied())
    }

    /// The z of a slab's two faces.
    pub fn span(&self, slab: usize) -> [f64; 2] {
        [self.stations[slab], self.stations[slab + 1]]
    }

    /// The z halfway along a slab.
    pub fn middle(&self, slab: usize) -> f64 {
        (self.stations[slab] + self.stations[slab + 1]) / 2.0
    }

    /// The length of the longest slab.
    pub fn element_length(&self) -> f64 {
        self.stations.windows(2).map(|pair| pair[1] - pair[0]).fold(0.0, f64::max)
    }

    /// The mesh with each brick cut into eight.
    pub fn subdivided(&self) -> Self {
        let halves = self.stations.windows(2).flat_map(|pair| [(pair[0] + pair[1]) / 2.0, pair[1]]);
        Self::new(
            self.sections.iter().map(|section| section.subdivided().into()).collect(),
            self.slabs.iter().flat_map(|&section| [section; 2]).collect(),
            self.stations[..1].iter().copied().chain(halves).collect(),
            self.rough_ends,
        )
    }

    /// Each node's coordinates.
    pub fn nodes(&self) -> Vec<[f64; 3]> {
        let place = |(node, station, is_halfway): (usize, usize, bool)| {
            let [x, y] = self.section().nodes[node];
            [
                x,
                y,
                (self.stations[station] + self.stations[station + usize::from(is_halfway)]) / 2.0,
            ]
        };
        self.each_node().map(place).collect()
    }

    /// Each brick's nodes: its element's eight at the lesser z, those at the greater, and four halfway.
    pub fn bricks(&self) -> Vec<[u32; NODES]> {
        let section = self.section();
        let in_a_plane = section.nodes.len() as u32;
        let stride = in_a_plane + self.corners.len() as u32;
        let in_first_slab = |nodes: &[u32; 8]| -> [u32; NODES] {
            from_fn(|k| match k / 8 {
                0 => nodes[k],
                1 => nodes[k - 8] + stride,
                _ => {
                    in_a_plane
                        + self.corners.partition_point(|&corner| corner < nodes[k - 16]) as u32
                }
            })
        };
        let first: Vec<[u32; NODES]> = section.elements.iter().map(in_first_slab).collect();
        let in_slab =
            |slab: u32| first.iter().map(move |nodes| nodes.map(|node| node + slab * stride));
        (0..self.slabs.len() as u32).flat_map(in_slab).collect()
    }

    /// The boundary conditions. The base is fixed, and the section's sides are on rollers.
    pub fn fixed_dofs(&self) -> Vec<[bool; 3]> {
        let in_plane = slipfield_fem::fixed_dofs(self.section());
        let fixed = |(node, station, is_halfway): (usize, usize, bool)| {
            let [across, on_base] = in_plane[node];
            let end = [0, self.slabs.len()].iter().position(|&end| end == station && !is_halfway);
            let is_held = on_base || end.is_some_and(|end| self.rough_ends[end]);
            [across || is_held, is_held, is_held || end.is_some()]
        };
        self.each_node().map(fixed).collect()
    }

    /// The order in which the nodes are eliminated. It is found once, for the size and for the solver.
    pub(crate) fn dissection(&self) -> &Dissection {
        self.dissection.get_or_init(|| {
            let section = self.section();
            let in_slab = |slab: usize| {
                (0..section.elements.len()).map(move |element| {
                    let [x, y] = section.centre(element);
                    [x, y, self.stations[slab]]
                })
            };
            let centres: Vec<[f64; 3]> = (0..self.slabs.len()).flat_map(in_slab).collect();
            let is_fixed: Vec<bool> =
                self.fixed_dofs().into_iter().map(|fixed| fixed == [true; 3]).collect();
            let sort_separator = &|_, nodes: &mut [u32]| nodes.sort_unstable();
            let cuts = Cuts { centres: &centres, normals: &NORMALS, sort_separator };
            Dissection::new(&self.bricks(), &is_fixed, &cuts)
        })
    }

    /// Each node as a node of the section, a station, and whether it is halfway to the next.
    fn each_node(&self) -> impl Iterator<Item = (usize, usize, bool)> {
        (0..self.stations.len()).flat_map(move |station| {
            let halfway = self.corners.iter().filter(move |_| station < self.slabs.len());
            let in_plane = (0..self.section().nodes.len()).map(move |node| (node, station, false));
            in_plane.chain(halfway.map(move |&node| (node as usize, station, true)))
        })
    }
}
