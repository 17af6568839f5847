use slipfield_fem::{Mesh, MeshError, Soil};
use slipfield_slope::{Point as Position, Slope};
use slipfield_store::MeshTables;

use crate::Error;
use crate::study::spec::{MaterialSpec, Property};
use crate::study::{Point, Problem};

/// A point's slope, meshed, with its soil at the mean values.
pub struct Section {
    pub slope: Slope,
    pub mesh: Mesh,
    /// Indexed by the mesh's material numbers.
    pub names: Vec<String>,
    pub mean_soil: Soil,
}

impl Section {
    pub fn new(point: &Point) -> Result<Self, Error> {
        let spec = &point.spec;
        let slope = spec.slope.build().map_err(|problem| point.error(problem.under(&["slope"])))?;
        let names = spec.slope.material_names();
        let mesh = Mesh::new(&slope, spec.analysis.element_size(&slope)).map_err(|error| {
            let cause = match error {
                MeshError::LostMaterial { material } => format!("\"{}\": {error}", names[material]),
                _ => error.to_string(),
            };
            point.error(Problem::new(&["analysis", "element_size"], cause))
        })?;
        let materials: Vec<&MaterialSpec> =
            names.iter().map(|name| &spec.materials[name]).collect();
        let per_element = |value: &dyn Fn(&MaterialSpec) -> f64| {
            mesh.materials.iter().map(|&k| value(materials[k]) as f32).collect()
        };
        let mean_soil = Soil {
            cohesion: per_element(&|material| material.mean(Property::Cohesion)),
            tan_friction: per_element(&MaterialSpec::mean_tan_friction),
            unit_weight: per_element(&|material| material.mean(Property::UnitWeight)),
        };
        Ok(Self { slope, mesh, names, mean_soil })
    }

    /// Whether two points have the same mesh.
    pub fn is_shared(a: &Point, b: &Point) -> bool {
        a.spec.slope == b.spec.slope && a.spec.analysis.element_size == b.spec.analysis.element_size
    }

    /// A material's elements, and the corners of each.
    pub fn regions(&self, material: usize) -> (Vec<usize>, Vec<Vec<Position>>) {
        let elements =
            (0..self.mesh.elements.len()).filter(|&k| self.mesh.materials[k] == material);
        elements.map(|k| (k, self.mesh.corners(k).to_vec())).unzip()
    }

    pub fn tables(&self) -> MeshTables {
        MeshTables {
            nodes: self.mesh.nodes.clone(),
            elements: self.mesh.elements.clone(),
            materials: self.mesh.materials.iter().map(|&material| material as u8).collect(),
            material_names: self.names.clone(),
        }
    }
}
