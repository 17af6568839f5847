//! `check`: what a study means, before it is run.

use std::ops::ControlFlow;
use std::time::{Duration, Instant};

use serde::Serialize;
use slipfield_field::CorrelationModel;
use slipfield_reliability::{Indices, MonteCarlo, Sampling};

use crate::model::{Engine, Model, Sampler, Values};
use crate::picture::{Panel, Quantity, Scene};
use crate::study::Point;
use crate::study::spec::{Estimator, Property, Spec, keyword};
use crate::{Error, Study, run, warnings};

/// Trials are timed for about this long, over at most this many points of the sweep.
const TIMING: Duration = Duration::from_millis(1200);
const POINTS_TIMED: usize = 3;
/// For the estimate of time only: the levels of subset simulation, and the gradients of FORM.
const TYPICAL_ROUNDS: f64 = 5.0;

/// What `slipfield check --json` prints. All but the time describe one point of the sweep.
#[derive(Serialize)]
#[allow(missing_docs, reason = "described in docs/commands.md")]
pub struct Preview {
    pub name: Option<String>,
    pub points: usize,
    pub analysis: String,
    pub reliability: String,
    pub height: Option<f64>,
    pub elements: Option<usize>,
    pub random_values: Vec<RandomValue>,
    pub threads: usize,
    pub estimated_seconds: f64,
    pub warnings: Vec<String>,
    #[serde(skip)]
    pub svg: Option<String>,
}

/// One random value.
#[derive(Serialize)]
#[allow(missing_docs, reason = "described in docs/commands.md")]
pub struct RandomValue {
    pub name: String,
    pub distribution: String,
    pub mean: f64,
    pub sd: f64,
    pub log_mean: Option<f64>,
    pub log_sd: Option<f64>,
    pub theta: Option<[f64; 2]>,
    pub correlation: Option<String>,
    pub observations: usize,
}

/// Checks every point, and describes one.
pub fn preview(study: &Study, index: usize) -> Result<Preview, Error> {
    run::check_points(study.points())?;
    let point = study.point(index)?;
    let (spec, engine) = (&point.spec, Engine::new(point)?);
    let (workers, timed) = (
        run::workers(None)?,
        study.points().iter().step_by(study.point_count().div_ceil(POINTS_TIMED)),
    );
    let seconds: Vec<f64> = timed
        .clone()
        .map(|point| time(point, &workers, TIMING / timed.len() as u32))
        .collect::<Result<_, _>>()?;
    Ok(Preview {
        name: spec.name.clone(),
        points: study.point_count(),
        analysis: if spec.formula.is_some() {
            "formula".into()
        } else {
            keyword(spec.analysis.method)
        },
        reliability: keyword(spec.reliability.method),
        height: engine.slope().map(slipfield_slope::Slope::height),
        elements: if let Engine::Elements(elements) = &engine {
            Some(elements.section.mesh.elements.len())
        } else {
            None
        },
        random_values: random_values(spec, &engine),
        threads: workers.install(rayon::current_num_threads),
        estimated_seconds: seconds.iter().sum::<f64>() / seconds.len() as f64
            * study.point_count() as f64,
        warnings: warnings::of_study(spec, &engine),
        svg: engine.slope().is_some().then(|| picture(point, engine)).transpose()?,
    })
}

/// The seconds that one point would take.
fn time(
    point: &Point,
    workers: &slipfield_reliability::Workers,
    budget: Duration,
) -> Result<f64, Error> {
    let (started, reliability) = (Instant::now(), &point.spec.reliability);
    let model = Model::new(point)?;
    let (set_up, dimension, mut done) = (started.elapsed(), model.sampler.dimension(), 0);
    let plan = MonteCarlo {
        sampling: Sampling::Independent { seed: 0 },
        indices: Indices::consecutive(0..reliability.count()),
        safe_above: reliability.screens().then_some(1.0),
    };
    let _ = plan.run(&model, workers, |outcomes| {
        done += outcomes.len();
        if started.elapsed() > set_up + budget && done >= 16 {
            ControlFlow::Break(())
        } else {
            ControlFlow::Continue(())
        }
    });
    let evaluations = match reliability.method {
        Estimator::Subset => TYPICAL_ROUNDS * reliability.count() as f64,
        Estimator::Form => TYPICAL_ROUNDS * (2 * dimension + 2) as f64,
        _ => reliability
            .scheme(false)
            .map_or(reliability.count() as f64, |scheme| scheme.evaluations(dimension)),
    };
    Ok(set_up.as_secs_f64()
        + evaluations * (started.elapsed() - set_up).as_secs_f64() / done.max(1) as f64)
}

