//! Pictures of a cross-section: its materials, its soil and its mechanism.

pub(crate) mod colours;
mod external;
mod frame;
mod panels;
mod vtk;

use slipfield_slope::{Point, Slip, Slope, SupportForce, Units, geometry};

pub use panels::{FlowNet, Panel, Quantity};
pub use vtk::VtkFormat;

/// A slope on a mesh.
pub struct Drawing<'a> {
    /// The section.
    pub slope: &'a Slope,
    /// For the labels.
    pub units: Units,
    /// Of the materials.
    pub names: Vec<String>,
    /// The cells that are coloured.
    pub mesh: Mesh<'a>,
    /// Whether the mesh is the analysis's own. For slices it only serves to show the soil.
    pub is_finite_element: bool,
    /// How the soil moves, if that is known.
    pub mechanism: Option<Mechanism<'a>>,
    /// The slip surface, if one was found.
    pub slip: Option<&'a Slip>,
    /// What each support does in it; empty if that is not known.
    pub supports: &'a [SupportForce],
}

/// Eight-node quadrilaterals.
pub struct Mesh<'a> {
    /// Coordinates.
    pub nodes: &'a [Point],
    /// Four corners anticlockwise, then the middles of the sides.
    pub elements: &'a [[u32; 8]],
    /// Each element's material.
    pub materials: &'a [usize],
}

/// The soil of each element.
pub struct SoilArrays {
    /// The cohesion c.
    pub cohesion: Vec<f32>,
    /// tan(phi).
    pub tan_friction: Vec<f32>,
    /// Total unit weight.
    pub unit_weight: Vec<f32>,
}

impl SoilArrays {
    /// In degrees.
    pub fn friction_angles(&self) -> Vec<f32> {
        self.tan_friction.iter().map(|tan| tan.atan().to_degrees()).collect()
    }
}

/// How the soil moves at failure.
#[derive(Clone, Copy)]
pub struct Mechanism<'a> {
    /// At each node.
    pub velocity: &'a [[f32; 2]],
    /// Each element's share of the plastic work.
    pub dissipation: &'a [f32],
}

impl Mesh<'_> {
    pub(crate) fn corners(&self, element: usize) -> [Point; 4] {
        std::array::from_fn(|corner| self.nodes[self.elements[element][corner] as usize])
    }

    fn area(&self, element: usize) -> f64 {
        geometry::area(&self.corners(element))
    }
}
