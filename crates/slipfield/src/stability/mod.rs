//! One factor of safety.

mod refinement;
mod replay;
mod yield_coefficient;

use std::sync::Arc;

use rayon::prelude::*;
use serde::Serialize;
use serde_json::{Map, Value, json};
use slipfield_lem::Surface;
use slipfield_store::Status;

use crate::model::{self, Engine, Finding, Values};
use crate::picture::Scene;
use crate::study::spec::Spec;
use crate::study::{Point, Problem};
use crate::{Error, Study, warnings};
pub use refinement::{Refinement, refine};
pub use replay::replay;
pub use yield_coefficient::yield_coefficient;

/// A factor of safety and its mechanism. It serialises as `slipfield fs --json` prints it.
#[derive(Debug, Clone, Default, Serialize)]
#[non_exhaustive]
pub struct Stability {
    /// The factor of safety, or a formula's value.
    pub fs: f64,
    /// A proven lower bound on the collapse factor of the discrete model.
    pub fs_lower: Option<f64>,
    /// `shallow`, `toe`, `deep`, `multiple` or `unresolved`.
    pub mode: &'static str,
    /// `converged`, or `not_converged` if `fs` is only the latest estimate.
    pub status: &'static str,
    /// The solver's iterations; for slices, the surfaces tried.
    pub iterations: u32,
    /// The greatest vertical distance from the ground down to the slip surface.
    pub slip_depth: Option<f64>,
    /// Where the slip surface leaves the ground behind the mass.
    pub entry_x: Option<f64>,
    /// Where it comes out in front.
    pub exit_x: Option<f64>,
    /// The area of the sliding mass.
    pub sliding_area: Option<f64>,
    /// Each material's share of the plastic work in shear; for slices, of the resistance.
    pub dissipation_share: Map<String, Value>,
    /// The number of finite elements.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub elements: Option<usize>,
    /// The root of a typical element's area.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub element_size: Option<f64>,
    /// The finite elements' flow rule.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub flow_rule: Option<&'static str>,
    /// The viscoplastic solver's trials, by rising factor.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub trials: Vec<Trial>,
    /// For slices: the surface, as `analysis.surface` would give it.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub surface: Option<Value>,
    /// For slices: the scale of the slope of the forces between them.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub lambda: Option<f64>,
    /// The index of a replayed realisation.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub realisation: Option<u64>,
    /// What an engineer should know before trusting the result.
    pub warnings: Vec<String>,
    /// The swept values, for a point of a sweep.
    #[serde(skip_serializing_if = "Map::is_empty")]
    pub parameters: Map<String, Value>,
    /// Each point of the sweep, where the sweep changes the result at the mean values.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub points: Vec<Stability>,
    #[serde(skip)]
    scene: Option<Arc<Scene>>,
}

/// One run of the viscoplastic iteration.
#[derive(Debug, Clone, Copy, Serialize)]
#[non_exhaustive]
pub struct Trial {
    /// The factor by which the strength was reduced.
    pub factor: f64,
    /// Whether it converged within the ceiling.
    pub stable: bool,
    /// The iterations that it took.
    pub iterations: u32,
    /// The largest component of displacement at its end.
    pub max_displacement: f64,
}

/// The factor of safety with every property at its mean.
pub fn factor_of_safety(study: &Study) -> Result<Stability, Error> {
    let mut stability = at_mean(study.base())?;
    let essence = |spec: &Spec| Spec {
        name: None,
        field: None,
        reliability: Default::default(),
        ..spec.clone()
    };
    let base = essence(&study.base().spec);
    if study.points().iter().any(|point| essence(&point.spec) != base) {
        let without_scene =
            |point| at_mean(point).map(|stability| Stability { scene: None, ..stability });
        stability.points =
            study.points().par_iter().map(without_scene).collect::<Result<_, _>>()?;
    }
    Ok(stability)
}

pub(crate) fn at_mean(point: &Point) -> Result<Stability, Error> {
    let mut values = Values::mean(&point.spec);
    values.model_factor = 1.0;
    Stability::find(point, Engine::new(point)?, values, None)
}

impl Stability {
    /// A picture of the soil, the slip band and the deformed mesh, as an SVG document.
    pub fn to_svg(&self) -> Result<String, Error> {
        self.scene()?.to_svg(self)
    }

    /// The mesh, the soil and the mechanism, as a legacy VTK file for ParaView.
    pub fn to_vtk(&self) -> Result<String, Error> {
        Ok(self.scene()?.drawing()?.to_vtk(false, None))
    }

