//! A realisation's soil, element by element.

use std::sync::Arc;

use slipfield_fem::{self as fem, Mesh, Soil};
use slipfield_slope::geometry::mean;
use slipfield_slope::{Point, Property, SoilModel, Water};
use slipfield_study::Material;

use crate::realisation::{DrawnSoil, Gradient, Realisation};

/// Which elements each material has.
pub struct ElementSoils {
    parts: Vec<Part>,
    /// The slope's own.
    water: Option<Water>,
    pub mean: Soil,
}

/// One material's elements.
struct Part {
    material: usize,
    model: SoilModel,
    elements: Vec<usize>,
    corners: Vec<[Point; 4]>,
    /// Of their centres.
    elevations: Vec<f64>,
}

impl ElementSoils {
    pub fn new(mesh: &Mesh, materials: &[Material], water: Option<&Water>) -> Self {
        let part = |(number, material): (usize, &Material)| {
            let elements: Vec<usize> =
                (0..mesh.elements.len()).filter(|&k| mesh.materials[k] == number).collect();
            let elevations = elements.iter().map(|&element| mesh.centre(element)[1]).collect();
            let corners = elements.iter().map(|&element| mesh.corners(element)).collect();
            Part { material: number, model: material.model.clone(), elements, corners, elevations }
        };
        let parts: Vec<Part> = materials.iter().enumerate().map(part).collect();
        let blank = vec![0.0; mesh.elements.len()];
        let has_ru = parts.iter().any(|part| part.model.has_ru);
        let ru = if has_ru { vec![f32::NAN; blank.len()] } else { Vec::new() };
        let mut mean = Soil {
            cohesion: blank.clone(),
            tan_friction: blank.clone(),
            unit_weight: blank,
            ru,
            water: None,
            face: 0,
        };
        parts
            .iter()
            .for_each(|part| part.write(&mut mean, &DrawnSoil::default(), &Property::ALL, water));
        Self { parts, water: water.cloned(), mean }
    }

    pub fn elements_of(&self, material: usize) -> &[usize] {
        &self.parts[material].elements
    }

    /// Overwrites what is random in a soil that began as the mean.
    pub fn fill(&self, realisation: &Realisation, soil: &mut Soil) {
        soil.water = realisation.water.as_ref().map(Arc::clone);
        let water = realisation.water.as_deref().or(self.water.as_ref());
        for (part, drawn) in self.parts.iter().zip(&realisation.materials) {
            part.write(soil, drawn, &drawn.properties, water);
        }
    }

    /// The chain rule through [`Self::fill`].
    pub fn pull_back(&self, realisation: &Realisation, by_element: &fem::Gradient) -> Gradient {
        let mut gradient = Gradient::zero(realisation);
        let materials = self.parts.iter().zip(&realisation.materials).zip(&mut gradient.materials);
        for ((part, drawn), rates) in materials {
            let lists = Lists::new(drawn);
            let own = drawn.properties.iter().zip(&mut rates.lists);
            for (&property, rates) in
                own.filter(|(property, _)| **property != Property::Permeability)
            {
                for (place, (&element, &elevation)) in
                    part.elements.iter().zip(&part.elevations).enumerate()
                {
                    let values = |property| lists.at(place)(property).map(f64::from);
                    let (acting, rate) = part.model.acts_through(property, elevation, values);
                    let place = place.min(rates.len() - 1);
                    let by_acting = match acting {
                        Property::TanFriction => &by_element.tan_friction,
                        Property::UnitWeight => &by_element.unit_weight,
                        Property::Ru => &by_element.ru,
                        _ => &by_element.cohesion,
                    };
                    rates[place] += rate as f32 * by_acting[element];
                }
            }
        }
        gradient
    }

    /// The derivatives by the head at each element's centre, through weight and suction.
    pub fn by_head(&self, water: &Water, by_element: &fem::Gradient) -> Vec<(Point, f64)> {
        let cells = self.cells().filter(|_| water.heads.is_some());
        let rate = |(Part { material, model, .. }, k, corners): (&Part, usize, &[Point; 4])| {
            let strength = model.strength_per_head(water, *material, mean(corners), 0.0);
            let weight = model.weight_per_head(water, *material, corners);
            (
                mean(corners),
                strength * f64::from(by_element.cohesion[k])
                    + weight * f64::from(by_element.unit_weight[k]),
            )
        };
        cells.map(rate).filter(|&(_, rate)| rate != 0.0).collect()
    }

