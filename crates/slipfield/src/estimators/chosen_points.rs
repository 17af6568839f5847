//! What the estimators that choose their own points share: the moment methods and FORM.

use serde_json::{Map, Value};
use slipfield_field::Inputs;
use slipfield_notes::{Code, Note, Noted};
use slipfield_reliability::{Indices, MonteCarlo, Sampling, reliability_index};
use slipfield_store::Record;
use slipfield_study::{Case, Problem, Survival};

use super::{Estimator, Session, Stop};
use crate::PointSummary;
use crate::methods::{self, StabilityMethod};
use crate::model::Model;
use crate::sampler::Sampler;

const MAX_EVALUATIONS: f64 = 70_000.0;
const MAX_VARIABLES: usize = 1000;

const FIELD_IS_TOO_LARGE: &str = "a random field has thousands of variables, so this method would need too many evaluations; \
    use \"monte-carlo\" or \"subset\", or slices on a given surface, or remove \"field\"";
const ONLY_IF_NESTED: Note = Code::SurvivedState.fixed("This method takes whatever fails in the survived state to fail now too. If the two states fail in different ways, pf is higher; check with monte-carlo or importance.");
const NO_RESULT: &str = "there is no result at one of the points that this method needs; use \"monte-carlo\", which counts such cases";

/// Refuses a method that would need too many `evaluations` for its variables, and names one that would not.
pub fn check(
    case: &Case,
    method: &dyn StabilityMethod,
    inputs: Inputs,
    evaluations: impl Fn(usize) -> f64,
) -> Result<(), Problem> {
    let refuse = |cause: &str| Err(Problem::new(&["reliability", "method"], cause));
    let materials = case.section().map_or(&[][..], |section| &section.materials);
    if materials.iter().any(|material| material.random_field().is_some())
        && !methods::profile(case).has_few_variables
    {
        return refuse(FIELD_IS_TOO_LARGE);
    }
    let count = Sampler::new(case, &|material| method.cells(material), inputs)?.dimension();
    let evaluations = evaluations(count);
    if count == 0 {
        return refuse("nothing in this study is random; give a property a \"cov\" or \"sd\"");
    }
    if evaluations > MAX_EVALUATIONS || count > MAX_VARIABLES {
        let fewer =
            if count > MAX_VARIABLES { "" } else { "\"li\" with \"orthogonal\": true, or " };
        return refuse(&format!(
            "{count} variables would need too many evaluations ({evaluations:.3e}; the limits are {MAX_EVALUATIONS} and {MAX_VARIABLES} variables); use {fewer}\"monte-carlo\""
        ));
    }
    Ok(())
}

/// Evaluates lists of points. They come in the same order every time, so those that an earlier run
/// kept are simply taken in turn.
pub struct Evaluator<'a, 'b> {
    pub session: &'a mut Session<'b>,
    records: Vec<Record>,
    used: usize,
}

/// Applies `estimate` to the session's model, and again to any state that it has survived.
pub fn conclude(
    estimator: &dyn Estimator,
    session: &mut Session,
    estimate: impl Fn(&mut Evaluator, &Model) -> Result<PointSummary, Stop>,
) -> Result<PointSummary, Stop> {
    let (case, model) = (session.case, session.model);
    let mut evaluator = Evaluator { records: session.supervisor.records()?, session, used: 0 };
    let mut found = estimate(&mut evaluator, model)?;
    if let Some((survival, survived)) =
        case.reliability.survival.zip(case.survived().map_err(crate::Error::from)?)
    {
        let earlier = Model::new(&survived, estimator.needs())?;
        condition_on_survival(&mut found, survival, &estimate(&mut evaluator, &earlier)?);
        found.note((survival != Survival::Static).then_some(ONLY_IF_NESTED));
    }
    let counted = session.tally.of_evaluations(case);
    let PointSummary { method, evaluations, not_converged, clipped_values, .. } = counted.clone();
    found.note(counted.notes());
    found.keep_as_on_mesh();
    Ok(PointSummary { method, complete: true, evaluations, not_converged, clipped_values, ..found })
}

impl Evaluator<'_, '_> {
    /// The model's result at each point.
    pub fn evaluate(&mut self, model: &Model, points: &[Vec<f64>]) -> Result<Vec<f64>, Stop> {
        let known = (self.records.len() - self.used).min(points.len());
        self.session.supervisor.progress().total += (points.len() - known) as u64;
        let plan = MonteCarlo {
            sampling: Sampling::Listed(points),
            indices: Indices::consecutive(known as u64..points.len() as u64),
            safe_above: None,
        };
        let _ = plan.run(model, self.session.workers, |outcomes| {
            for outcome in outcomes {
                self.records.push(outcome.record.clone());
                self.session.keep(outcome.record);
            }
            self.session.supervisor.tick()
        });
        let records = self.records.get(self.used..self.used + points.len()).ok_or(Stop::Halted)?;
        self.used += points.len();
        if records.iter().any(|record| record.fs.is_nan()) {
            return Err(self.session.refuse("method", NO_RESULT));
        }
        Ok(records.iter().map(|record| record.fs).collect())
    }
}

/// Gathers one figure for each input into one for each random value.
pub fn by_member(
    model: &Model,
    mut figures: &[f64],
    gather: impl Fn(&[f64]) -> f64,
) -> Map<String, Value> {
    let member = |(name, count): (&str, usize)| {
        Some((name.into(), gather(figures.split_off(..count)?).into()))
    };
    model.sampler.members().map_while(member).collect()
}

/// Bayes' theorem, where whatever fails in the survived state also fails now (Asaoka and Athanasiou-Grivas).
fn condition_on_survival(now: &mut PointSummary, survival: Survival, then: &PointSummary) {
    let given =
        |now: Option<f64>, then: Option<f64>| Some(((now? - then?) / (1.0 - then?)).max(0.0));
    now.set_survival(survival, now.pf, then.pf);
    now.pf = given(now.pf, then.pf);
    now.pf_normal = given(now.pf_normal, then.pf_normal);
    now.pf_lognormal = given(now.pf_lognormal, then.pf_lognormal);
    now.pf_beta = given(now.pf_beta, then.pf_beta);
    now.beta = now.pf.and_then(reliability_index);
    now.beta_lognormal = now.pf_lognormal.and_then(reliability_index);
}
