//! A realisation's soil, along any line of a slice.

use std::sync::Arc;

use slipfield_lem::{self as lem, Envelope, Extremes, Segment, Strength};
use slipfield_slope::geometry::between;
use slipfield_slope::{
    External, Point, Property, Slope, SoilModel, StrengthModel, Undrained, Water,
};
use slipfield_study::Material;

use super::places::FieldSupport;
use crate::realisation::Realisation;

/// Heads need not be linear up a column, so its wet part is found over so many pieces.
const PIECES: u32 = 8;

/// The pieces of a slice's column, each from its bottom to its top.
pub fn pieces(
    water: &Water,
    &Segment { ends: [bottom, top], .. }: &Segment,
) -> impl ExactSizeIterator<Item = [Point; 2]> + use<> {
    let count = if water.heads.is_some() { PIECES } else { 1 };
    (0..count)
        .map(move |k| [k, k + 1].map(|end| between(bottom, top, f64::from(end) / f64::from(count))))
}

/// One material, ready for slicing.
#[derive(Clone)]
pub struct SliceMaterial {
    pub model: SoilModel,
    pub places: FieldSupport,
    /// Where friction is not random, its tangent, which is too dear to work out for every base.
    fixed_tan_friction: Option<f64>,
    /// The envelope, where none of its properties is random.
    fixed_envelope: Option<Envelope>,
    /// The elevation of the slope's base.
    base: f64,
    /// Whether cohesion and friction are all its envelope.
    pub is_plain: bool,
}

impl SliceMaterial {
    pub fn new(material: &Material, places: FieldSupport, base: f64) -> Self {
        let varies = [Property::FrictionAngle, Property::TanFriction]
            .iter()
            .any(|property| material.varying.contains(property));
        let fixed_tan_friction = (!varies).then(|| material.model.tan_friction(|_| None));
        let mut model = material.model.clone();
        let is_lower = |&tan: &f64| fixed_tan_friction.is_none_or(|friction| tan < friction);
        model.tan_dilation = model.tan_dilation.filter(is_lower);
        let is_plain = model.strength_model == StrengthModel::MohrCoulomb
            && model.anisotropy_angle.or(model.tensile_strength).or(model.tan_dilation).is_none();
        let is_fixed =
            !material.varying.iter().any(|property| Property::OF_ENVELOPES.contains(property));
        let mut part =
            Self { model, places, fixed_tan_friction, base, is_plain, fixed_envelope: None };
        part.fixed_envelope = is_fixed.then(|| part.envelope(|_| None));
        part
    }

    /// Whether its dilation angle may be below its friction angle.
    pub fn dilates_less(&self) -> bool {
        self.model.tan_dilation.is_some()
    }

    /// A copy of the material with associated flow.
    pub fn associated(&self) -> Self {
        let mut part = self.clone();
        part.model.tan_dilation = None;
        part.fixed_envelope.iter_mut().for_each(|envelope| envelope.tan_dilation = None);
        part
    }

    pub fn envelope(&self, drawn: impl Fn(Property) -> Option<f64>) -> Envelope {
        self.fixed_envelope.unwrap_or_else(|| Envelope {
            curve: self.model.curve(&drawn),
            anisotropy: self.model.anisotropy(&drawn),
            tensile_strength: self.model.tensile_strength,
            tan_dilation: self.model.tan_dilation,
            is_consolidated: self.model.strength_model == StrengthModel::Consolidated,
        })
    }
}

#[derive(Clone)]
pub struct SliceSoil<'a> {
    pub parts: &'a [SliceMaterial],
    pub realisation: &'a Realisation,
    /// The realisation's water, if it is not the slope's own.
    pub water: Option<&'a Water>,
    /// The realisation's loads, shaking and supports, if they are not the slope's own.
    pub external: Option<Arc<External>>,
}

