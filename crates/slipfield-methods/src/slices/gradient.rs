//! The gradient of FS by slices. FS is least on the critical surface, so to first order that surface
//! need not move, and the soil is nudged on it, one slice at a time.

use slipfield_lem::{
    Analysis, Envelope, Extremes, FixedSurface, Segment, Soil, Solution, Strength,
};
use slipfield_slope::geometry::between;
use slipfield_slope::{External, Property, Water};
use slipfield_study::SlopeCase;

use super::soil::{SliceSoil, pieces};
use crate::realisation::Gradient;

/// The step in tan(phi), in ru, and in the others as a share of their typical size. FS is found to 1e-7, and
/// one slice carries a few hundredths of it.
const STEP: f64 = 0.005;

/// The gradient of a solution's FS; none if its surface has no balance with some nudge.
pub fn on_surface(
    section: &SlopeCase,
    analysis: &Analysis,
    solution: &Solution,
    soil: &SliceSoil,
) -> Option<Gradient> {
    let surface = FixedSurface::new(analysis, solution).ok()?;
    let segments = surface.segments();
    let unit_weight = analysis.settings().typical_unit_weight;
    let mut gradient = Gradient::zero(soil.realisation);
    let (along_supports, over_supports) = surface.segments_of_supports();
    let bases = segments.bases.iter().chain(&along_supports).map(|base| (base, false));
    let columns = segments.columns.iter().chain(&over_supports).map(|column| (column, true));
    let stress = unit_weight * solution.slip.depth;
    for (segment, is_column) in bases.chain(columns) {
        let part = &soil.parts[segment.material];
        let rates = &mut gradient.materials[segment.material];
        let elevation = (segment.ends[0][1] + segment.ends[1][1]) / 2.0;
        let rate_of = |property: Option<Property>, [down, up]: [f64; 2]| {
            let fs = |by: f64| surface.fs(&Nudged { soil, segment, property, by }).ok();
            Some((fs(up)? - fs(-down)?) / (up + down))
        };
        let by_acting = |acting: Property| {
            let value = part.model.acting(acting, elevation, soil.drawn(segment));
            let step = STEP
                * match acting {
                    Property::Cohesion
                    | Property::PowerOffset
                    | Property::Pop
                    | Property::MinimumStrength => stress,
                    Property::UnitWeight => unit_weight,
                    Property::TanFriction
                    | Property::Ru
                    | Property::Disturbance
                    | Property::OcrExponent => 1.0,
                    _ => value.max(STEP),
                };
            // No property may be nudged below its least.
            rate_of(Some(acting), [step.min(value - acting.range()[0]).max(0.0), step])
        };
        let is_read_here = |property: Property| {
            property != Property::Permeability && (property == Property::UnitWeight) == is_column
        };
        for (&property, list) in rates.properties.iter().zip(&mut rates.lists) {
            if is_read_here(property) && soil.drawn(segment)(property).is_some() {
                let (acting, rate) =
                    part.model.acts_through(property, elevation, soil.drawn(segment));
                part.places.spread(list, segment, property, rate * by_acting(acting)?);
            }
        }
        let Some(water) = soil.water.filter(|water| water.heads.is_some()) else { continue };
        let model = &part.model;
        let middle = between(segment.ends[0], segment.ends[1], 0.5);
        let (acting, per_head): (_, Vec<_>) = if is_column {
            let count = pieces(water, segment).len() as f64;
            let of_piece = |ends: [_; 2]| {
                (
                    between(ends[0], ends[1], 0.5),
                    model.weight_per_head(water, segment.material, &ends) / count,
                )
            };
            (Some(Property::UnitWeight), pieces(water, segment).map(of_piece).collect())
        } else if water.pressure_head(segment.material, middle) > 0.0 {
            let is_felt = !model.has_ru && water.follows_heads(segment.material);
            (None, vec![(middle, f64::from(is_felt) * water.unit_weight)])
        } else {
            (
                Some(Property::Cohesion),
                vec![(middle, model.strength_per_head(water, segment.material, middle))],
            )
        };
        if per_head.iter().any(|&(_, rate)| rate != 0.0) {
            let by_acting = acting.map_or_else(|| rate_of(None, [STEP * stress; 2]), by_acting)?;
            gradient
                .water
                .heads
                .extend(per_head.into_iter().map(|(point, rate)| (point, rate * by_acting)));
        }
    }
    for (place, rate) in gradient.factors.iter_mut().enumerate() {
        let (nudged, step) = soil.realisation.nudged_externals(&section.slope, place);
        let [lower, higher] = nudged.map(|external| {
            surface.fs(&SliceSoil { external: Some(external), ..soil.clone() }).ok()
        });
        *rate = (higher? - lower?) / step;
    }
    let (nudged, step) = soil.realisation.nudged_waters(section);
    let fs = |water: &Water| surface.fs(&SliceSoil { water: Some(water), ..soil.clone() }).ok();
    gradient.water.levels = nudged
        .iter()
        .map(|[lower, higher]| Some((fs(higher)? - fs(lower)?) / step))
        .collect::<Option<_>>()?;
    Some(gradient)
}

/// A soil with one property changed along one line.
struct Nudged<'a> {
    soil: &'a SliceSoil<'a>,
    segment: &'a Segment,
    /// None stands for the pore pressure.
    property: Option<Property>,
    by: f64,
}

impl Nudged<'_> {
    fn change(&self, segment: &Segment, property: Property) -> f64 {
        if Some(property) == self.property && segment == self.segment { self.by } else { 0.0 }
    }

    fn drawn(&self, base: &Segment) -> impl Fn(Property) -> Option<f64> {
        move |property| Some(self.soil.drawn(base)(property)? + self.change(base, property))
    }
}

impl Soil for Nudged<'_> {
    fn strength(&self, base: &Segment) -> Strength {
        let Strength { cohesion, tan_friction, ru, undrained } = self.soil.strength(base);
        Strength {
            cohesion: cohesion + self.change(base, Property::Cohesion),
            tan_friction: tan_friction + self.change(base, Property::TanFriction),
            ru: ru.map(|ru| ru + self.change(base, Property::Ru)),
            undrained,
        }
    }

    fn unit_weight(&self, column: &Segment) -> f64 {
        self.soil.unit_weight(column) + self.change(column, Property::UnitWeight)
    }

    fn extremes(&self, material: usize) -> Extremes {
        self.soil.extremes(material)
    }

    fn water(&self) -> Option<&Water> {
        self.soil.water()
    }

    fn external(&self) -> Option<&External> {
        self.soil.external()
    }

    fn envelope(&self, base: &Segment) -> Option<Envelope> {
        let part = &self.soil.parts[base.material];
        (!part.is_plain).then(|| part.envelope(self.drawn(base)))
    }

    fn consolidated_strength(&self, base: &Segment, overburden: f64) -> f64 {
        self.soil.parts[base.material].model.consolidated_strength(overburden, self.drawn(base))
    }

    fn extra_pore_pressure(&self, base: &Segment) -> f64 {
        if self.property.is_none() && base == self.segment { self.by } else { 0.0 }
    }

    fn saturated_weight_gain(&self, water: &Water, column: &Segment) -> f64 {
        self.soil.saturated_weight_gain(water, column)
    }

    fn suction_cohesion(&self, water: &Water, base: &Segment) -> f64 {
        self.soil.suction_cohesion(water, base)
    }
}