fn random_values(spec: &Spec, engine: &Engine) -> Vec<RandomValue> {
    let describe = |name: String, quantity: &crate::study::spec::Quantity| {
        let (crate::study::spec::Quantity::Random(random), variable) =
            (quantity, quantity.variable().ok()??)
        else {
            return None;
        };
        let logs = variable.distribution.log_parameters();
        let (log_mean, log_sd, distribution) =
            (logs.map(|logs| logs[0]), logs.map(|logs| logs[1]), keyword(random.distribution));
        Some(RandomValue {
            name,
            distribution,
            mean: variable.mean,
            sd: variable.sd,
            log_mean,
            log_sd,
            theta: None,
            correlation: None,
            observations: 0,
        })
    };
    let mut values = Vec::new();
    for (number, (name, material)) in
        spec.material_names().iter().zip(spec.materials_in_use()).enumerate()
    {
        let correlation = engine
            .slope()
            .and_then(|slope| spec.field_of(material)?.correlation(slope.height()).ok());
        let observed = engine
            .slope()
            .and_then(|slope| material.observed(name, number, slope).ok())
            .unwrap_or_default();
        for (field, property) in Property::ALL.into_iter().enumerate() {
            values.extend(
                material
                    .quantity(property)
                    .and_then(|quantity| {
                        describe(format!("{name}.{}", property.label().name), quantity)
                    })
                    .map(|value| RandomValue {
                        theta: correlation.map(|correlation| correlation.scale_of_fluctuation),
                        correlation: correlation.map(|correlation| {
                            formula(correlation.model, correlation.scale_of_fluctuation)
                        }),
                        observations: observed
                            .used
                            .iter()
                            .filter(|observation| observation.field == field)
                            .count(),
                        ..value
                    }),
            );
        }
    }
    let others =
        spec.variables.iter().map(|(name, quantity)| (name.clone(), quantity)).chain(
            spec.reliability.model_factor.iter().map(|factor| ("model_factor".into(), factor)),
        );
    values.extend(others.filter_map(|(name, quantity)| describe(name, quantity)));
    values
}

fn formula(model: CorrelationModel, [across, up]: [f64; 2]) -> String {
    let [across, up] = [across, up].map(|theta| (theta * 1e6).round() / 1e6);
    match model {
        CorrelationModel::Markov if across == up => format!("exp(-2 tau / {up})"),
        CorrelationModel::Markov => format!("exp(-2 sqrt((dx / {across})^2 + (dy / {up})^2))"),
        CorrelationModel::MarkovSeparable => format!("exp(-2 |dx| / {across} - 2 |dy| / {up})"),
        CorrelationModel::Gaussian => format!("exp(-pi ((dx / {across})^2 + (dy / {up})^2))"),
    }
}

/// The section, and the conditional mean and standard deviation of each observed property.
fn picture(point: &Point, engine: Engine) -> Result<String, Error> {
    let spec = &point.spec;
    let is_observed =
        spec.materials_in_use().iter().any(|material| material.observations.is_some());
    let sampler = is_observed
        .then(|| Sampler::new(spec, &engine))
        .transpose()
        .map_err(|problem| point.error(problem))?;
    let mut scene = Scene { spec: spec.clone(), engine, values: Values::mean(spec), finding: None };
    let mut panels = vec![Panel::Materials];
    if let Some(sampler) = sampler {
        let [means, sds] = sampler.moments();
        for property in sampler.conditioned_properties() {
            for (values, what, is_hot) in
                [(&means, "mean", false), (&sds, "standard deviation", true)]
            {
                scene.values = values.clone();
                let caption = format!("Conditional {what} of the {}", property.label().long_name);
                panels.push(Panel::Field(Quantity {
                    caption,
                    values: scene.property(property, !is_hot)?,
                    is_hot,
                }));
            }
        }
    }
    Ok(scene.drawing()?.to_svg(spec.name.as_deref().unwrap_or_default(), &panels))
}
