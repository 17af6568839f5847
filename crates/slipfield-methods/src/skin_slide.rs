//! Tells a skin slide, whose depth is set by the method and not by the soil.

use slipfield_slope::Property;
use slipfield_study::{Material, SlopeCase};

/// A skin slide lies nearly all in soil with no cohesion, and is shallower than this share of the
/// slope's height, or than so many elements.
const SKIN_DEPTH: f64 = 0.1;
const SKIN_ELEMENTS: f64 = 3.0;
const NEARLY_ALL: f64 = 0.9;
/// Cohesion under this share of the weight of the slope's height counts as none.
const NO_COHESION: f64 = 1e-3;

/// What makes a slide a skin slide.
#[derive(Clone, Default)]
pub struct SkinSlide {
    /// Whether each material lacks cohesion.
    cohesionless: Vec<bool>,
    greatest_depth: f64,
}

impl SkinSlide {
    /// The test for a section whose elements, if any, have this size. With a minimum depth, no slide is a skin slide.
    pub fn new(SlopeCase { slope, materials, .. }: &SlopeCase, element_size: Option<f64>) -> Self {
        let lacks_cohesion = |Material { model, .. }: &Material| {
            let weight = model.mean(Property::UnitWeight) * slope.height();
            let at_no_stress = match model.curve(|_| None) {
                // A curve is so steep near its tip that a thin slide is the safest.
                Some(curve) if curve.exponent < 1.0 => f64::INFINITY,
                Some(curve) => curve.scale * curve.offset,
                None => model.mean(Property::MinimumStrength) + model.mean(Property::Pop),
            };
            model.mean(Property::Cohesion) + at_no_stress < NO_COHESION * weight
                && model.mean(Property::CohesionGradient) == 0.0
        };
        let resolved =
            (SKIN_DEPTH * slope.height()).max(SKIN_ELEMENTS * element_size.unwrap_or(0.0));
        Self {
            cohesionless: materials.iter().map(lacks_cohesion).collect(),
            greatest_depth: if slope.conditions.minimum_depth > 0.0 { 0.0 } else { resolved },
        }
    }

    /// Whether a slide of this depth is a skin slide. `shares` are each material's, of the dissipation or the resistance.
    pub fn holds(&self, depth: f64, shares: impl Iterator<Item = f64>) -> bool {
        let in_sand = shares.zip(&self.cohesionless).filter(|(_, lacks)| **lacks);
        depth < self.greatest_depth && in_sand.map(|(share, _)| share).sum::<f64>() > NEARLY_ALL
    }
}
