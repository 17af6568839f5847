//! Applies an error that a whole material shares to the values that were drawn for it.

use slipfield_methods::DrawnSoil;
use slipfield_slope::{Property, SoilModel};
use slipfield_study::SharedError;

pub struct Adjustment {
    /// The material's number.
    pub material: usize,
    error: SharedError,
    /// The mean rate of a trend that the error scales too.
    rate: Option<f32>,
}

impl Adjustment {
    pub fn new(material: usize, model: &SoilModel, error: &SharedError) -> Self {
        // A proportional trend follows the cohesion by itself.
        let is_added = model.trend.is_some_and(|trend| !trend.is_proportional);
        let scales_trend = error.is_bias && error.property == Property::Cohesion && is_added;
        let rate = scales_trend.then(|| model.mean(Property::CohesionGradient) as f32);
        Self { material, error: error.clone(), rate }
    }

    /// Gives how many values it took out of their range.
    pub fn apply(&self, drawn: f64, soil: &mut DrawnSoil) -> u32 {
        let count = soil.list(Property::Cohesion).map(<[f32]>::len);
        if let (Some(rate), Some(count), None) =
            (self.rate, count, soil.list(Property::CohesionGradient))
        {
            soil.properties.push(Property::CohesionGradient);
            soil.lists.push(vec![rate; count]);
        }
        let mut clipped = 0;
        for (&property, list) in soil.properties.iter().zip(&mut soil.lists) {
            let [least, most] = property.range().map(|end| end as f32);
            for value in list.iter_mut().filter(|_| self.touches(property)) {
                let moved = if self.error.is_factor {
                    *value * drawn as f32
                } else {
                    *value + drawn as f32
                };
                *value = moved.clamp(least, most);
                clipped += u32::from(*value != moved);
            }
        }
        clipped
    }

    /// Turns the `rates` by the values that [`Self::apply`] gave, `after`, into those by the values
    /// that it was given, and gives the rate by the error.
    pub fn pull_back(&self, drawn: f64, after: &DrawnSoil, rates: &mut DrawnSoil) -> f32 {
        let mut by_error = 0.0;
        for (&property, rates) in rates.properties.iter().zip(&mut rates.lists) {
            let values =
                after.list(property).filter(|_| self.touches(property)).unwrap_or_default();
            for (rate, value) in rates.iter_mut().zip(values) {
                if self.error.is_factor {
                    by_error += *rate * value / drawn as f32;
                    *rate *= drawn as f32;
                } else {
                    by_error += *rate;
                }
            }
        }
        by_error
    }

    fn touches(&self, property: Property) -> bool {
        property == self.error.property
            || (property == Property::CohesionGradient && self.rate.is_some())
    }
}
