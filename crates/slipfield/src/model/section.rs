//! A slope meshed, with the soil of each element.

use slipfield_fem::{Mesh, MeshError, Soil};
use slipfield_slope::{Point, Slope};
use slipfield_store::MeshTables;

use super::Values;
use crate::study::Problem;
use crate::study::spec::{MaterialSpec, Property, Spec};

pub struct Section {
    pub slope: Slope,
    pub mesh: Mesh,
    pub mean_soil: Soil,
    materials: Vec<Part>,
}

/// One material's elements.
struct Part {
    spec: MaterialSpec,
    elements: Vec<usize>,
    /// Each one's depth under the level from which cohesion rises.
    depths: Vec<f32>,
}

impl Section {
    pub fn new(spec: &Spec) -> Result<Self, Problem> {
        let slope = spec.build_slope()?;
        let mesh =
            Mesh::new(&slope, spec.analysis.element_size(&slope)).map_err(|error| match error {
                MeshError::LostMaterial { material } => {
                    Problem::new(&["materials", &spec.material_names()[material]], error)
                }
                _ => Problem::new(&["analysis", "element_size"], error),
            })?;
        let part = |(number, spec): (usize, &MaterialSpec)| {
            let elements: Vec<usize> =
                (0..mesh.elements.len()).filter(|&k| mesh.materials[k] == number).collect();
            let depth = |&element: &usize| spec.depth_of_rise(mesh.centre(element)[1]) as f32;
            Part { spec: spec.clone(), depths: elements.iter().map(depth).collect(), elements }
        };
        let materials: Vec<Part> =
            spec.materials_in_use().into_iter().enumerate().map(part).collect();
        let blank = vec![0.0; mesh.elements.len()];
        let ru = if materials.iter().any(|part| part.spec.has_ru()) {
            vec![f32::NAN; blank.len()]
        } else {
            Vec::new()
        };
        let mut mean_soil = Soil {
            cohesion: blank.clone(),
            tan_friction: blank.clone(),
            unit_weight: blank,
            ru,
            face: 0,
        };
        materials.iter().for_each(|part| part.write(&mut mean_soil, |_| None, true));
        Ok(Self { slope, mesh, mean_soil, materials })
    }

    /// Whether two studies have the same mesh.
    pub fn is_shared(a: &Spec, b: &Spec) -> bool {
        let key = |spec: &Spec| {
            (spec.analysis.element_size, spec.analysis.minimum_depth, spec.uses_elements())
        };
        a.slope == b.slope && key(a) == key(b)
    }

    /// The corners of a material's elements.
    pub fn regions(&self, material: usize) -> Vec<Vec<Point>> {
        self.materials[material].elements.iter().map(|&k| self.mesh.corners(k).to_vec()).collect()
    }

    /// Overwrites what is random in a soil that began as the mean.
    pub fn fill(&self, values: &Values, soil: &mut Soil) {
        for (number, part) in self.materials.iter().enumerate() {
            part.write(soil, |property| values.list(number, property), false);
        }
    }

    pub fn soil(&self, values: &Values) -> Soil {
        let mut soil = self.mean_soil.clone();
        self.fill(values, &mut soil);
        soil
    }

    /// One property by element, as it was drawn.
    pub fn property(&self, values: &Values, property: Property) -> Vec<f32> {
        let mut by_element = vec![0.0; self.mesh.elements.len()];
        for (number, part) in self.materials.iter().enumerate() {
            let drawn = part.values(property, values.list(number, property));
            part.elements
                .iter()
                .zip(drawn)
                .for_each(|(&element, value)| by_element[element] = value);
        }
        by_element
    }

    pub fn tables(&self, spec: &Spec) -> MeshTables {
        MeshTables {
            nodes: self.mesh.nodes.clone(),
            elements: self.mesh.elements.clone(),
            materials: self.mesh.materials.iter().map(|&material| material as u8).collect(),
            material_names: spec.material_names(),
        }
    }
}

impl Part {
    /// One for each element.
    fn values<'a>(
        &self,
        property: Property,
        list: Option<&'a [f32]>,
    ) -> impl Iterator<Item = f32> + use<'a> {
        let list = list.unwrap_or_default();
        let everywhere = list.first().copied().unwrap_or(self.spec.mean(property) as f32);
        (0..self.elements.len()).map(move |k| list.get(k).copied().unwrap_or(everywhere))
    }

    fn write<'a>(
        &self,
        soil: &mut Soil,
        list: impl Fn(Property) -> Option<&'a [f32]>,
        even_if_fixed: bool,
    ) {
        let of = |property| self.values(property, list(property));
        let is_due = |properties: &[Property]| {
            even_if_fixed || properties.iter().any(|&property| list(property).is_some())
        };
        let elements = self.elements.iter().copied();
        if is_due(&[Property::Cohesion, Property::CohesionGradient]) {
            let cohesion =
                of(Property::Cohesion).zip(of(Property::CohesionGradient)).zip(&self.depths);
            elements.clone().zip(cohesion).for_each(|(k, ((cohesion, rate), depth))| {
                soil.cohesion[k] = (cohesion + rate * depth).max(0.0)
            });
        }
        if is_due(&[Property::FrictionAngle, Property::TanFriction]) {
            let friction = of(Property::FrictionAngle).zip(of(Property::TanFriction));
            elements.clone().zip(friction).for_each(|(k, (angle, tan))| {
                soil.tan_friction[k] = if angle > 0.0 { angle.to_radians().tan() } else { tan }
            });
        }
        if is_due(&[Property::UnitWeight]) {
            elements
                .clone()
                .zip(of(Property::UnitWeight))
                .for_each(|(k, weight)| soil.unit_weight[k] = weight);
        }
        if is_due(&[Property::Ru]) && self.spec.has_ru() {
            elements.zip(of(Property::Ru)).for_each(|(k, ru)| soil.ru[k] = ru);
        }
    }
}
