//! What a study resolves to: checks that the schema cannot make, and a decision for every default.
//! The only change made to what was typed is to spell each name as it is defined.

mod analysis;
mod assumptions;
mod combinations;
mod conditions;
mod correlations;
pub mod defaults;
mod envelope;
mod extrusion;
mod field;
mod formula;
mod groups;
pub mod hazard;
mod hydraulics;
mod line;
mod loads;
mod magnitudes;
mod material;
pub mod method_support;
mod observations;
mod quantity;
mod reliability;
mod section;
mod seepage;
pub mod shaking;
mod shared_errors;
mod slope;
mod supports;
mod surface;
mod water;

use serde::Deserialize;
use serde_json::Value;

use crate::Problem;
use crate::spec::Spec;
pub use analysis::{Analysis, ElementAnalysis};
pub use formula::FormulaCase;
pub use hazard::Hazard;
pub use magnitudes::RandomMagnitude;
pub use material::{Material, SIZE_OVER_THETA};
pub use quantity::Uncertain;
pub use reliability::{Reliability, Survival};
pub use section::{SlopeCase, verticals};
pub use seepage::RandomLevel;
pub use shaking::Shaking;
pub use shared_errors::SharedError;
pub use water::Groundwater;

/// The most materials, and the most variables of a formula.
const MAX_NAMES: usize = 200;

/// What may fail.
#[derive(Debug, Clone)]
pub enum Subject {
    /// A slope.
    Slope(Box<SlopeCase>),
    /// A formula.
    Formula(FormulaCase),
}

/// Resolves a value that fits the schema.
pub fn resolve(value: &Value) -> Result<(Spec, Subject, Reliability), Problem> {
    let mut spec = Spec::deserialize(value).map_err(|error| Problem::new(&[], error))?;
    let (own, others): (_, &[&str]) = match spec.formula {
        Some(_) => ("formula", &["slope", "materials", "field"]),
        None => ("slope", &["variables", "correlations", "failure"]),
    };
    if let Some(key) = others.iter().find(|&&key| value.get(key).is_some()) {
        let cause = format!(
            "this key does not belong in a study of a \"{own}\"; a study has a slope and materials, or a formula and variables"
        );
        return Err(Problem::new(&[key], cause));
    }
    if spec.materials.len() + spec.variables.len() > MAX_NAMES {
        return Err(Problem::new(
            &[],
            format!("there are more materials or variables than the limit of {MAX_NAMES}"),
        ));
    }
    let subject = match spec.formula {
        Some(_) => Subject::Formula(formula::resolve(&mut spec)?),
        None => {
            let mut section = section::resolve(&mut spec)?;
            section.notes.extend(extrusion::notes(&spec));
            section.notes.extend(assumptions::of(&spec, &section));
            let is_solid = spec.slope.as_ref().is_some_and(|slope| slope.length.is_some());
            method_support::check(&section, is_solid)?;
            combinations::check(&section, spec.reliability.method.samples())?;
            Subject::Slope(section.into())
        }
    };
    let is_shaken = spec.slope.as_ref().is_some_and(|slope| slope.seismic.is_some());
    let reliability =
        spec.reliability.resolve(is_shaken).map_err(|problem| problem.under(&["reliability"]))?;

    Ok((spec, subject, reliability))
}
