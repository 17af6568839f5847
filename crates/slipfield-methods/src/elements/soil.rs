//! A realisation's soil, element by element.

use std::sync::Arc;

use slipfield_fem::{self as fem, Soil, VerticalStress};
use slipfield_mesh::{Mesh, Station};
use slipfield_slope::geometry::mean;
use slipfield_slope::{Point, Property, Slope, SoilModel, StrengthModel, Water};
use slipfield_study::{Material, SlopeCase};

use crate::realisation::{DrawnSoil, Gradient, Realisation};

/// The step of a finite difference, as a share of a value.
const STEP: f64 = 1e-5;

/// Which elements each material has.
pub struct ElementSoils {
    parts: Vec<MaterialElements>,
    slope: Slope,
    pub mean: Soil,
}

/// One material's elements.
struct MaterialElements {
    material: usize,
    model: SoilModel,
    elements: Vec<usize>,
    corners: Vec<[Point; 4]>,
    /// The elevation of each element's centre.
    elevations: Vec<f64>,
    /// At those centres, if its strength follows the overburden.
    stress: VerticalStress,
}

impl ElementSoils {
    pub fn new(mesh: &Mesh, SlopeCase { slope, materials, .. }: &SlopeCase) -> Self {
        let part = |(number, material): (usize, &Material)| {
            let elements: Vec<usize> =
                (0..mesh.elements.len()).filter(|&k| mesh.materials[k] == number).collect();
            let elevations = elements.iter().map(|&element| mesh.centre(element)[1]).collect();
            let corners = elements.iter().map(|&element| mesh.corners(element)).collect();
            let gauged = elements
                .iter()
                .filter(|_| material.model.strength_model == StrengthModel::Consolidated);
            let centres: Vec<Station> =
                gauged.map(|&element| Station { point: mesh.centre(element), element }).collect();
            let stress = VerticalStress::new(slope, mesh, &centres);
            MaterialElements {
                material: number,
                model: material.model.clone(),
                elements,
                corners,
                elevations,
                stress,
            }
        };
        let parts: Vec<MaterialElements> = materials.iter().enumerate().map(part).collect();
        let blank = vec![0.0; mesh.elements.len()];
        let has_ru = parts.iter().any(|part| part.model.has_ru);
        let ru = if has_ru { vec![f32::NAN; blank.len()] } else { Vec::new() };
        let envelope =
            vec![
                [1.0; 3];
                if parts.iter().any(MaterialElements::has_envelope) { blank.len() } else { 0 }
            ];
        let mut mean = Soil {
            cohesion: blank.clone(),
            tan_friction: blank.clone(),
            unit_weight: blank,
            ru,
            envelope,
            ..Soil::default()
        };
        let nothing = DrawnSoil::default();
        let water = slope.conditions.water.as_ref();
        parts.iter().for_each(|part| part.write(&mut mean, &nothing, &Property::ALL, water));
        parts.iter().for_each(|part| part.consolidate(slope, &mut mean, &nothing));
        Self { parts, slope: slope.clone(), mean }
    }

    pub fn elements_of(&self, material: usize) -> &[usize] {
        &self.parts[material].elements
    }

    /// Overwrites what is random in a soil that began as the mean.
    pub fn fill(&self, realisation: &Realisation, soil: &mut Soil) {
        soil.water = realisation.water.as_ref().map(Arc::clone);
        soil.external = realisation.external(&self.slope);
        self.refill(realisation, soil);
    }

    /// Overwrites what is random in a soil, keeping the water and the external forces that it has.
    pub fn refill(&self, realisation: &Realisation, soil: &mut Soil) {
        let own_water = soil.water.clone();
        let water = own_water.as_deref().or(self.slope.conditions.water.as_ref());
        let parts = || self.parts.iter().zip(&realisation.materials);
        parts().for_each(|(part, drawn)| part.write(soil, drawn, &drawn.properties, water));
        parts().for_each(|(part, drawn)| part.consolidate(&self.slope, soil, drawn));
    }

