//! A formula's value in place of a factor of safety.

use slipfield_field::Cells;
use slipfield_store::Status;
use slipfield_study::{FormulaCase, Problem};

use super::{Analysed, Details, Finding, StabilityMethod};
use crate::realisation::Realisation;

pub struct Formula(slipfield_study::Formula);

impl Formula {
    pub fn new(case: &FormulaCase) -> Self {
        Self(case.formula.clone())
    }
}

impl StabilityMethod for Formula {
    fn cells(&self, _material: usize) -> Option<Cells> {
        None
    }

    fn solve(&self, realisation: &Realisation) -> Result<Finding, Problem> {
        let fs = self.0.evaluate(&realisation.variables);
        Ok(if fs.is_finite() {
            Finding { fs, status: Status::Converged, ..Finding::NONE }
        } else {
            Finding::NONE
        })
    }

    fn analyse(&self, realisation: &Realisation) -> Result<Analysed, Problem> {
        let finding = self.solve(realisation)?;
        if finding.fs.is_nan() {
            return Err(Problem::new(&["formula"], "it has no finite value here"));
        }
        Ok(Analysed { finding, details: Details::default(), warnings: Vec::new() })
    }
}