    /// The same as an XML (`.vtu`) file.
    pub fn to_vtu(&self) -> Result<String, Error> {
        Ok(self.scene()?.drawing()?.to_vtk(true, None))
    }

    pub(crate) fn scene(&self) -> Result<&Scene, Error> {
        self.scene.as_deref().ok_or_else(|| {
            Error::bad_input(
                "there is no section to draw for a formula, or for the points of a sweep",
            )
        })
    }

    /// With no `realisation`, the values are the means.
    fn find(
        point: &Point,
        engine: Engine,
        values: Values,
        realisation: Option<u64>,
    ) -> Result<Self, Error> {
        let spec = &point.spec;
        let finding =
            engine.solve(&values, realisation.is_none()).map_err(|problem| point.error(problem))?;
        let record = model::judge(&finding, spec.limit(), values.model_factor, values.clipped);
        let finite = |value: f64| value.is_finite().then_some(value);
        let measure = |index: usize| record.measures.get(index).copied().and_then(finite);
        let mut stability = Self {
            fs: record.fs,
            fs_lower: finite(record.fs_lower),
            mode: record.mode.name(),
            status: if record.status == Status::NotConverged {
                "not_converged"
            } else {
                "converged"
            },
            iterations: record.iterations,
            slip_depth: measure(0),
            entry_x: measure(1),
            exit_x: measure(2),
            sliding_area: measure(3),
            dissipation_share: spec
                .material_names()
                .into_iter()
                .zip(4..)
                .map(|(name, k)| (name, measure(k).into()))
                .collect(),
            realisation,
            warnings: [
                warnings::of_finding(spec, &finding, &record),
                warnings::of_study(spec, &engine),
            ]
            .concat(),
            parameters: point.parameters.clone(),
            ..Self::default()
        };
        stability
            .add_details(spec, &engine, &values, &finding)
            .map_err(|problem| point.error(problem))?;
        stability.scene = engine.slope().is_some().then(|| {
            Arc::new(Scene { spec: spec.clone(), engine, values, finding: Some(finding) })
        });
        Ok(stability)
    }

    fn add_details(
        &mut self,
        spec: &Spec,
        engine: &Engine,
        values: &Values,
        finding: &Finding,
    ) -> Result<(), Problem> {
        match (engine, finding) {
            (Engine::Elements(elements), Finding::Elements(solution)) => {
                let (mesh, soil) = (&elements.section.mesh, elements.soil(values));
                let asked: Vec<_> =
                    spec.analysis.trial_factors.iter().map(|factor| (&soil, factor.0)).collect();
                let trials = if asked.is_empty() {
                    solution.trials.clone()
                } else {
                    elements.solver()?.try_factors(&asked)
                };
                let trial = |trial: slipfield_fem::Trial| Trial {
                    factor: trial.factor,
                    stable: trial.stood,
                    iterations: trial.iterations,
                    max_displacement: trial.max_displacement,
                };
                self.trials = trials.into_iter().map(trial).collect();
                self.trials.sort_by(|a, b| a.factor.total_cmp(&b.factor));
                (self.elements, self.element_size) =
                    (Some(mesh.elements.len()), Some(mesh.element_size));
                let dilates_less = |(tan, &material): (&f32, &usize)| {
                    elements.settings.materials[material].tan_dilation < 0.9999 * tan
                };
                self.flow_rule = Some(
                    match (
                        soil.tan_friction.iter().zip(&mesh.materials).any(dilates_less),
                        elements.settings.method,
                    ) {
                        (false, _) => "associated",
                        (true, slipfield_fem::Method::Collapse) => "Davis B",
                        (true, slipfield_fem::Method::Viscoplastic) => "non-associated",
                    },
                );
            }
            (_, Finding::Slices(solution)) => {
                let solution = solution
                    .as_ref()
                    .map_err(|rejection| Problem::new(&["analysis", "surface"], rejection))?;
                self.lambda = Some(solution.lambda);
                self.surface = Some(match &solution.surface {
                    Surface::Circle { centre, radius, span }
                        if span.iter().all(|x| x.is_finite()) =>
                    {
                        json!({ "circle": { "centre": centre, "radius": radius, "x": span } })
                    }
                    Surface::Circle { centre, radius, .. } => {
                        json!({ "circle": { "centre": centre, "radius": radius } })
                    }
                    Surface::Polyline(line) => json!({ "polyline": line.points() }),
                });
            }
            _ if self.fs.is_nan() => {
                return Err(Problem::new(&["formula"], "it has no finite value here"));
            }
            _ => {}
        }
        Ok(())
    }
}
