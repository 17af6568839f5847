//! A caller's soil, element by element, as realisations.

use slipfield_mesh::Mesh;
use slipfield_methods::{DrawnSoil, Gradient, Realisation};
use slipfield_notes::Error;
use slipfield_slope::{Property, StrengthModel};
use slipfield_study::{Case, Material, SlopeCase};

use super::values::Values;

/// Arrays of (realisations, elements). A property that is not given stays at its mean.
#[derive(Debug, Clone, Copy, Default)]
#[non_exhaustive]
pub struct Soils<'a> {
    /// The cohesion as it acts, and so with any rise with depth.
    pub cohesion: Option<Values<'a>>,
    /// The friction angle, in degrees.
    pub friction_angle: Option<Values<'a>>,
    /// The tangent of the friction angle, in place of the angle.
    pub tan_friction: Option<Values<'a>>,
    /// Total weight per unit volume.
    pub unit_weight: Option<Values<'a>>,
    /// It must be zero in a material that has no ru in the study.
    pub ru: Option<Values<'a>>,
    /// For a study with seepage, whose flow is then solved for each row.
    pub permeability: Option<Values<'a>>,
}

impl Soils<'_> {
    fn given(&self) -> Vec<(Property, Values<'_>)> {
        let all = [
            (Property::Cohesion, &self.cohesion),
            (Property::FrictionAngle, &self.friction_angle),
            (Property::TanFriction, &self.tan_friction),
            (Property::UnitWeight, &self.unit_weight),
            (Property::Ru, &self.ru),
            (Property::Permeability, &self.permeability),
        ];
        all.into_iter()
            .filter_map(|(property, values)| Some((property, values.as_ref()?.reborrowed())))
            .collect()
    }
}

/// Soils whose shapes are sound, with all that turns a row of them into a realisation.
pub struct GivenSoils<'a> {
    section: &'a SlopeCase,
    mesh: &'a Mesh,
    given: Vec<(Property, Values<'a>)>,
    /// With a list for every property that a gradient needs, at the means.
    blank: Realisation,
    /// Each material's.
    elements: Vec<Vec<usize>>,
    /// One, of the mean soil, if nothing is given.
    pub count: usize,
}

impl<'a> GivenSoils<'a> {
    pub fn new(
        soils: &'a Soils,
        case: &Case,
        section: &'a SlopeCase,
        mesh: &'a Mesh,
    ) -> Result<Self, Error> {
        if soils.friction_angle.is_some() && soils.tan_friction.is_some() {
            return Err(Error::bad_input("give friction_angle or tan_friction, not both"));
        }
        if soils.permeability.is_some() && case.seepage().is_none() {
            return Err(Error::bad_input("permeability acts only with slope.water.seepage"));
        }
        let given = soils.given();
        let count = given.first().map_or(1, |(_, values)| values.shape().0);
        for (property, values) in &given {
            values.check_width(property.key(), mesh.elements.len(), "element")?;
            if values.shape().0 != count {
                let name = property.key();
                let rows = values.shape().0;
                let first = given[0].0.key();
                return Err(Error::bad_input(format!(
                    "{name} has {rows} realisations, but {first} has {count}"
                )));
            }
        }
        let of_material = |number: usize| {
            (0..mesh.elements.len()).filter(|&k| mesh.materials[k] == number).collect()
        };
        let elements: Vec<Vec<usize>> = (0..section.materials.len()).map(of_material).collect();
        let mut blank =
            Realisation { model_factor: 1.0, is_mean: false, ..Realisation::mean(case) };
        for ((soil, material), own) in
            blank.materials.iter_mut().zip(&section.materials).zip(&elements)
        {
            let mean = |property: Property| match property {
                // Cohesion is held as it acts, and friction in one of its two measures.
                Property::CohesionGradient => vec![0.0],
                Property::FrictionAngle if soils.friction_angle.is_none() => vec![0.0],
                Property::TanFriction if soils.friction_angle.is_some() => vec![0.0; own.len()],
                _ => own
                    .iter()
                    .map(|&k| material.model.acting(property, mesh.centre(k)[1], |_| None))
                    .collect(),
            };
            // Without a permeability, the mean flow serves every row.
            let properties = Property::ORDINARY.iter().copied().filter(|&property| {
                property != Property::Permeability || soils.permeability.is_some()
            });
            *soil = DrawnSoil {
                properties: properties.clone().collect(),
                lists: properties.map(mean).collect(),
            };
            if soils.cohesion.is_some()
                && material.model.strength_model == StrengthModel::Consolidated
            {
                // A given cohesion takes the place of the one that follows the overburden.
                soil.properties.extend([Property::StrengthRatio, Property::MinimumStrength]);
                soil.lists.extend([vec![0.0], vec![0.0]]);
            }
        }
        Ok(Self { section, mesh, given, blank, elements, count })
    }