    /// Adds to the rates by each element's values what acts through the overburden of other elements.
    pub fn through_overburden(
        &self,
        realisation: &Realisation,
        soil: &Soil,
        by_element: &mut fem::Gradient,
    ) {
        for (part, drawn) in
            self.parts.iter().zip(&realisation.materials).filter(|(part, _)| part.is_consolidated())
        {
            let lists = Lists::new(drawn);
            for (place, &element) in part.elements.iter().enumerate() {
                let stress = part.overburden(&self.slope, soil, place);
                let step = STEP * stress.abs().max(f64::MIN_POSITIVE);
                let strength =
                    |stress| part.model.consolidated_strength(stress, lists.exact(place));
                let rate = (strength(stress + step) - strength(stress)) / step
                    * f64::from(by_element.cohesion[element]);
                part.stress.pull_back(place, soil, rate, by_element);
            }
        }
    }

    /// The rest of the chain rule through [`Self::fill`], which gave this `soil`.
    pub fn pull_back(
        &self,
        realisation: &Realisation,
        soil: &Soil,
        by_element: &fem::Gradient,
    ) -> Gradient {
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
                    let (acting, rate) =
                        part.model.acts_through(property, elevation, lists.exact(place));
                    let by_acting = match acting {
                        Property::TanFriction => by_element.tan_friction[element],
                        Property::UnitWeight => by_element.unit_weight[element],
                        Property::Ru => by_element.ru[element],
                        Property::Cohesion if part.model.curve(|_| None).is_some() => 0.0,
                        Property::Cohesion => by_element.cohesion[element],
                        _ => {
                            let stress = part.overburden(&self.slope, soil, place);
                            let [by_cohesion, by_envelope @ ..] =
                                part.rates_of_envelope(property, stress, lists.exact(place));
                            let rates = by_element
                                .envelope
                                .get(element)
                                .into_iter()
                                .flatten()
                                .zip(by_envelope);
                            by_cohesion * by_element.cohesion[element]
                                + rates.map(|(a, b)| a * b).sum::<f32>()
                        }
                    };
                    let place = place.min(rates.len() - 1);
                    rates[place] += rate as f32 * by_acting;
                }
            }
        }
        gradient
    }

    /// The derivatives by the head at each element's centre, through weight and suction.
    pub fn by_head(&self, water: &Water, by_element: &fem::Gradient) -> Vec<(Point, f64)> {
        let cells = self.cells().filter(|_| water.heads.is_some());
        let rate = |(MaterialElements { material, model, .. }, k, corners): (
            &MaterialElements,
            usize,
            &[Point; 4],
        )| {
            let strength = model.strength_per_head(water, *material, mean(corners));
            let weight = model.weight_per_head(water, *material, corners);
            (
                mean(corners),
                strength * f64::from(by_element.cohesion[k])
                    + weight * f64::from(by_element.unit_weight[k]),
            )
        };
        cells.map(rate).filter(|&(_, rate)| rate != 0.0).collect()
    }

    /// Gives each element whose strength follows the overburden that cohesion.
    pub fn add_consolidation(&self, realisation: &Realisation, cohesion: &mut [f32]) {
        let mut soil = self.mean.clone();
        self.fill(realisation, &mut soil);
        for part in self.parts.iter().filter(|part| part.is_consolidated()) {
            part.scatter(cohesion, |place| soil.cohesion[part.elements[place]]);
        }
    }

    /// Each element, with its part and its corners.
    fn cells(&self) -> impl Iterator<Item = (&MaterialElements, usize, &[Point; 4])> {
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

impl MaterialElements {
    fn has_envelope(&self) -> bool {
        matches!(self.model.strength_model, StrengthModel::Curved(_))
            || self.model.anisotropy_angle.is_some()
    }

    fn is_consolidated(&self) -> bool {
        self.model.strength_model == StrengthModel::Consolidated
    }

    /// The effective overburden that its strength follows; zero if it follows none.
    fn overburden(&self, slope: &Slope, soil: &Soil, place: usize) -> f64 {
        if !self.is_consolidated() {
            return 0.0;
        }
        let external = soil.external.as_deref().unwrap_or(&slope.conditions.external);
        self.stress.at(place, soil) + external.consolidated_surcharge(mean(&self.corners[place])[0])
    }

    /// Sets the strength that follows the overburden. All the weights must be in the soil already.
    fn consolidate(&self, slope: &Slope, soil: &mut Soil, drawn: &DrawnSoil) {
        if !self.is_consolidated() {
            return;
        }
        let lists = Lists::new(drawn);
        for (place, &element) in self.elements.iter().enumerate() {
            let gained = self
                .model
                .consolidated_strength(self.overburden(slope, soil, place), lists.exact(place));
            soil.cohesion[element] =
                gained as f32 + self.model.cohesion(self.elevations[place], lists.at(place));
        }
    }

    /// The envelope's three constants, as [`Soil::envelope`] holds them.
    fn envelope(&self, drawn: impl Fn(Property) -> Option<f64>) -> [f64; 3] {
        let of_anisotropy =
            || [self.model.anisotropy(&drawn).map_or(1.0, |own| own.ratio), 1.0, 1.0];
        self.model
            .curve(&drawn)
            .map_or_else(of_anisotropy, |curve| [curve.scale, curve.exponent, curve.offset])
    }

    /// How fast the cohesion, and then that, rise with a property of the envelope.
    fn rates_of_envelope(
        &self,
        property: Property,
        stress: f64,
        drawn: impl Fn(Property) -> Option<f64>,
    ) -> [f32; 4] {
        let step = STEP * drawn(property).unwrap_or(0.0).abs().max(STEP);
        let [before, after] = [0.0, step].map(|by| {
            let nudged = |other| Some(drawn(other)? + if other == property { by } else { 0.0 });
            let [first, second, third] = self.envelope(nudged);
            [self.model.consolidated_strength(stress, nudged), first, second, third]
        });
        std::array::from_fn(|k| ((after[k] - before[k]) / step) as f32)
    }

    /// Writes whatever depends on the `changed` properties, or on the water.
    fn write(
        &self,
        soil: &mut Soil,
        drawn: &DrawnSoil,
        changed: &[Property],
        water: Option<&Water>,
    ) {
        let model = &self.model;
        let lists = Lists::new(drawn);
        let is_due =
            |properties: &[Property]| properties.iter().any(|property| changed.contains(property));
        if let Some(water) = water.filter(|_| model.suction.is_some()) {
            let gain = |k: usize| {
                model.suction_cohesion(water, self.material, mean(&self.corners[k])) as f32
            };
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
            let gain = |k: usize| {
                model.saturated_weight_gain(water, self.material, &self.corners[k]) as f32
            };
            self.scatter(&mut soil.unit_weight, |k| model.unit_weight(lists.at(k)) + gain(k));
        } else if is_due(&[Property::UnitWeight]) {
            self.scatter(&mut soil.unit_weight, |k| model.unit_weight(lists.at(k)));
        }
        if is_due(Property::OF_ENVELOPES) && self.has_envelope() {
            self.scatter(&mut soil.envelope, |k| {
                self.envelope(lists.exact(k)).map(|value| value as f32)
            });
        }
        if is_due(&[Property::Ru]) && model.has_ru {
            self.scatter(&mut soil.ru, |k| model.ru(lists.at(k)).unwrap_or(f32::NAN));
        }
    }

    /// `value` takes an element's place among this material's.
    #[inline]
    fn scatter<T>(&self, by_element: &mut [T], value: impl Fn(usize) -> T) {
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

    /// [`Self::at`], in double precision.
    #[inline]
    fn exact(&self, place: usize) -> impl Fn(Property) -> Option<f64> {
        move |property| self.at(place)(property).map(f64::from)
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
