//! The estimators that choose their own points: the moment methods and FORM.

use serde_json::{Map, Value};
use slipfield_reliability::{
    Design, Indices, MonteCarlo, Sampling, Scheme, Workers, design_point, probability_of,
    reliability_index,
};
use slipfield_store::Record;

use super::driver::Supervisor;
use crate::model::{Engine, Model, Sampler};
use crate::study::spec::Spec;
use crate::study::{Point, Problem};
use crate::{Error, PointSummary};

const MAX_EVALUATIONS: f64 = 70_000.0;
/// FORM takes about this many gradients.
const FORM_GRADIENTS: f64 = 10.0;
const MAX_VARIABLES: usize = 1000;
const ONE_MODE: &str = "FORM sees one mode of failure. Where a slope can fail in several ways, pf is higher; check with monte-carlo or subset.";

/// Refuses a method that would need too many evaluations, and names one that would not.
pub fn check(spec: &Spec, engine: &Engine) -> Result<(), Problem> {
    let refuse = |cause: String| Err(Problem::new(&["reliability", "method"], cause));
    let has_field = spec
        .materials_in_use()
        .iter()
        .any(|material| material.is_random() && spec.field_of(material).is_some());
    let is_given = matches!(engine, Engine::Slices(slices) if matches!(slices.settings.target, slipfield_lem::Target::Given(_)));
    if has_field && !is_given {
        return refuse(
            "a random field has thousands of variables, so this method would need too many evaluations; use \"monte-carlo\" or \"subset\", \
             or slices on a given surface, or remove \"field\"".into(),
        );
    }
    let count = Sampler::new(spec, engine)?.dimension();
    let evaluations = spec
        .reliability
        .scheme(false)
        .map_or(FORM_GRADIENTS * (2 * count + 1) as f64, |scheme| scheme.evaluations(count));
    if count == 0 {
        refuse("nothing in this study is random; give a property a \"cov\" or \"sd\"".into())
    } else if evaluations > MAX_EVALUATIONS || count > MAX_VARIABLES {
        let fewer =
            if count > MAX_VARIABLES { "" } else { "\"li\" with \"orthogonal\": true, or " };
        refuse(format!(
            "{count} variables would need too many evaluations ({evaluations:.3e}; the limits are {MAX_EVALUATIONS} and {MAX_VARIABLES} variables); use {fewer}\"monte-carlo\""
        ))
    } else {
        Ok(())
    }
}

/// Why an estimate ended early.
enum Stop {
    Halted,
    Failed(Error),
}

/// Evaluates lists of points. They come in the same order every time, so those that an earlier
/// run journalled are simply taken in turn.
struct Evaluator<'a, 'b> {
    point: &'a Point,
    workers: &'a Workers,
    supervisor: &'a mut Supervisor<'b>,
    records: Vec<Record>,
    used: usize,
}

/// None if the run is halted first.
pub fn conclude(
    model: &Model,
    point: &Point,
    workers: &Workers,
    supervisor: &mut Supervisor,
) -> Result<Option<PointSummary>, Error> {
    let records =
        supervisor.ledger.archive.records(supervisor.progress.point)?.collect::<Result<_, _>>()?;
    let mut evaluator = Evaluator { point, workers, supervisor, records, used: 0 };
    let at_rest = point
        .spec
        .reliability
        .given_static_survival
        .then(|| Model::new(&point.without_earthquake()))
        .transpose()?;
    let estimate = evaluator.estimate(model).and_then(|mut summary| {
        if let Some(at_rest) = &at_rest {
            condition_on_survival(&mut summary, &evaluator.estimate(at_rest)?);
        }
        Ok(summary)
    });
    match estimate {
        Ok(summary) => Ok(Some(summary)),
        Err(Stop::Halted) => Ok(None),
        Err(Stop::Failed(error)) => Err(error),
    }
}

impl Evaluator<'_, '_> {
    fn estimate(&mut self, model: &Model) -> Result<PointSummary, Stop> {
        let spec = &self.point.spec;
        match spec.reliability.scheme(spec.uses_elements()) {
            Some(scheme) => self.by_moments(model, scheme),
            None => self.by_form(model, spec.reliability.difference_step(spec.uses_elements())),
        }
    }