    pub fn check_values(&self) -> Result<(), Error> {
        let frictional: Vec<bool> = self.section.materials.iter().map(has_friction).collect();
        let takes_cohesion =
            |material: &Material| !material.is_fluid() && material.model.curve(|_| None).is_none();
        let takes_cohesion: Vec<bool> = self.section.materials.iter().map(takes_cohesion).collect();
        for &(property, values) in &self.given {
            let [least, most] = property.range().map(|end| end as f32);
            let is_friction = matches!(property, Property::FrictionAngle | Property::TanFriction);
            values.check_values(property.key(), |value, element| {
                let material = || &self.section.materials[self.mesh.materials[element]];
                if !(least..=most).contains(&value) {
                    Some(format!("it must be from {least:?} to {most:?}"))
                } else if value > 0.0 && is_friction && !frictional[self.mesh.materials[element]] {
                    Some(format!(
                        "\"{}\" has no friction; give it a typical friction_angle in the study",
                        material().name
                    ))
                } else if value > 0.0
                    && property == Property::Cohesion
                    && !takes_cohesion[self.mesh.materials[element]]
                {
                    Some(format!(
                        "\"{}\" has a curved envelope or no strength, and takes no cohesion",
                        material().name
                    ))
                } else if value > 0.0 && property == Property::Ru && !material().model.has_ru {
                    Some(format!(
                        "\"{}\" has no ru; give it a typical one in the study",
                        material().name
                    ))
                } else {
                    None
                }
            })?;
        }
        Ok(())
    }

    pub fn blank(&self) -> Realisation {
        self.blank.clone()
    }

    /// `scratch` is only reused.
    pub fn fill(&self, row: usize, scratch: &mut Vec<f32>, realisation: &mut Realisation) {
        for (property, values) in &self.given {
            values.read(row, scratch);
            for (soil, elements) in realisation.materials.iter_mut().zip(&self.elements) {
                let list = &mut soil.lists[*property as usize];
                list.iter_mut()
                    .zip(elements)
                    .for_each(|(value, &element)| *value = scratch[element]);
            }
        }
    }

    /// The properties that FS depends on in this study.
    pub fn differentiated(&self) -> Vec<Property> {
        let applies = |property: &Property| match property {
            Property::Cohesion | Property::UnitWeight => true,
            Property::FrictionAngle | Property::TanFriction => {
                self.section.materials.iter().any(has_friction)
            }
            Property::Ru => self.section.materials.iter().any(|material| material.model.has_ru),
            Property::Permeability => self.given.iter().any(|(given, _)| given == property),
            _ => false,
        };
        Property::ALL.into_iter().filter(applies).collect()
    }

    /// One property's part of the gradient of a row, in the order of the elements.
    pub fn by_element(&self, row: usize, gradient: &Gradient, property: Property) -> Vec<f32> {
        let mut realisation = self.blank();
        let mut by_element = vec![0.0; self.mesh.elements.len()];
        let is_angle = property == Property::FrictionAngle;
        if is_angle {
            self.fill(row, &mut Vec::new(), &mut realisation);
        }
        for (number, elements) in self.elements.iter().enumerate() {
            let model = &self.section.materials[number].model;
            let soil = &realisation.materials[number];
            let rates = &gradient.materials[number].lists
                [if is_angle { Property::TanFriction } else { property } as usize];
            for (place, (&element, rate)) in elements.iter().zip(rates).enumerate() {
                let drawn =
                    |property: Property| soil.list(property)?.get(place).copied().or(Some(0.0));
                let per_unit = if is_angle {
                    (1.0 + model.tan_friction(drawn).powi(2)).to_radians()
                } else {
                    1.0
                };
                by_element[element] = rate * per_unit;
            }
        }
        by_element
    }
}

/// The solver is set up for undrained soil where the study has no friction, and would not converge
/// with any there.
fn has_friction(material: &Material) -> bool {
    let is_friction =
        |property: &Property| matches!(property, Property::FrictionAngle | Property::TanFriction);
    material.model.tan_friction::<f64>(|_| None) > 0.0 || material.varying.iter().any(is_friction)
}
