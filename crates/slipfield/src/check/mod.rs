//! What a study means, before it is run.

mod forecast;
mod random_values;
mod solids;

use serde::Serialize;
use slipfield_field::Inputs;
use slipfield_methods::{self as methods, MeshCache};
use slipfield_model::{Sampler, sides, warnings};
use slipfield_notes::{Code, Error, Noted, noted};
use slipfield_report::Panel;
use slipfield_report::scene::Quantity;
use slipfield_run::{setup, threads};
use slipfield_slope::{Property, Units};
use slipfield_study::{Case, keyword};

use crate::scene::SceneSource;
use crate::{Study, properties};
pub use random_values::RandomValue;

/// How a study was understood. It serialises as `slipfield check --json` prints it. The estimates are
/// for a whole run, and the rest describes one point of the sweep.
#[derive(Debug, Serialize)]
#[non_exhaustive]
pub struct Check {
    /// The study's name.
    pub name: Option<String>,
    /// The number of points in the sweep.
    pub points: usize,
    /// `analysis.method`, or `formula`.
    pub analysis: String,
    /// `reliability.method`.
    pub reliability: String,
    /// The slope's height.
    pub height: Option<f64>,
    /// The slope's length, in three dimensions.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub length: Option<f64>,
    /// The number of finite elements, or of bricks.
    pub elements: Option<usize>,
    /// Each value that varies.
    pub random_values: Vec<RandomValue>,
    /// How many threads a run would use.
    pub threads: usize,
    /// About how many stability analyses a run would take.
    pub estimated_evaluations: u64,
    /// About how long a run would take.
    pub estimated_seconds: f64,
    /// In three dimensions, about the most memory that a run would take.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub estimated_gigabytes: Option<f64>,
    /// What an engineer should know before trusting any result.
    pub warnings: Vec<String>,
    /// The kind of each of the `warnings`.
    pub warning_codes: Vec<Code>,
    /// The modelling defaults that acted, with the other figure where it matters.
    pub assumptions: Vec<String>,
    #[serde(skip)]
    case: Case,
    #[serde(skip)]
    source: Option<SceneSource>,
}

noted!(Check);

/// Checks that every point of a study can run, describes one, and times a short trial.
pub fn check(study: &Study, point: usize) -> Result<Check, Error> {
    setup::check_all(study.0.cases(), None)?;
    let case = &sides::settled(study.0.case(point)?);
    let method = methods::build(case, &mut MeshCache::default())?;
    let workers = threads::workers(None)?;
    let forecast = forecast::of_run(study.0.cases(), &workers)?;
    let notes = warnings::of_random_case(case, &*method);
    Ok(Check {
        name: case.name().map(String::from),
        points: study.point_count(),
        analysis: case.method_name(),
        reliability: keyword(case.reliability.method),
        height: case.section().map(|section| section.slope.height()),
        length: case.extrusion().map(|extrusion| extrusion.length),
        elements: method.element_count(),
        random_values: random_values::of(case),
        threads: workers.install(rayon::current_num_threads),
        estimated_evaluations: forecast.evaluations.round() as u64,
        estimated_seconds: forecast.seconds,
        estimated_gigabytes: forecast.bytes.map(|bytes| bytes as f64 / 1e9),
        warnings: Vec::new(),
        warning_codes: Vec::new(),
        assumptions: Vec::new(),
        case: case.clone(),
        source: SceneSource::new(case, method),
    }
    .noting(notes))
}

impl Check {
    /// The section, and the conditional mean and standard deviation of each observed property, as an
    /// SVG document. None for a formula.
    pub fn to_svg(&self) -> Result<Option<String>, Error> {
        let Some(source) = &self.source else { return Ok(None) };
        let (view, _) = source.view()?;
        let cells = view.picture_cells()?;
        let mut panels = vec![Panel::Materials];
        let is_conditioned = |property: &Property| {
            let mut holders = source
                .section
                .materials
                .iter()
                .filter(|material| material.varying.contains(property));
            holders.any(|material| {
                material.set.field.as_ref().is_some_and(|field| field.observations.is_some())
            })
        };
        let conditioned: Vec<Property> = Property::ALL.into_iter().filter(is_conditioned).collect();
        if !conditioned.is_empty() {
            let sampler = Sampler::for_method(&self.case, &*source.method, Inputs::Normals)?;
            let means = sampler.moment(|moments| moments.mean);
            let sds = sampler.moment(|moments| moments.sd);
            for property in conditioned {
                let unit = properties::unit(property, source.section.units);
                let name = Units::heading(properties::label(property).long_name, unit);
                panels.push(Panel::Field(Quantity {
                    caption: format!("Conditional mean of the {name}"),
                    values: view.acting(&cells, &means, property),
                    is_hot: false,
                }));
                panels.push(Panel::Field(Quantity {
                    caption: format!("Conditional standard deviation of the {name}"),
                    values: view.drawn(&cells, &sds, property),
                    is_hot: true,
                }));
            }
        }
        Ok(Some(
            source.scene_on(&cells)?.with_plans(self.name.as_deref().unwrap_or_default(), &panels),
        ))
    }
}