impl<'a> SliceSoil<'a> {
    pub fn new(parts: &'a [SliceMaterial], realisation: &'a Realisation, slope: &Slope) -> Self {
        Self {
            parts,
            realisation,
            water: realisation.water.as_deref(),
            external: realisation.external(slope),
        }
    }
    /// Each random property's average along a segment.
    #[inline]
    pub fn drawn(&self, segment: &Segment) -> impl Fn(Property) -> Option<f64> + Copy {
        let soil = &self.realisation.materials[segment.material];
        let places = &self.parts[segment.material].places;
        move |property| places.average(soil.list(property)?, segment, property)
    }
}

impl lem::Soil for SliceSoil<'_> {
    #[inline]
    fn strength(&self, base: &Segment) -> Strength {
        let SliceMaterial { model, fixed_tan_friction, .. } = &self.parts[base.material];
        let drawn = self.drawn(base);
        Strength {
            cohesion: model.cohesion((base.ends[0][1] + base.ends[1][1]) / 2.0, drawn),
            tan_friction: fixed_tan_friction.unwrap_or_else(|| model.tan_friction(drawn)),
            ru: model.ru(drawn),
            undrained: model.undrained,
        }
    }

    #[inline]
    fn unit_weight(&self, column: &Segment) -> f64 {
        self.parts[column.material].model.unit_weight(self.drawn(column))
    }

    fn extremes(&self, material: usize) -> Extremes {
        let model = &self.parts[material].model;
        let soil = &self.realisation.materials[material];
        let extreme = |pick: fn(f32, f32) -> f32| {
            move |property| soil.list(property)?.iter().copied().reduce(pick).map(f64::from)
        };
        let ends = [f64::INFINITY, self.parts[material].base];
        let [top, bottom] = ends.map(|elevation| model.cohesion(elevation, extreme(f32::min)));
        let at_no_stress = model.consolidated_strength(0.0, extreme(f32::min));
        let least_share = model.anisotropy(extreme(f32::min)).map_or(1.0, |own| own.ratio.min(1.0));
        // A cut-off halves the height to which a vertical face stands.
        let least_share = least_share * model.tensile_strength.map_or(1.0, |_| 0.5);
        let is_rigid = model.strength_model == StrengthModel::Rigid;
        let drained =
            if is_rigid { f64::INFINITY } else { (top.min(bottom) + at_no_stress) * least_share };
        // Davis's rule may weaken a soil by any amount.
        let drained = if model.tan_dilation.is_some() { 0.0 } else { drained };
        Extremes {
            least_cohesion: model
                .undrained
                .and_then(Undrained::envelope)
                .map_or(drained, |envelope| drained.min(envelope.intercept)),
            greatest_unit_weight: model.unit_weight(extreme(f32::max)) + model.saturated_gain,
        }
    }

    fn water(&self) -> Option<&Water> {
        self.water
    }

    fn external(&self) -> Option<&External> {
        self.external.as_deref()
    }

    #[inline]
    fn envelope(&self, base: &Segment) -> Option<Envelope> {
        let part = &self.parts[base.material];
        (!part.is_plain).then(|| part.envelope(self.drawn(base)))
    }

    fn consolidated_strength(&self, base: &Segment, overburden: f64) -> f64 {
        self.parts[base.material].model.consolidated_strength(overburden, self.drawn(base))
    }

    #[inline]
    fn saturated_weight_gain(&self, water: &Water, column: &Segment) -> f64 {
        let model = &self.parts[column.material].model;
        if model.saturated_gain == 0.0 {
            return 0.0;
        }
        let pieces = pieces(water, column);
        let count = pieces.len() as f64;
        pieces.map(|ends| model.saturated_weight_gain(water, column.material, &ends)).sum::<f64>()
            / count
    }

    #[inline]
    fn suction_cohesion(&self, water: &Water, base: &Segment) -> f64 {
        self.parts[base.material].model.suction_cohesion(
            water,
            base.material,
            between(base.ends[0], base.ends[1], 0.5),
        )
    }
}
