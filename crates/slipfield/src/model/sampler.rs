//! Turns standard normals into soil.

use slipfield_fem::Soil;
use slipfield_field::{Correlation, Distribution, FieldError, GaussianField, Generator};
use slipfield_reliability::Input;
use slipfield_slope::Point as Position;

use super::Section;
use crate::Error;
use crate::study::spec::Property;
use crate::study::{Point, Problem};

/// Streams are numbered `STREAMS_PER_MATERIAL * material + property`.
const STREAMS_PER_MATERIAL: u64 = 64;

/// One material's random properties. They have fields of the same kind, from different normals.
struct RandomMaterial {
    elements: Vec<usize>,
    field: GaussianField,
    properties: Vec<(Property, Distribution)>,
}

pub struct Sampler {
    materials: Vec<RandomMaterial>,
    inputs: Vec<Input>,
}

/// Memory that one thread reuses.
#[derive(Default)]
pub struct Scratch {
    cells: Vec<f32>,
    values: Vec<f32>,
}

impl Sampler {
    pub fn new(point: &Point, section: &Section) -> Result<Self, Error> {
        let mut sampler = Self { materials: Vec::new(), inputs: Vec::new() };
        for material in 0..section.names.len() {
            let properties = random_properties(point, &section.names[material])?;
            if properties.is_empty() {
                continue;
            }
            let (elements, regions) = section.regions(material);
            let field = with_field(point, section, &regions, GaussianField::new)?
                .unwrap_or_else(GaussianField::uniform);
            sampler.inputs.extend(properties.iter().map(|(property, _)| Input {
                stream: STREAMS_PER_MATERIAL * material as u64 + property.stream(),
                dimension: field.dimension(),
            }));
            sampler.materials.push(RandomMaterial { elements, field, properties });
        }
        Ok(sampler)
    }

    /// Refuses fields past their limits without building them.
    pub fn check(point: &Point, section: &Section) -> Result<(), Error> {
        for (material, name) in section.names.iter().enumerate() {
            if !random_properties(point, name)?.is_empty() {
                with_field(point, section, &section.regions(material).1, GaussianField::check)?;
            }
        }
        Ok(())
    }

    pub fn inputs(&self) -> &[Input] {
        &self.inputs
    }

    /// Whether any material's `property` is random.
    pub fn varies(&self, property: Property) -> bool {
        self.materials
            .iter()
            .flat_map(|material| &material.properties)
            .any(|random| random.0 == property)
    }

    /// Overwrites the random values of `soil`, and leaves the rest.
    pub fn fill(&self, mut normals: &[f32], scratch: &mut Scratch, soil: &mut Soil) {
        for material in &self.materials {
            for (property, distribution) in &material.properties {
                let own;
                (own, normals) = normals.split_at(material.field.dimension());
                scratch.values.resize(material.elements.len(), 0.0);
                material.field.sample(own, &mut scratch.cells, &mut scratch.values);
                distribution.transform(&mut scratch.values);
                let [least, most] = property.range().map(|limit| limit as f32);
                let values = material
                    .elements
                    .iter()
                    .zip(scratch.values.iter().map(|value| value.clamp(least, most)));
                match property {
                    Property::Cohesion => values.for_each(|(&k, value)| soil.cohesion[k] = value),
                    Property::FrictionAngle => values
                        .for_each(|(&k, value)| soil.tan_friction[k] = value.to_radians().tan()),
                    Property::TanFriction => {
                        values.for_each(|(&k, value)| soil.tan_friction[k] = value)
                    }
                    Property::UnitWeight => {
                        values.for_each(|(&k, value)| soil.unit_weight[k] = value)
                    }
                }
            }
        }
    }

    /// The soil of Monte Carlo realisation `index`.
    pub fn realisation(&self, mean: &Soil, seed: u64, index: u64) -> Soil {
        let mut normals = vec![0.0; self.inputs.iter().map(|input| input.dimension).sum()];
        slipfield_reliability::draw(&self.inputs, seed, index, &mut normals);
        let mut soil = mean.clone();
        self.fill(&normals, &mut Scratch::default(), &mut soil);
        soil
    }
}

fn random_properties(
    point: &Point,
    material: &str,
) -> Result<Vec<(Property, Distribution)>, Error> {
    let mut properties = Vec::new();
    for property in Property::ALL {
        let Some(quantity) = point.spec.materials[material].quantity(property) else { continue };
        let distribution = quantity.distribution().map_err(|problem| {
            point.error(problem.under(&["materials", material, property.label().name]))
        })?;
        properties.extend(distribution.map(|distribution| (property, distribution)));
    }
    Ok(properties)
}

/// Calls `action` with the study's field, if it has one.
fn with_field<T>(
    point: &Point,
    section: &Section,
    regions: &[Vec<Position>],
    action: fn(&[Vec<Position>], &Correlation, Generator) -> Result<T, FieldError>,
) -> Result<Option<T>, Error> {
    let Some(field) = &point.spec.field else { return Ok(None) };
    let done = field.correlation(section.slope.height()).and_then(|correlation| {
        action(regions, &correlation, field.generator()).map_err(|error| Problem::new(&[], error))
    });
    done.map(Some).map_err(|problem| point.error(problem.under(&["field"])))
}