    fn by_moments(&mut self, model: &Model, scheme: Scheme) -> Result<PointSummary, Stop> {
        let variables = model.sampler.variables();
        let design = Design::new(scheme, &variables);
        let found = design.moments(&self.evaluate(model, &design.points)?);
        if found.sd.is_nan() {
            return Err(self.failure(
                "this method's negative weights give a negative variance here; use \"monte-carlo\"",
            ));
        }
        let (limit, finite) = (model.limit, |value: f64| value.is_finite().then_some(value));
        let (beta, beta_lognormal) =
            (limit.normal_index(found.mean, found.sd), limit.lognormal_index(found.mean, found.sd));
        let pf = (!beta.is_nan()).then(|| probability_of(beta));
        Ok(PointSummary {
            fs_mean: Some(found.mean),
            fs_sd: Some(found.sd),
            beta: finite(beta),
            beta_lognormal: beta_lognormal.and_then(finite),
            pf,
            pf_normal: pf,
            pf_lognormal: beta_lognormal.filter(|beta| !beta.is_nan()).map(probability_of),
            pf_beta: limit.symmetric_beta_probability(found.mean, found.sd),
            variance_shares: by_member(model, &found.variance_shares, |shares| shares.iter().sum()),
            ..PointSummary::default()
        })
    }

    fn by_form(&mut self, model: &Model, step: f64) -> Result<PointSummary, Stop> {
        let safety = |points: Vec<Vec<f64>>| {
            Ok(self
                .evaluate(model, &points)?
                .into_iter()
                .map(|value| model.limit.safety(value))
                .collect())
        };
        let found = design_point(model.sampler.dimension(), step, safety)?;
        if !found.beta.is_finite() {
            return Err(self.failure(
                "FORM finds no direction in which the result changes; use \"monte-carlo\"",
            ));
        }
        let normals: Vec<f32> = found.normals.iter().map(|&value| value as f32).collect();
        let signed_length = |parts: &[f64]| {
            parts.iter().map(|part| part * part).sum::<f64>().sqrt().copysign(parts.iter().sum())
        };
        let unconverged = (!found.converged)
            .then_some("FORM did not converge, so beta is only its latest estimate.");
        Ok(PointSummary {
            beta: Some(found.beta),
            pf: Some(probability_of(found.beta)),
            design_point: model
                .sampler
                .named_values(&normals)
                .into_iter()
                .map(|(name, value)| (name.into(), value.into()))
                .collect(),
            sensitivities: by_member(model, &found.direction, signed_length),
            warnings: unconverged.into_iter().chain([ONE_MODE]).map(String::from).collect(),
            ..PointSummary::default()
        })
    }

    fn evaluate(&mut self, model: &Model, points: &[Vec<f64>]) -> Result<Vec<f64>, Stop> {
        let missing =
            ((self.records.len() - self.used).min(points.len()) as u64)..points.len() as u64;
        self.supervisor.progress.total += missing.end - missing.start;
        let plan = MonteCarlo {
            sampling: Sampling::Listed(points),
            indices: Indices::consecutive(missing),
            safe_above: None,
        };
        let _ = plan.run(model, self.workers, |outcomes| {
            self.supervisor.progress.done += outcomes.len() as u64;
            self.supervisor
                .ledger
                .records
                .extend(outcomes.iter().map(|outcome| outcome.record.clone()));
            self.records.extend(outcomes.into_iter().map(|outcome| outcome.record));
            self.supervisor.tick()
        });
        let records = self.records.get(self.used..self.used + points.len()).ok_or(Stop::Halted)?;
        self.used += points.len();
        if records.iter().any(|record| record.fs.is_nan()) {
            return Err(self.failure("there is no result at one of the points that this method needs; use \"monte-carlo\", which counts such cases"));
        }
        Ok(records.iter().map(|record| record.fs).collect())
    }

    fn failure(&self, cause: &str) -> Stop {
        Stop::Failed(self.point.error(Problem::new(&["reliability", "method"], cause)))
    }
}

/// Gathers one figure per input into one per random value.
fn by_member(
    model: &Model,
    mut figures: &[f64],
    gather: impl Fn(&[f64]) -> f64,
) -> Map<String, Value> {
    let member = |(name, count): (&str, usize)| {
        Some((name.into(), gather(figures.split_off(..count)?).into()))
    };
    model.sampler.members().map_while(member).collect()
}

/// Bayes' theorem, where whatever fails at rest also fails when shaken (Asaoka and Athanasiou-Grivas).
fn condition_on_survival(shaken: &mut PointSummary, at_rest: &PointSummary) {
    let given = |shaken: Option<f64>, at_rest: Option<f64>| {
        Some(((shaken? - at_rest?) / (1.0 - at_rest?)).max(0.0))
    };
    (shaken.pf_static, shaken.pf_seismic) = (at_rest.pf, shaken.pf);
    shaken.pf = given(shaken.pf, at_rest.pf);
    shaken.pf_normal = given(shaken.pf_normal, at_rest.pf_normal);
    shaken.pf_lognormal = given(shaken.pf_lognormal, at_rest.pf_lognormal);
    shaken.pf_beta = given(shaken.pf_beta, at_rest.pf_beta);
    shaken.beta = shaken.pf.and_then(reliability_index);
    shaken.beta_lognormal = shaken.pf_lognormal.and_then(reliability_index);
}
