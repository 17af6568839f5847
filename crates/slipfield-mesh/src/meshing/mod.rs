//! An all-quadrilateral mesh that follows the ground and every boundary between materials.
//!
//! A lattice of twice the element size is triangulated together with the boundaries, the
//! triangles are paired where they make a good quadrilateral, and every cell is then cut into
//! quadrilaterals about its centre. Away from the boundaries the result is a square grid; a seam
//! is always at least two elements thick; and no element is a collapsed triangle, which would lock.

mod coarse;
mod lattice;
mod network;
mod quads;
mod section;
mod thinning;

use slipfield_slope::Slope;

use crate::{Grading, Mesh};
use lattice::Lattice;
use network::Network;
use section::Section;

/// The most elements that a mesh may have.
pub const MAX_ELEMENTS: usize = 50_000;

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

    /// Meshes a slope with smaller elements at some places, and gives up past the `most` elements.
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
        let mesh = quads::refine(coarse::cover(&section, &boundaries, inner)?).into_mesh(&section);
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
}
