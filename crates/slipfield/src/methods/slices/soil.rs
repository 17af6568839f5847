//! A realisation's soil, along any line of a slice.

use slipfield_lem::{self as lem, Extremes, Strength, Support};
use slipfield_slope::{Property, SoilModel};
use slipfield_study::Material;

use super::places::Places;
use crate::realisation::Realisation;

/// One material, ready for slicing.
pub struct Part {
    pub model: SoilModel,
    pub places: Places,
    /// Where friction is not random, its tangent, which is too dear to work out for every base.
    fixed_tan_friction: Option<f64>,
    /// The elevation of the slope's base.
    base: f64,
}

impl Part {
    pub fn new(material: &Material, places: Places, base: f64) -> Self {
        let varies = [Property::FrictionAngle, Property::TanFriction]
            .iter()
            .any(|property| material.varying.contains(property));
        let fixed_tan_friction = (!varies).then(|| material.model.tan_friction(|_| None));
        Self { model: material.model.clone(), places, fixed_tan_friction, base }
    }
}

pub struct SliceSoil<'a> {
    pub parts: &'a [Part],
    pub realisation: &'a Realisation,
}

impl SliceSoil<'_> {
    /// Each random property's average along a support.
    #[inline]
    pub fn drawn(&self, support: &Support) -> impl Fn(Property) -> Option<f64> + Copy {
        let soil = &self.realisation.materials[support.material];
        let places = &self.parts[support.material].places;
        move |property| places.average(soil.list(property)?, support, property)
    }
}

impl lem::Soil for SliceSoil<'_> {
    #[inline]
    fn strength(&self, base: &Support) -> Strength {
        let Part { model, fixed_tan_friction, .. } = &self.parts[base.material];
        let drawn = self.drawn(base);
        Strength {
            cohesion: model.cohesion((base.ends[0][1] + base.ends[1][1]) / 2.0, drawn),
            tan_friction: fixed_tan_friction.unwrap_or_else(|| model.tan_friction(drawn)),
            ru: model.ru(drawn),
            undrained: model.undrained,
        }
    }

    #[inline]
    fn unit_weight(&self, column: &Support) -> f64 {
        self.parts[column.material].model.unit_weight(self.drawn(column))
    }

    fn extremes(&self, material: usize) -> Extremes {
        let (model, soil) = (&self.parts[material].model, &self.realisation.materials[material]);
        let extreme = |pick: fn(f32, f32) -> f32| {
            move |property| soil.list(property)?.iter().copied().reduce(pick).map(f64::from)
        };
        let ends = [f64::INFINITY, self.parts[material].base];
        let [top, bottom] = ends.map(|elevation| model.cohesion(elevation, extreme(f32::min)));
        let drained = top.min(bottom);
        Extremes {
            least_cohesion: model
                .undrained
                .map_or(drained, |envelope| drained.min(envelope.intercept)),
            greatest_unit_weight: model.unit_weight(extreme(f32::max)),
        }
    }
}
