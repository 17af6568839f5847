//! The gradient of FS by slices. FS is least on the critical surface, so to first order that surface
//! need not move, and the soil is nudged on it, one slice at a time.

use slipfield_lem::{Analysis, Extremes, FixedSurface, Soil, Solution, Strength, Support};
use slipfield_slope::geometry::between;
use slipfield_slope::{Property, Water};
use slipfield_study::SlopeCase;

use super::soil::{SliceSoil, pieces};
use crate::realisation::Gradient;

/// Of tan(phi), of ru, and of the others as a share of their typical size. FS is found to 1e-7, and
/// one slice carries a few hundredths of it.
const STEP: f64 = 0.005;

/// None if the surface has no balance with some nudge.
pub fn on_surface(
    section: &SlopeCase,
    analysis: &Analysis,
    solution: &Solution,
    soil: &SliceSoil,
) -> Option<Gradient> {
    let surface = FixedSurface::new(analysis, solution).ok()?;
    let supports = surface.supports();
    let unit_weight = analysis.settings().typical_unit_weight;
    let mut gradient = Gradient::zero(soil.realisation);
    let bases = supports.bases.iter().map(|base| (base, false));
    for (support, is_column) in bases.chain(supports.columns.iter().map(|column| (column, true))) {
        let (part, rates) =
            (&soil.parts[support.material], &mut gradient.materials[support.material]);
        let elevation = (support.ends[0][1] + support.ends[1][1]) / 2.0;
        let by_acting = |acting: Property| {
            let step = STEP
                * match acting {
                    Property::Cohesion => unit_weight * solution.slip.depth,
                    Property::UnitWeight => unit_weight,
                    _ => 1.0,
                };
            // No property may be nudged below zero.
            let down = step.min(part.model.acting(acting, elevation, soil.drawn(support)));
            let fs = |by: f64| surface.fs(&Nudged { soil, support, property: acting, by }).ok();
            Some((fs(step)? - fs(-down)?, step + down))
        };
        let is_read_here = |property: Property| {
            property != Property::Permeability && (property == Property::UnitWeight) == is_column
        };
        for (&property, list) in rates.properties.iter().zip(&mut rates.lists) {
            if is_read_here(property) && soil.drawn(support)(property).is_some() {
                let (acting, rate) =
                    part.model.acts_through(property, elevation, soil.drawn(support));
                let (change, step) = by_acting(acting)?;
                part.places.spread(list, support, property, rate * change / step);
            }
        }
        let Some(water) = soil.water.filter(|water| water.heads.is_some()) else { continue };
        // Pore pressure takes as much strength away as its friction is worth.
        let (acting, per_head): (_, Vec<_>) = if is_column {
            let count = pieces(water, support).len() as f64;
            let of_piece = |ends: [_; 2]| {
                (
                    between(ends[0], ends[1], 0.5),
                    part.model.weight_per_head(water, support.material, &ends) / count,
                )
            };
            (Property::UnitWeight, pieces(water, support).map(of_piece).collect())
        } else {
            let middle = between(support.ends[0], support.ends[1], 0.5);
            (
                Property::Cohesion,
                vec![(
                    middle,
                    part.model.strength_per_head(
                        water,
                        support.material,
                        middle,
                        soil.strength(support).tan_friction,
                    ),
                )],
            )
        };
        if per_head.iter().any(|&(_, rate)| rate != 0.0) {
            let (change, step) = by_acting(acting)?;
            gradient
                .water
                .heads
                .extend(per_head.into_iter().map(|(point, rate)| (point, rate * change / step)));
        }
    }
    let (nudged, step) = soil.realisation.nudged_waters(section);
    let fs = |water: &Water| surface.fs(&SliceSoil { water: Some(water), ..*soil }).ok();
    gradient.water.levels = nudged
        .iter()
        .map(|[lower, higher]| Some((fs(higher)? - fs(lower)?) / step))
        .collect::<Option<_>>()?;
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

    fn water(&self) -> Option<&Water> {
        self.soil.water()
    }

    fn weight_from(&self, water: &Water, column: &Support) -> f64 {
        self.soil.weight_from(water, column)
    }

    fn cohesion_from(&self, water: &Water, base: &Support) -> f64 {
        self.soil.cohesion_from(water, base)
    }
}