    /// To first order, what the second water adds to FS in place of the first, through weight and suction.
    pub fn change_with_water(
        &self,
        [before, after]: [&Water; 2],
        by_element: &fem::Gradient,
    ) -> f64 {
        let worth = |water: &Water| -> f64 {
            let of_cell =
                |(Part { material, model, .. }, k, corners): (&Part, usize, &[Point; 4])| {
                    model.cohesion_from(water, *material, mean(corners))
                        * f64::from(by_element.cohesion[k])
                        + model.weight_from(water, *material, corners)
                            * f64::from(by_element.unit_weight[k])
                };
            self.cells().map(of_cell).sum()
        };
        worth(after) - worth(before)
    }

    /// Each element, with its part and its corners.
    fn cells(&self) -> impl Iterator<Item = (&Part, usize, &[Point; 4])> {
        self.parts.iter().flat_map(|part| {
            part.elements.iter().zip(&part.corners).map(move |(&k, corners)| (part, k, corners))
        })
    }

    /// A value for each element, from its material, its elevation and what was drawn for it.
    pub fn by_element(
        &self,
        realisation: &Realisation,
        value: impl Fn(&SoilModel, f64, &dyn Fn(Property) -> Option<f32>) -> f32,
    ) -> Vec<f32> {
        let mut values = vec![0.0; self.mean.cohesion.len()];
        for (part, drawn) in self.parts.iter().zip(&realisation.materials) {
            let lists = Lists::new(drawn);
            part.scatter(&mut values, |k| value(&part.model, part.elevations[k], &lists.at(k)));
        }
        values
    }
}

impl Part {
    /// Writes whatever depends on the `changed` properties, or on the water.
    fn write(
        &self,
        soil: &mut Soil,
        drawn: &DrawnSoil,
        changed: &[Property],
        water: Option<&Water>,
    ) {
        let (model, lists) = (&self.model, Lists::new(drawn));
        let is_due =
            |properties: &[Property]| properties.iter().any(|property| changed.contains(property));
        if let Some(water) = water.filter(|_| model.suction.is_some()) {
            let gain =
                |k: usize| model.cohesion_from(water, self.material, mean(&self.corners[k])) as f32;
            self.scatter(&mut soil.cohesion, |k| {
                model.cohesion(self.elevations[k], lists.at(k)) + gain(k)
            });
        } else if is_due(&[Property::Cohesion, Property::CohesionGradient]) {
            self.scatter(&mut soil.cohesion, |k| model.cohesion(self.elevations[k], lists.at(k)));
        }
        if is_due(&[Property::FrictionAngle, Property::TanFriction]) {
            self.scatter(&mut soil.tan_friction, |k| model.tan_friction(lists.at(k)));
        }
        if let Some(water) = water.filter(|_| model.saturated_gain > 0.0) {
            let gain = |k: usize| model.weight_from(water, self.material, &self.corners[k]) as f32;
            self.scatter(&mut soil.unit_weight, |k| model.unit_weight(lists.at(k)) + gain(k));
        } else if is_due(&[Property::UnitWeight]) {
            self.scatter(&mut soil.unit_weight, |k| model.unit_weight(lists.at(k)));
        }
        if is_due(&[Property::Ru]) && model.has_ru {
            self.scatter(&mut soil.ru, |k| model.ru(lists.at(k)).unwrap_or(f32::NAN));
        }
    }

    /// `value` takes an element's place among this material's.
    #[inline]
    fn scatter(&self, by_element: &mut [f32], value: impl Fn(usize) -> f32) {
        for (place, &element) in self.elements.iter().enumerate() {
            by_element[element] = value(place);
        }
    }
}

/// A material's drawn values by property, looked up once for all its elements. What is not random is empty.
struct Lists<'a>([&'a [f32]; Property::ALL.len()]);

impl<'a> Lists<'a> {
    fn new(drawn: &'a DrawnSoil) -> Self {
        Self(Property::ALL.map(|property| drawn.list(property).unwrap_or_default()))
    }

    /// Without a field, a list has one value for all the elements.
    #[inline]
    fn at(&self, place: usize) -> impl Fn(Property) -> Option<f32> {
        move |property| {
            let list = self.0[property as usize];
            list.get(place).or(list.first()).copied()
        }
    }
}
