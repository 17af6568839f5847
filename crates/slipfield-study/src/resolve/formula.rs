//! A formula in place of a slope.

use slipfield_field::{Member, RandomSet};
use slipfield_reliability::Limit;

use super::correlations;
use super::quantity::Uncertain;
use crate::spec::{Quantity, Spec};
use crate::{Formula, Problem};

/// An expression and its variables.
#[derive(Debug, Clone)]
pub struct FormulaCase {
    /// The factor of safety, or another margin.
    pub formula: Formula,
    /// Each variable with its name, in the order that the formula takes them.
    pub variables: Vec<(String, Uncertain)>,
    /// The variables that are random, in alphabetical order.
    pub set: RandomSet,
    /// Where its value counts as a failure.
    pub limit: Limit,
}

pub fn resolve(spec: &mut Spec) -> Result<FormulaCase, Problem> {
    let variable = |(name, quantity): (&String, &Quantity)| {
        Ok((
            name.clone(),
            quantity.resolve().map_err(|problem| problem.under(&["variables", name]))?,
        ))
    };
    let variables: Vec<(String, Uncertain)> =
        spec.variables.iter().map(variable).collect::<Result<_, Problem>>()?;
    let names = |is_wanted: fn(&Uncertain) -> bool| -> Vec<&str> {
        variables
            .iter()
            .filter(|(_, value)| is_wanted(value))
            .map(|(name, _)| name.as_str())
            .collect()
    };
    correlations::spell(&mut spec.correlations, &names(|value| value.family.is_some()))?;
    let limit = match spec.failure.map(|failure| (failure.below, failure.above)) {
        None => Limit::UNITY,
        Some((Some(below), None)) => Limit::Below(below),
        Some((None, Some(above))) => Limit::Above(above),
        Some(_) => return Err(Problem::new(&["failure"], "give one of \"below\" and \"above\"")),
    };
    let formula = Formula::parse(spec.formula.as_deref().unwrap_or_default(), &names(|_| true));
    let member = |(_, value): &(String, Uncertain)| {
        Some(Member {
            variable: value.variable.clone()?,
            range: [f64::NEG_INFINITY, f64::INFINITY],
        })
    };
    let set = RandomSet {
        members: variables.iter().filter_map(member).collect(),
        mixing: correlations::mixing(&spec.correlations, &names(|value| value.variable.is_some()))?,
        field: None,
    };
    Ok(FormulaCase {
        formula: formula.map_err(|cause| Problem::new(&["formula"], cause))?,
        variables,
        set,
        limit,
    })
}
