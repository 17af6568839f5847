//! The mesh itself, and the geometry of its elements.

use slipfield_slope::{Point, Slope, geometry};

use crate::cell::Quadrilateral;
use crate::grading::{self, Grading};

/// A named part of a mesh's outline. What holds or loads it is for each solver to say.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Boundary {
    /// The ground surface, with any vertical face above a side.
    Ground,
    /// The side of least x, from the base up to the ground's first point.
    Left,
    /// The side of greatest x, from the base up to the ground's last point.
    Right,
    /// The base, level or not.
    Base,
}

/// Eight-node quadrilaterals with straight sides.
#[derive(Debug, Clone, PartialEq)]
pub struct Mesh {
    /// Coordinates in the slope's own units.
    pub nodes: Vec<Point>,
    /// Each element's nodes.
    pub elements: Vec<Quadrilateral>,
    /// Each element's material.
    pub materials: Vec<usize>,
    /// The boundary that each node lies on, if any. Where two meet, the base comes before a side,
    /// and a side before the ground.
    pub boundaries: Vec<Option<Boundary>>,
    /// The root of a typical element's area, away from any focus.
    pub element_size: f64,
    /// The places where the elements are smaller than that size.
    pub grading: Grading,
}

impl Mesh {
    /// Cells that share no nodes, each with its corners and its material. They can be shown, but not solved.
    pub fn of_loose_cells(cells: impl Iterator<Item = ([Point; 4], usize)>) -> Self {
        let mut mesh = Self {
            nodes: Vec::new(),
            elements: Vec::new(),
            materials: Vec::new(),
            boundaries: Vec::new(),
            element_size: f64::NAN,
            grading: Grading::default(),
        };
        for (corners, material) in cells {
            let middles = (0..4).map(|k| geometry::mean(&[corners[k], corners[(k + 1) % 4]]));
            mesh.elements.push(std::array::from_fn(|k| (mesh.nodes.len() + k) as u32));
            mesh.nodes.extend(corners.into_iter().chain(middles));
            mesh.materials.push(material);
        }
        mesh.boundaries.resize(mesh.nodes.len(), None);
        mesh
    }

    /// The smallest size of the elements in the rectangle with these opposite corners.
    pub fn size_within(&self, corners: [Point; 2]) -> f64 {
        self.element_size * grading::share_after(self.grading.halvings(self.element_size, corners))
    }

    /// The smallest size of the elements anywhere in the mesh.
    pub fn smallest_size(&self) -> f64 {
        let halvings = self.grading.foci.iter().map(|focus| focus.halvings).max();
        self.element_size * grading::share_after(halvings.unwrap_or(0))
    }

    /// Whether any piece of the ground that is higher than an element is steeper than 60 degrees.
    pub fn has_steep_face(&self, slope: &Slope) -> bool {
        let mut pieces =
            slope.surface().points().windows(2).map(|pair| geometry::minus(pair[1], pair[0]));
        pieces.any(|[run, rise]| rise.abs() > (3f64.sqrt() * run).max(self.element_size))
    }

    /// An element's corners, anticlockwise.
    pub fn corners(&self, element: usize) -> [Point; 4] {
        std::array::from_fn(|corner| self.nodes[self.elements[element][corner] as usize])
    }

    /// An element's area.
    pub fn area(&self, element: usize) -> f64 {
        geometry::area(&self.corners(element))
    }

    /// An element's centre of area.
    pub fn centroid(&self, element: usize) -> Point {
        let [a, b, c, d] = self.corners(element);
        let [first, second] = [[a, b, c], [a, c, d]];
        let share = geometry::area(&second) / self.area(element);
        geometry::between(geometry::mean(&first), geometry::mean(&second), share)
    }

    /// The mean of an element's corners.
    pub fn centre(&self, element: usize) -> Point {
        geometry::mean(&self.corners(element))
    }
}
