//! An all-quadrilateral mesh that follows the ground and every boundary between materials.
//!
//! A lattice of twice the element size is triangulated together with the boundaries, the
//! triangles are paired where they make a good quadrilateral, and every cell is then cut into
//! quadrilaterals about its centre. Away from the boundaries the result is a square grid; a seam
//! is always at least two elements thick; and no element is a collapsed triangle, which would lock.

mod boundary;
mod cells;
mod grading;
mod lattice;
mod network;
mod quads;
mod section;
mod stations;
mod subdivision;
mod thinning;

use slipfield_slope::{Point, Slope};

pub use boundary::{Boundary, BoundarySide};
pub use grading::{Focus, Grading};
use lattice::Lattice;
use network::Network;
use section::Section;
use slipfield_slope::geometry;
pub use stations::Station;

/// The most elements that a mesh may have.
pub const MAX_ELEMENTS: usize = 50_000;

/// Eight-node quadrilaterals with straight sides.
#[derive(Debug, Clone, PartialEq)]
pub struct Mesh {
    /// Coordinates in the slope's own units.
    pub nodes: Vec<Point>,
    /// Four corners anticlockwise, then the middles of the sides that start at those corners.
    pub elements: Vec<[u32; 8]>,
    /// Each element's material.
    pub materials: Vec<usize>,
    /// The boundary conditions: whether each node's x and y degrees of freedom (dofs) are fixed.
    /// Both are on the base, and x is on the sides.
    pub fixed_dofs: Vec<[bool; 2]>,
    /// The root of a typical element's area, away from any focus.
    pub element_size: f64,
    /// Where they are smaller.
    pub grading: Grading,
}

/// Why a slope could not be meshed.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[allow(missing_docs, reason = "the messages describe the variants")]
pub enum MeshError {
    #[error("this size gives about {count:.0} elements, and the limit is {MAX_ELEMENTS}")]
    TooFine { count: f64 },
    #[error("elements must be no larger than half the slope's height of {height}")]
    TooCoarse { height: f64 },
    #[error(
        "this material has no elements: it is outside the slope, covered by zones, or thinner than a hundredth of the element size"
    )]
    LostMaterial { material: usize },
    #[error("the boundaries are too tangled to mesh at this size; use smaller elements")]
    Tangled,
}

impl Mesh {
    /// A twentieth of the height, or what keeps a very large section near 5,000 elements.
    pub fn default_size(slope: &Slope) -> f64 {
        (slope.height() / 20.0).max((slope.area() / 5000.0).sqrt()).min(slope.height() / 4.0)
    }

    /// Refuses a size past the limits without building anything.
    pub fn check_size(slope: &Slope, element_size: f64) -> Result<(), MeshError> {
        let [left, right] = slope.sides();
        let thickness = slope.surface().y_range()[1] - slope.base();
        let in_a_row = (right - left).max(thickness) / element_size;
        let count = (slope.area() / element_size.powi(2)).max(2.0 * in_a_row);
        if count > MAX_ELEMENTS as f64 {
            return Err(MeshError::TooFine { count });
        }
        if element_size > slope.height() / 2.0 {
            return Err(MeshError::TooCoarse { height: slope.height() });
        }
        Ok(())
    }

    /// Meshes a slope. Mirroring, shifting or rescaling the slope does the same to its mesh.
    pub fn new(slope: &Slope, element_size: f64) -> Result<Self, MeshError> {
        Self::graded(slope, element_size, &Grading::default(), MAX_ELEMENTS)
    }

    /// The same with smaller elements at some places. It gives up past the `most` elements.
    pub fn graded(
        slope: &Slope,
        element_size: f64,
        grading: &Grading,
        most: usize,
    ) -> Result<Self, MeshError> {
        Self::check_size(slope, element_size)?;
        let section = Section::new(slope, element_size, grading);
        let outline = Network::new(&section.segments(), &section)?.inside();
        let lattice = Lattice::new(&outline, &section);
        let boundaries = Network::new(&lattice.subdivide(&outline, &section), &section)?;
        let inner = lattice.clear_points(&section, &boundaries, most)?;
        let mesh = quads::refine(cells::cover(&section, &boundaries, inner)?).into_mesh(&section);
        if mesh.elements.len() > most {
            return Err(MeshError::TooFine { count: mesh.elements.len() as f64 });
        }
        // Zones of limited length may hide in the section what the other slabs show.
        let mut materials =
            slope.materials().filter(|_| slope.zones.iter().all(|zone| zone.z.is_none()));
        match materials.find(|material| !mesh.materials.contains(material)) {
            Some(material) => Err(MeshError::LostMaterial { material }),
            None => Ok(mesh),
        }
    }

    /// Cells that share no nodes, each with its corners and its material. They can be shown, but not solved.
    pub fn of_loose_cells(cells: impl Iterator<Item = ([Point; 4], usize)>) -> Self {
        let mut mesh = Self {
            nodes: Vec::new(),
            elements: Vec::new(),
            materials: Vec::new(),
            fixed_dofs: Vec::new(),
            element_size: f64::NAN,
            grading: Grading::default(),
        };
        for (corners, material) in cells {
            let middles = (0..4).map(|k| geometry::mean(&[corners[k], corners[(k + 1) % 4]]));
            mesh.elements.push(std::array::from_fn(|k| (mesh.nodes.len() + k) as u32));
            mesh.nodes.extend(corners.into_iter().chain(middles));
            mesh.materials.push(material);
        }
        mesh
    }

    /// The smallest size of the elements in the rectangle with these opposite corners.
    pub fn size_within(&self, corners: [Point; 2]) -> f64 {
        self.element_size * grading::share_after(self.grading.halvings(self.element_size, corners))
    }

    /// That of the whole mesh.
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
