//! One realisation of a slope and what was found in it, as plain data.

use serde::Serialize;
use slipfield_slope::{Point, Slip, Slope, SupportForce, Units, geometry};

/// All that a picture or an export shows of one realisation.
#[derive(Serialize)]
pub struct Scene {
    /// The section; in three dimensions, that of the slab which is shown.
    pub slope: Slope,
    /// The units, for labels.
    pub units: Units,
    /// The name of each material.
    pub names: Vec<String>,
    /// The cells that are coloured.
    pub mesh: Cells,
    /// Whether the mesh is the analysis's own. For slices it only serves to show the soil.
    pub is_finite_element: bool,
    /// The strength and the weight in each cell.
    pub soil: SoilArrays,
    /// Each other value that was drawn as a field.
    pub fields: Vec<Quantity>,
    /// How the soil moves, if that is known.
    pub mechanism: Option<Mechanism>,
    /// The slip surface, if one was found.
    pub slip: Option<Slip>,
    /// The force in each support; empty if that is not known.
    pub supports: Vec<SupportForce>,
    /// The whole slope, in three dimensions.
    pub solid: Option<Solid>,
}

/// Eight-node quadrilaterals.
#[derive(Serialize)]
pub struct Cells {
    /// The coordinates of each node.
    pub nodes: Vec<Point>,
    /// Each cell's nodes: four corners anticlockwise, then the middles of the sides.
    pub elements: Vec<[u32; 8]>,
    /// Each cell's material.
    pub materials: Vec<usize>,
}

/// The soil of each cell or brick.
#[derive(Default, Serialize)]
pub struct SoilArrays {
    /// The cohesion c.
    pub cohesion: Vec<f32>,
    /// The tangent of the friction angle.
    pub tan_friction: Vec<f32>,
    /// The total unit weight.
    pub unit_weight: Vec<f32>,
}

/// A value for each cell or brick.
#[derive(Clone, Serialize)]
pub struct Quantity {
    /// The words above its panel.
    pub caption: String,
    /// The values; NaN where there is none.
    pub values: Vec<f32>,
    /// Whether high values are a danger, and so drawn hot, or a strength, and so drawn dark.
    pub is_hot: bool,
}

/// How the soil of a section moves at failure.
#[derive(Serialize)]
pub struct Mechanism {
    /// The velocity of each node, to any scale.
    pub velocity: Vec<[f32; 2]>,
    /// Each element's share of the plastic work.
    pub dissipation: Vec<f32>,
}

/// A section's mesh, extruded along z into slabs of bricks.
#[derive(Serialize)]
pub struct Solid {
    /// The slope, with all its zones and loads.
    pub slope: Slope,
    /// The z of the slabs' faces.
    pub stations: Vec<f64>,
    /// The slab whose section is shown.
    pub slab: usize,
    /// The z of the middle of that slab.
    pub section_z: f64,
    /// The coordinates of each node.
    pub nodes: Vec<[f64; 3]>,
    /// Each brick's nodes, slab by slab: eight at its lesser z, eight at its greater, and four halfway.
    pub bricks: Vec<[u32; 20]>,
    /// Each brick's material.
    pub materials: Vec<usize>,
    /// The strength and the weight in each brick.
    pub soil: SoilArrays,
    /// How the soil moves, if that is known.
    pub mechanism: Option<SolidMechanism>,
}

/// How the soil of a solid moves at failure.
#[derive(Serialize)]
pub struct SolidMechanism {
    /// The velocity of each node, to any scale.
    pub velocity: Vec<[f32; 3]>,
    /// Each brick's share of the plastic work.
    pub dissipation: Vec<f32>,
    /// The share of each brick that slides.
    pub sliding: Vec<f32>,
}

/// Values by name, each with one number for every cell or brick.
pub type Arrays = Vec<(&'static str, Vec<f32>)>;

/// A section's cells with their values, for another program to draw.
#[derive(Serialize)]
pub struct SectionValues {
    /// The corners of each cell, anticlockwise.
    pub corners: Vec<[Point; 4]>,
    /// The soil and any mechanism.
    pub values: Arrays,
}

impl Scene {
    /// A section's materials on a mesh, with no soil drawn and nothing found.
    pub fn of_materials(slope: Slope, units: Units, names: Vec<String>, mesh: Cells) -> Self {
        Self {
            slope,
            units,
            names,
            mesh,
            is_finite_element: true,
            soil: SoilArrays::default(),
            fields: Vec::new(),
            mechanism: None,
            slip: None,
            supports: Vec::new(),
            solid: None,
        }
    }

    /// The section's cells, with their soil, any mechanism and their part of any `slip_shares`.
    pub fn section_values(&self, slip_shares: Option<&[f32]>) -> SectionValues {
        let corners = (0..self.mesh.elements.len()).map(|cell| self.mesh.corners(cell)).collect();
        SectionValues { corners, values: self.section_arrays(slip_shares) }
    }

    pub(crate) fn section_arrays(&self, slip_shares: Option<&[f32]>) -> Arrays {
        let mut arrays = self.soil.arrays(&self.mesh.materials);
        if let Some(mechanism) = &self.mechanism {
            arrays.push(("dissipation", mechanism.dissipation.clone()));
            arrays.push(("slip_band", self.band(mechanism)));
        }
        arrays.extend(slip_shares.map(|shares| ("slip_share", self.in_section(shares).into())));
        arrays
    }

    /// The section's part of a value for each cell or brick.
    pub(crate) fn in_section<'a>(&self, values: &'a [f32]) -> &'a [f32] {
        let count = self.mesh.elements.len();
        &values[self.solid.as_ref().map_or(0, |solid| solid.slab * count)..][..count]
    }

    /// Each element's work per unit area, against a value that only a few elements pass.
    pub(crate) fn band(&self, mechanism: &Mechanism) -> Vec<f32> {
        let area = |element: usize| geometry::area(&self.mesh.corners(element)) as f32;
        let shares = mechanism.dissipation.iter().enumerate();
        let density: Vec<f32> = shares.map(|(element, share)| share / area(element)).collect();
        let mut sorted = density.clone();
        sorted.sort_by(|a, b| b.total_cmp(a));
        let full = sorted[sorted.len() / 200].max(0.2 * sorted[0]).max(f32::MIN_POSITIVE);
        density.iter().map(|value| (value / full).min(1.0)).collect()
    }
}

impl Cells {
    /// A cell's corners, anticlockwise.
    pub fn corners(&self, element: usize) -> [Point; 4] {
        std::array::from_fn(|corner| self.nodes[self.elements[element][corner] as usize])
    }
}

impl SoilArrays {
    fn friction_angles(&self) -> Vec<f32> {
        self.tan_friction.iter().map(|tan| tan.atan().to_degrees()).collect()
    }

    /// Each property, under its name and its unit.
    pub(crate) fn labelled(&self, units: Units) -> [(String, Vec<f32>); 3] {
        [
            (Units::heading("Cohesion", units.stress), self.cohesion.clone()),
            (Units::heading("Friction angle", "degrees"), self.friction_angles()),
            (Units::heading("Unit weight", units.unit_weight), self.unit_weight.clone()),
        ]
    }

    pub(crate) fn arrays(&self, materials: &[usize]) -> Arrays {
        vec![
            ("material", materials.iter().map(|&material| material as f32).collect()),
            ("cohesion", self.cohesion.clone()),
            ("friction_angle", self.friction_angles()),
            ("unit_weight", self.unit_weight.clone()),
        ]
    }
}
