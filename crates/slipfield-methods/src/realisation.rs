//! The values that one realisation gives to all that is random.

use std::sync::Arc;

use slipfield_slope::{External, Magnitude, Point, Property, Slope, Water};
use slipfield_study::{Case, SlopeCase, Subject};

/// The step of a finite difference in a level, as a share of the slope's height.
const LEVEL_STEP: f64 = 2e-3;
/// The step of a finite difference in a load or a support, as a share of it.
const FACTOR_STEP: f64 = 5e-3;

/// The values that one realisation gives to all that is random.
#[derive(Clone)]
pub struct Realisation {
    /// What was drawn for each material.
    pub materials: Vec<DrawnSoil>,
    /// The value of each of a formula's variables, random or not.
    pub variables: Vec<f64>,
    /// The multiplier on FS.
    pub model_factor: f64,
    /// How far each level of water, and the rain, is above its mean. It ends at the last that is random.
    pub rises: Vec<f64>,
    /// Each random load, shaking or support, over its mean.
    pub factors: Vec<(Magnitude, f64)>,
    /// The water at one instant, once that has been found. None stands for the method's own.
    pub water: Option<Arc<Water>>,
    /// How many values were outside their physical range.
    pub clipped: u32,
    /// Whether nothing has been drawn, so that everything is at its mean.
    pub is_mean: bool,
}

/// One material's random properties.
#[derive(Clone, Default)]
pub struct DrawnSoil {
    /// The properties that were drawn.
    pub properties: Vec<Property>,
    /// For each property, a value for each of the material's cells, or one value for all.
    pub lists: Vec<Vec<f32>>,
}

/// The derivative of a result by each value that a realisation has drawn.
pub struct Gradient {
    /// The derivative by each value of each material, in the shape of the realisation's own.
    pub materials: Vec<DrawnSoil>,
    /// The derivative by each of a formula's variables.
    pub variables: Vec<f64>,
    /// The derivative by the rise of each level of water.
    pub rises: Vec<f64>,
    /// The derivative by the factor on each load, shaking or support.
    pub factors: Vec<f64>,
    /// What a method says of a realisation's own water. It is no drawn value, and leads to those that are.
    pub water: WaterRates,
}

/// The derivatives of a result by a realisation's water.
#[derive(Default)]
pub struct WaterRates {
    /// The derivative by the head at some points, if it has heads.
    pub heads: Vec<(Point, f64)>,
    /// If any level is random: the derivative by the rise of its table, or else by that of each pond with the heads held.
    pub levels: Vec<f64>,
}

impl Gradient {
    /// A gradient of zeros, in the shape of a realisation.
    pub fn zero(realisation: &Realisation) -> Self {
        let mut materials = realisation.materials.clone();
        materials.iter_mut().flat_map(|soil| &mut soil.lists).for_each(|list| list.fill(0.0));
        Self {
            materials,
            variables: vec![0.0; realisation.variables.len()],
            rises: vec![0.0; realisation.rises.len()],
            factors: vec![0.0; realisation.factors.len()],
            water: WaterRates::default(),
        }
    }

    /// Makes it the gradient of the result times a `factor`.
    pub fn scale(&mut self, factor: f64) {
        self.materials
            .iter_mut()
            .flat_map(|soil| &mut soil.lists)
            .flatten()
            .for_each(|rate| *rate *= factor as f32);
        let by_head = self.water.heads.iter_mut().map(|(_, rate)| rate);
        let others =
            [&mut self.variables, &mut self.rises, &mut self.factors, &mut self.water.levels];
        others.into_iter().flatten().chain(by_head).for_each(|rate| *rate *= factor);
    }
}

impl Realisation {
    /// Everything in a case at its mean, the model factor included.
    pub fn mean(case: &Case) -> Self {
        let mean = match &case.subject {
            Subject::Slope(section) => Self::of_mean_soil(section),
            Subject::Formula(formula) => Self {
                variables: formula.variables.iter().map(|(_, value)| value.mean).collect(),
                ..Self::at_means(0)
            },
        };
        Self { model_factor: case.reliability.model_factor.mean, ..mean }
    }

    /// A section's soil at its mean, with no model factor.
    pub fn of_mean_soil(section: &SlopeCase) -> Self {
        Self::at_means(section.materials.len())
    }

    fn at_means(materials: usize) -> Self {
        Self {
            materials: vec![DrawnSoil::default(); materials],
            variables: Vec::new(),
            model_factor: 1.0,
            rises: Vec::new(),
            factors: Vec::new(),
            water: None,
            clipped: 0,
            is_mean: true,
        }
    }

    /// A copy with other `materials`, which saves copying its own.
    pub fn with_materials(&self, materials: Vec<DrawnSoil>) -> Self {
        Self {
            materials,
            variables: self.variables.clone(),
            rises: self.rises.clone(),
            factors: self.factors.clone(),
            water: self.water.clone(),
            ..*self
        }
    }

    /// Its loads, shaking and supports; none if they are the slope's own.
    pub fn external(&self, slope: &Slope) -> Option<Arc<External>> {
        (!self.factors.is_empty()).then(|| slope.conditions.external.scaled(&self.factors).into())
    }

    /// Its loads, shaking and supports with one factor a little lower and a little higher, and the difference between the two.
    pub fn nudged_externals(&self, slope: &Slope, place: usize) -> ([Arc<External>; 2], f64) {
        let step = FACTOR_STEP * self.factors[place].1.max(FACTOR_STEP);
        let nudged = |by: f64| {
            let mut factors = self.factors.clone();
            factors[place].1 += by;
            slope.conditions.external.scaled(&factors).into()
        };
        ([-step, step].map(nudged), 2.0 * step)
    }

    /// Its water with each level in turn a little lower and a little higher, for [`WaterRates::levels`],
    /// and the difference between the two.
    pub fn nudged_waters(&self, section: &SlopeCase) -> (Vec<[Water; 2]>, f64) {
        let step = LEVEL_STEP * section.slope.height();
        let either_way = |nudge: &dyn Fn(f64) -> Water| [-step, step].map(nudge);
        let waters = match (&self.water, self.rises.first(), &section.groundwater.drawn) {
            (None, ..) | (_, None, _) => Vec::new(),
            (_, Some(rise), Some((drawn, mean))) => {
                vec![either_way(&|by| drawn.risen(section.slope.surface(), mean + rise + by))]
            }
            (Some(water), ..) => {
                let nudged = |pond: usize, by: f64| {
                    let mut water = Water::clone(water);
                    water.ponds[pond].level += by;
                    water
                };
                (0..water.ponds.len()).map(|pond| either_way(&|by| nudged(pond, by))).collect()
            }
        };
        (waters, 2.0 * step)
    }
}

impl DrawnSoil {
    /// A property's values; none where it is not random.
    #[inline]
    pub fn list(&self, property: Property) -> Option<&[f32]> {
        Some(&self.lists[self.properties.iter().position(|&other| other == property)?])
    }

    /// A property's values, to be changed; none where it is not random.
    pub fn list_mut(&mut self, property: Property) -> Option<&mut [f32]> {
        Some(&mut self.lists[self.properties.iter().position(|&other| other == property)?])
    }
}
