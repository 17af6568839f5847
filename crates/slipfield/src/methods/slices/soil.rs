//! A realisation's soil, along any line of a slice.

use slipfield_lem::{self as lem, Extremes, Strength, Support};
use slipfield_slope::geometry::between;
use slipfield_slope::{Point, Property, SoilModel, Water};
use slipfield_study::Material;

use super::places::Places;
use crate::realisation::Realisation;

/// Heads need not be linear up a column, so its wet part is found over so many pieces.
const PIECES: u32 = 8;

/// Of a slice's column, each from its bottom to its top.
pub fn pieces(
    water: &Water,
    &Support { ends: [bottom, top], .. }: &Support,
) -> impl ExactSizeIterator<Item = [Point; 2]> + use<> {
    let count = if water.heads.is_some() { PIECES } else { 1 };
    (0..count)
        .map(move |k| [k, k + 1].map(|end| between(bottom, top, f64::from(end) / f64::from(count))))
}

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

#[derive(Clone, Copy)]
pub struct SliceSoil<'a> {
    pub parts: &'a [Part],
    pub realisation: &'a Realisation,
    /// In place of the slope's own.
    pub water: Option<&'a Water>,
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
            greatest_unit_weight: model.unit_weight(extreme(f32::max)) + model.saturated_gain,
        }
    }

    fn water(&self) -> Option<&Water> {
        self.water
    }

    #[inline]
    fn weight_from(&self, water: &Water, column: &Support) -> f64 {
        let model = &self.parts[column.material].model;
        if model.saturated_gain == 0.0 {
            return 0.0;
        }
        let pieces = pieces(water, column);
        let count = pieces.len() as f64;
        pieces.map(|ends| model.weight_from(water, column.material, &ends)).sum::<f64>() / count
    }

    #[inline]
    fn cohesion_from(&self, water: &Water, base: &Support) -> f64 {
        self.parts[base.material].model.cohesion_from(
            water,
            base.material,
            between(base.ends[0], base.ends[1], 0.5),
        )
    }
}
