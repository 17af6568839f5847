//! The gradient of FS by slices. FS is least on the critical surface, so to first order that surface
//! need not move, and the soil is nudged on it, one slice at a time.

use slipfield_lem::{Analysis, Extremes, FixedSurface, Soil, Solution, Strength, Support};
use slipfield_slope::Property;

use super::soil::SliceSoil;
use crate::realisation::Gradient;

/// Of tan(phi), of ru, and of the others as a share of their typical size. FS is found to 1e-7, and
/// one slice carries a few hundredths of it.
const STEP: f64 = 0.005;

/// None if the surface has no balance with some nudge.
pub fn on_surface(analysis: &Analysis, solution: &Solution, soil: &SliceSoil) -> Option<Gradient> {
    let surface = FixedSurface::new(analysis, solution).ok()?;
    let supports = surface.supports();
    let unit_weight = analysis.settings().typical_unit_weight;
    let mut gradient = Gradient::zero(soil.realisation);
    let bases = supports.bases.iter().map(|base| (base, false));
    for (support, is_column) in bases.chain(supports.columns.iter().map(|column| (column, true))) {
        let (part, rates) =
            (&soil.parts[support.material], &mut gradient.materials[support.material]);
        let elevation = (support.ends[0][1] + support.ends[1][1]) / 2.0;
        let own = rates.properties.iter().zip(&mut rates.lists);
        for (&property, list) in
            own.filter(|(property, _)| (**property == Property::UnitWeight) == is_column)
        {
            if soil.drawn(support)(property).is_none() {
                continue;
            }
            let (acting, rate) = part.model.acts_through(property, elevation, soil.drawn(support));
            let step = STEP
                * match acting {
                    Property::Cohesion => unit_weight * solution.slip.depth,
                    Property::UnitWeight => unit_weight,
                    _ => 1.0,
                };
            // No property may be nudged below zero.
            let down = step.min(part.model.acting(acting, elevation, soil.drawn(support)));
            let fs = |by: f64| surface.fs(&Nudged { soil, support, property: acting, by }).ok();
            part.places.spread(
                list,
                support,
                property,
                rate * (fs(step)? - fs(-down)?) / (step + down),
            );
        }
    }
    Some(gradient)
}

/// A soil with one property changed along one line.
struct Nudged<'a> {
    soil: &'a SliceSoil<'a>,
    support: &'a Support,
    property: Property,
    by: f64,
}

impl Nudged<'_> {
    fn change(&self, support: &Support, property: Property) -> f64 {
        if property == self.property && support == self.support { self.by } else { 0.0 }
    }
}

impl Soil for Nudged<'_> {
    fn strength(&self, base: &Support) -> Strength {
        let Strength { cohesion, tan_friction, ru, undrained } = self.soil.strength(base);
        Strength {
            cohesion: cohesion + self.change(base, Property::Cohesion),
            tan_friction: tan_friction + self.change(base, Property::TanFriction),
            ru: ru.map(|ru| ru + self.change(base, Property::Ru)),
            undrained,
        }
    }

    fn unit_weight(&self, column: &Support) -> f64 {
        self.soil.unit_weight(column) + self.change(column, Property::UnitWeight)
    }

    fn extremes(&self, material: usize) -> Extremes {
        self.soil.extremes(material)
    }
}
