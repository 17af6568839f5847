//! A formula's value in place of a factor of safety.

use slipfield_field::Cells;
use slipfield_outcome::Status;
use slipfield_study::{FormulaCase, Problem};

use crate::finding::{Analysed, Details, Finding};
use crate::method::{MethodNotes, SoilView, StabilityMethod};
use crate::realisation::{Gradient, Realisation};

/// For central differences, in standard deviations.
const STEP: f64 = 1e-5;

pub struct Formula {
    formula: slipfield_study::Formula,
    /// The place of each random variable, with its standard deviation.
    random: Vec<(usize, f64)>,
}

impl Formula {
    pub fn new(case: &FormulaCase) -> Self {
        let spreads = case.variables.iter().map(|(_, value)| Some(value.variable.as_ref()?.sd));
        let random = spreads.enumerate().filter_map(|(place, sd)| Some((place, sd?))).collect();
        Self { formula: case.formula.clone(), random }
    }
}

impl MethodNotes for Formula {}

impl StabilityMethod for Formula {
    fn soil_view(&self) -> Option<&dyn SoilView> {
        None
    }

    fn cells(&self, _material: usize) -> Option<Cells> {
        None
    }

    fn solve(&self, realisation: &Realisation) -> Result<Finding, Problem> {
        let fs = self.formula.evaluate(&realisation.variables);
        Ok(if fs.is_finite() {
            Finding { fs, status: Status::Converged, ..Finding::NONE }
        } else {
            Finding::NONE
        })
    }

    fn differentiate(&self, realisation: &Realisation) -> Result<Finding, Problem> {
        let mut gradient = Gradient::zero(realisation);
        for &(place, sd) in &self.random {
            let nudged = |by: f64| {
                let mut variables = realisation.variables.clone();
                variables[place] += by * sd;
                self.formula.evaluate(&variables)
            };
            gradient.variables[place] = (nudged(STEP) - nudged(-STEP)) / (2.0 * STEP * sd);
        }
        Ok(Finding { gradient: Some(gradient), ..self.solve(realisation)? })
    }

    fn analyse(&self, realisation: &Realisation) -> Result<Analysed, Problem> {
        let finding = self.solve(realisation)?;
        if finding.fs.is_nan() {
            return Err(Problem::new(&["formula"], "it has no finite value here"));
        }
        Ok(Analysed { finding, details: Details::default(), warnings: Vec::new() })
    }
}
