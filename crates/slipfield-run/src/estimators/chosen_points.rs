//! What the estimators that choose their own points share: the moment methods and FORM.

use serde_json::{Map, Value};
use slipfield_field::Inputs;
use slipfield_methods::{self as methods, StabilityMethod};
use slipfield_model::{Evaluation, Model, Sampler};
use slipfield_notes::{Note, Noted};
use slipfield_outcome::Outcome;
use slipfield_reliability::{Indices, MonteCarlo, Sampling, both_fail, reliability_index};
use slipfield_study::{Case, Problem, Survival};

use super::{Estimation, Estimator, Stop, preparation};
use crate::{PointSummary, mesh_error};

const MAX_EVALUATIONS: f64 = 70_000.0;
const MAX_VARIABLES: usize = 1000;

const FIELD_IS_TOO_LARGE: &str = "a random field has thousands of variables, so this method would need too many evaluations; \
    use \"monte-carlo\" or \"subset\", or slices on a given surface, or remove \"field\"";
const ON_THE_MEAN_SOIL: &str = "The mesh's error was measured on the mean soil, and may be greater near failure; a sampling estimator measures it there.";
const NO_RESULT: &str = "there is no result at one of the points that this method needs; use \"monte-carlo\", which counts such cases";

/// Refuses a method that would need too many `evaluations` for its variables, and names one that would not.
pub fn check(
    case: &Case,
    method: &dyn StabilityMethod,
    inputs: Inputs,
    evaluations: impl Fn(usize) -> f64,
) -> Result<(), Problem> {
    let refuse = |cause: &str| Err(Problem::new(&["reliability", "method"], cause));
    if case.section().is_some_and(|section| section.has_random_field())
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
    pub estimation: &'a mut Estimation<'b>,
    outcomes: Vec<Outcome>,
    used: usize,
}

/// What one of these methods makes of a model.
pub struct Approximation {
    /// The result, if the model overstates FS by this ratio.
    pub summary: Box<dyn Fn(f64) -> PointSummary>,
    /// How fast safety rises with each input, if the method has found that.
    pub rates: Option<Vec<f64>>,
}

/// Applies `estimate` to the estimation's model, and again to any state that it has survived.
pub fn conclude(
    estimator: &dyn Estimator,
    estimation: &mut Estimation,
    estimate: impl Fn(&mut Evaluator, &Model) -> Result<Approximation, Stop>,
) -> Result<PointSummary, Stop> {
    let case = estimation.case;
    let model = estimation.model;
    let mut evaluator =
        Evaluator { outcomes: estimation.supervisor.outcomes()?, estimation, used: 0 };
    let now = estimate(&mut evaluator, model)?;
    let mut survived = None;
    if let Some((survival, state)) =
        case.reliability.survival.zip(model.case.survived().map_err(slipfield_notes::Error::from)?)
    {
        let earlier = Model::new(&state.case, estimator.needs())?;
        let then = estimate(&mut evaluator, &earlier)?;
        let correlation = if state.is_milder {
            1.0
        } else {
            let rates = [evaluator.rates(model, &now)?, evaluator.rates(&earlier, &then)?];
            correlation([&model.sampler, &earlier.sampler], rates)
        };
        survived = Some((survival, then, correlation));
    }
    let given_survival = |overstatement: f64| {
        let mut found = (now.summary)(overstatement);
        if let Some((survival, then, correlation)) = &survived {
            condition_on_survival(
                &mut found,
                *survival,
                &(then.summary)(overstatement),
                *correlation,
            );
        }
        found
    };
    let mut found = given_survival(1.0);
    found.keep_as_on_mesh();
    if case.measures_mesh_error() {
        let measured =
            preparation::measure_at_the_mean(model, estimation.workers, estimation.supervisor)?;
        if let Some(overstatement) =
            measured.limits.as_ref().map(|limits| mesh_error::mean_limit(Some(limits)))
        {
            found = PointSummary { pf_on_mesh: found.pf, ..given_survival(overstatement) };
            found.keep_as_refined(overstatement - 1.0);
            found.note([Note::assumption(ON_THE_MEAN_SOIL)]);
        }
        found.note(measured.notes);
    }
    let counted = estimation.tally.of_evaluations(case);
    found.note(counted.notes());
    let PointSummary { method, evaluations, not_converged, clipped_values, .. } = counted;
    Ok(PointSummary { method, complete: true, evaluations, not_converged, clipped_values, ..found })
}

