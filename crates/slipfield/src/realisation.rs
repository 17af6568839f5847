//! The values that one realisation gives to all that is random.

use slipfield_slope::Property;
use slipfield_study::{Case, SlopeCase, Subject};

#[derive(Clone)]
pub struct Realisation {
    pub materials: Vec<DrawnSoil>,
    /// A formula's, random or not.
    pub variables: Vec<f64>,
    pub model_factor: f64,
    /// How many values were outside their physical range.
    pub clipped: u32,
    /// Whether nothing has been drawn, so that everything is at its mean.
    pub is_mean: bool,
}

/// One material's random properties.
#[derive(Clone, Default)]
pub struct DrawnSoil {
    pub properties: Vec<Property>,
    /// For each property, a value for each of the material's cells, or one value for all.
    pub lists: Vec<Vec<f32>>,
}

/// The derivative of a result by each value that a realisation has drawn.
pub struct Gradient {
    /// In the shape of the realisation's.
    pub materials: Vec<DrawnSoil>,
    pub variables: Vec<f64>,
}

impl Gradient {
    pub fn zero(realisation: &Realisation) -> Self {
        let mut materials = realisation.materials.clone();
        materials.iter_mut().flat_map(|soil| &mut soil.lists).for_each(|list| list.fill(0.0));
        Self { materials, variables: vec![0.0; realisation.variables.len()] }
    }
}

impl Realisation {
    pub fn mean(case: &Case) -> Self {
        let (materials, variables) = match &case.subject {
            Subject::Slope(section) => {
                (vec![DrawnSoil::default(); section.materials.len()], Vec::new())
            }
            Subject::Formula(formula) => {
                (Vec::new(), formula.variables.iter().map(|(_, value)| value.mean).collect())
            }
        };
        Self {
            materials,
            variables,
            model_factor: case.reliability.model_factor.mean,
            clipped: 0,
            is_mean: true,
        }
    }

    /// With no model factor.
    pub fn of_mean_soil(section: &SlopeCase) -> Self {
        let materials = vec![DrawnSoil::default(); section.materials.len()];
        Self { materials, variables: Vec::new(), model_factor: 1.0, clipped: 0, is_mean: true }
    }
}

impl DrawnSoil {
    /// None where the property is not random.
    #[inline]
    pub fn list(&self, property: Property) -> Option<&[f32]> {
        Some(&self.lists[self.properties.iter().position(|&other| other == property)?])
    }
}