/// The correlation between the present margin and that of the survived state, each taken as linear in its inputs.
fn correlation([now, then]: [&Sampler; 2], [by_now, by_then]: [Vec<f64>; 2]) -> f64 {
    let covariance = |sampler: &Sampler, a: &[f64], b: &[f64]| -> f64 {
        let rows = sampler.variables().covariance.into_iter().zip(a);
        rows.map(|(row, a)| a * row.iter().zip(b).map(|(entry, b)| entry * b).sum::<f64>()).sum()
    };
    let mut shared = vec![0.0; by_now.len()];
    for (place, rate) in then.places_among(now).into_iter().flatten().zip(&by_then) {
        place.into_iter().for_each(|place| shared[place] = *rate);
    }
    let scale = (covariance(now, &by_now, &by_now) * covariance(then, &by_then, &by_then)).sqrt();
    if scale > 0.0 { (covariance(now, &by_now, &shared) / scale).clamp(-1.0, 1.0) } else { 0.0 }
}

impl Evaluator<'_, '_> {
    /// The rates that an approximation found, or else differences over one standard deviation each way.
    fn rates(&mut self, model: &Model, found: &Approximation) -> Result<Vec<f64>, Stop> {
        if let Some(rates) = &found.rates {
            return Ok(rates.clone());
        }
        let dimension = model.sampler.dimension();
        let moved = |axis: usize| {
            [1.0, -1.0].map(|by| (0..dimension).map(|k| if k == axis { by } else { 0.0 }).collect())
        };
        let results = self.evaluate(model, &(0..dimension).flat_map(moved).collect::<Vec<_>>())?;
        Ok(results
            .chunks(2)
            .map(|pair| model.limit.safety(pair[0]) - model.limit.safety(pair[1]))
            .collect())
    }

    /// The model's result at each point, where it must have one.
    pub fn evaluate(&mut self, model: &Model, points: &[Vec<f64>]) -> Result<Vec<f64>, Stop> {
        let results = self.probe(model, points)?;
        if results.iter().any(|result| result.is_nan()) {
            return Err(self.estimation.refuse("method", NO_RESULT));
        }
        Ok(results)
    }

    /// The model's result at each point, or NaN.
    pub fn probe(&mut self, model: &Model, points: &[Vec<f64>]) -> Result<Vec<f64>, Stop> {
        let known = (self.outcomes.len() - self.used).min(points.len());
        self.estimation.supervisor.progress().total += (points.len() - known) as u64;
        let plan = MonteCarlo {
            sampling: Sampling::Listed(points),
            indices: Indices::consecutive(known as u64..points.len() as u64),
            safe_above: None,
        };
        let _ = plan.run(model, self.estimation.workers, |evaluations| {
            for Evaluation { outcome, .. } in evaluations {
                self.outcomes.push(outcome.clone());
                self.estimation.keep(outcome);
            }
            self.estimation.supervisor.tick()
        });
        let outcomes =
            self.outcomes.get(self.used..self.used + points.len()).ok_or(Stop::Halted)?;
        self.used += points.len();

        Ok(outcomes.iter().map(|outcome| outcome.fs).collect())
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

/// Bayes' theorem, for two margins with this `correlation`. At one, whatever fails in the milder state
/// fails in the other too, as Asaoka and Athanasiou-Grivas take it.
fn condition_on_survival(
    now: &mut PointSummary,
    survival: Survival,
    then: &PointSummary,
    correlation: f64,
) {
    let given = |now: Option<f64>, then: Option<f64>| {
        let (now, then) = now.zip(then)?;
        let betas = reliability_index(now).zip(reliability_index(then));
        let both = betas
            .filter(|_| correlation < 1.0)
            .map_or(now.min(then), |betas| both_fail(betas.into(), correlation));
        Some(((now - both) / (1.0 - then)).max(0.0))
    };
    now.set_survival(survival, now.pf, then.pf);
    now.pf = given(now.pf, then.pf);
    now.pf_normal = given(now.pf_normal, then.pf_normal);
    now.pf_lognormal = given(now.pf_lognormal, then.pf_lognormal);
    now.pf_beta = given(now.pf_beta, then.pf_beta);
    now.beta = now.pf.and_then(reliability_index);
    now.beta_lognormal = now.pf_lognormal.and_then(reliability_index);
}
