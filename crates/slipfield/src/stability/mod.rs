//! One factor of safety.

mod cautions;
mod refinement;
mod replay;
mod supports;
mod yield_coefficient;

use std::sync::Arc;

use rayon::prelude::*;
use serde::Serialize;
use serde_json::{Map, Value};
use slipfield_methods::{self as methods, Analysed, MeshCache, StabilityMethod};
use slipfield_model::expected_soil::{self, expected};
use slipfield_model::{Classifier, cross_checks, sides, warnings};
use slipfield_notes::{Code, Error, Noted, noted};
use slipfield_outcome::{Mode, Outcome};
use slipfield_report::scene::Scene;
use slipfield_report::{VtkFormat, charts, stack};
use slipfield_study::Case;

use crate::Study;
use crate::scene::SceneSource;
use cautions::{SoilFor, global_fs, of_outcome};
pub use refinement::{Extrapolation, Refinement, extrapolate, refine};
pub use replay::replay;
pub(crate) use replay::replay_in;
pub use supports::Support;
pub use yield_coefficient::{Sliding, displacement, yield_coefficient};

/// A factor of safety and its mechanism. It serialises as `slipfield fs --json` prints it.
#[derive(Debug, Clone, Default, Serialize)]
#[non_exhaustive]
pub struct Stability {
    /// The factor of safety, or a formula's value.
    pub fs: f64,
    /// A proven lower bound on the collapse factor of the discrete model.
    pub fs_lower: Option<f64>,
    /// Where a dilation angle is below phi, the FS of collapse with associated flow.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub fs_associated: Option<f64>,
    /// Where slices searched free surfaces, the least FS of the circles.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub fs_circular: Option<f64>,
    /// Where the mode is `local`, the FS of the least safe slide of real size.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub fs_global: Option<f64>,
    /// In three dimensions, the FS that the critical section would have in plane strain.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub fs_plane_strain: Option<f64>,
    /// `shallow`, `toe`, `deep`, `multiple`, `local` or `unresolved`.
    pub mode: &'static str,
    /// `converged`; or `not_converged` or `flow_not_converged`, if `fs` is only the latest estimate.
    pub status: &'static str,
    /// The solver's iterations; for slices, the surfaces tried.
    pub iterations: u32,
    /// The greatest vertical distance from the ground down to the slip surface.
    pub slip_depth: Option<f64>,
    /// Where the slip surface leaves the ground behind the mass.
    pub entry_x: Option<f64>,
    /// The x at which the slip surface comes out in front.
    pub exit_x: Option<f64>,
    /// The area of the sliding mass.
    pub sliding_area: Option<f64>,
    /// Each material's share of the plastic work in shear; for slices, of the resistance.
    pub dissipation_share: Map<String, Value>,
    /// In three dimensions, each mass that slides, from the largest.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub slides: Vec<Slide>,
    /// In three dimensions, the z of the critical section, which the mode and the slip surface describe.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub section_z: Option<f64>,
    /// The reinforcement, and then the piles.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub supports: Vec<Support>,
    /// The unit of those lengths, if the study names its units.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub length_unit: Option<&'static str>,
    /// The number of finite elements, or of bricks.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub elements: Option<usize>,
    /// The root of a typical element's area.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub element_size: Option<f64>,
    /// In three dimensions, the length of the longest brick.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub element_length: Option<f64>,
    /// The smallest such size, where the mesh is graded.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub smallest_element_size: Option<f64>,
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
    /// With seepage: the outflow for unit width; in time, its greatest.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub discharge: Option<f64>,
    /// With seepage: the greatest hydraulic gradient out of the soil.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub exit_gradient: Option<f64>,
    /// With a transient flow: the time of the least FS, which is the one described.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub time: Option<f64>,
    /// With a transient flow: FS at each time.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub times: Vec<Moment>,
    /// The index of a replayed realisation.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub realisation: Option<u64>,
    /// Its weight, if importance sampling drew it.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub weight: Option<f64>,
    /// What an engineer should know before trusting the result.
    pub warnings: Vec<String>,
    /// The kind of each of the `warnings`.
    pub warning_codes: Vec<Code>,
    /// The modelling defaults that acted, with the other figure where it matters.
    pub assumptions: Vec<String>,
    /// The swept values, for a point of a sweep.
    #[serde(skip_serializing_if = "Map::is_empty")]
    pub parameters: Map<String, Value>,
    /// Each point of the sweep, where the sweep changes the result at the mean values.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub points: Vec<Stability>,
    #[serde(skip)]
    name: Option<String>,
    #[serde(skip)]
    source: Option<Arc<SceneSource>>,
}

noted!(Stability);

/// One mass that slides, in three dimensions.
#[derive(Debug, Clone, Copy, Serialize)]
#[non_exhaustive]
pub struct Slide {
    /// The volume of the soil that slides.
    pub volume: f64,
    /// Its length along the slope.
    pub length: f64,
    /// The z of its two ends.
    pub z: [f64; 2],
    /// The x, y and z of its centre of volume.
    pub centre: [f64; 3],
}

/// One time of a transient flow.
#[derive(Debug, Clone, Copy, Serialize)]
#[non_exhaustive]
pub struct Moment {
    /// The time, as the study gives it.
    pub time: f64,
    /// The factor of safety then.
    pub fs: f64,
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
    let base = study.0.base();
    let cases = study.0.cases();
    let mut stability = at_mean(base)?;
    if !cases.iter().all(|case| case.has_the_means_of(base)) {
        let without_scene =
            |case| at_mean(case).map(|stability| Stability { source: None, ..stability });
        // Two solids at once might not fit in memory.
        let together =
            if cases.iter().any(|case| case.extrusion().is_some()) { cases.len() } else { 1 };
        stability.points =
            cases.par_iter().with_min_len(together).map(without_scene).collect::<Result<_, _>>()?;
    }
    Ok(stability)
}

pub(crate) fn at_mean(case: &Case) -> Result<Stability, Error> {
    let case = &for_mean_values(case);
    let method = methods::build(case, &mut MeshCache::default())?;
    Ok(Stability::find(case, method, true, &|method| expected(case, method))?
        .noting(expected_soil::assumption(case)))
}

/// The case as a result at the mean values needs it.
fn for_mean_values(case: &Case) -> Case {
    sides::settled(&case.without_following_theta())
}

/// The result at the mean values with none of the checks, for searches that take many.
fn bare_at_mean(case: &Case, method: &dyn StabilityMethod) -> Result<Outcome, Error> {
    let mean = expected(case, method)?;
    let mut finding = method.solve(&mean).map_err(|problem| case.error(problem))?;
    if finding.fs.is_nan() {
        // Only a full analysis says why there is no result.
        finding = method.analyse(&mean).map_err(|problem| case.error(problem))?.finding;
    }
    Ok(Classifier::new(case).outcome(&finding, 1.0, 0))
}

impl Stability {
    /// A picture of the soil, the slip band and the deformed mesh, as an SVG document.
    pub fn to_svg(&self) -> Result<String, Error> {
        let name = self.name.as_ref().map_or(String::new(), |name| format!("{name}, "));
        let which =
            self.realisation.map_or("mean values".into(), |index| format!("realisation {index}"));
        let when = self.time.map_or(String::new(), |time| format!(" at time {time}"));
        let title = format!("{name}{which}: FS = {:.3}{when}, {}", self.fs, self.mode);
        let section = self.scene()?.to_svg(&title);
        if self.times.len() < 2 {
            return Ok(section);
        }
        let moments = self.times.iter().map(|moment| [moment.time, moment.fs]);
        let mut history: Vec<[f64; 2]> =
            moments.chain(self.time.map(|time| [time, self.fs])).collect();
        history.sort_by(|a, b| a[0].total_cmp(&b[0]));
        history.dedup_by_key(|moment| moment[0]);
        Ok(stack(&title, &[section, charts::in_time(vec![("FS", vec![("", history)])])]))
    }

    /// The mesh, the soil and the mechanism, as a legacy VTK file for ParaView.
    pub fn to_vtk(&self) -> Result<String, Error> {
        self.scene()?.to_vtk(VtkFormat::Legacy, None).map_err(Error::fault)
    }

    /// The mesh, the soil and the mechanism, as an XML (`.vtu`) file whose arrays are binary, in base 64.
    pub fn to_vtu(&self) -> Result<String, Error> {
        self.scene()?.to_vtk(VtkFormat::Xml, None).map_err(Error::fault)
    }

    pub(crate) fn scene(&self) -> Result<Scene, Error> {
        let cause = "there is no section to draw for a formula, or for the points of a sweep";
        self.source.as_ref().ok_or_else(|| Error::bad_input(cause))?.scene()
    }

    /// `is_expected` is whether the soil is the one at the mean values.
    fn find(
        case: &Case,
        method: Box<dyn StabilityMethod>,
        is_expected: bool,
        soil_for: SoilFor,
    ) -> Result<Self, Error> {
        let realisation = soil_for(&*method)?;
        let Analysed { finding, details, warnings: own } =
            method.analyse(&realisation).map_err(|problem| case.error(problem))?;
        let outcome =
            Classifier::new(case).outcome(&finding, realisation.model_factor, realisation.clipped);
        let finite = |value: f64| value.is_finite().then_some(value);
        let share = |material: usize| {
            finding
                .slip
                .as_ref()
                .and(finding.material_shares.get(material))
                .copied()
                .and_then(finite)
        };
        let mut trials: Vec<Trial> = details
            .trials
            .iter()
            .map(|own| Trial {
                factor: own.factor,
                stable: own.stood,
                iterations: own.iterations,
                max_displacement: own.max_displacement,
            })
            .collect();
        let times = case.seepage().into_iter().flat_map(|seepage| &seepage.times);
        trials.sort_by(|a, b| a.factor.total_cmp(&b.factor));
        let bricks = method.solid().map(|solid| solid.bricks());
        let slides = finding.solid.iter().flat_map(|found| &found.slides).map(|own| Slide {
            volume: own.volume,
            length: own.z[1] - own.z[0],
            z: own.z,
            centre: own.centre,
        });
        let fs_global = (outcome.mode == Mode::Local).then(|| global_fs(case, soil_for)).flatten();
        let notes = [
            of_outcome(case, &outcome, own, fs_global),
            warnings::of_case(case, &*method),
            cross_checks(case, &*method, is_expected.then_some(&finding))?,
        ]
        .concat();
        Ok(Self {
            fs_plane_strain: details.plane_strain_fs.map(|fs| realisation.model_factor * fs),
            slides: slides.collect(),
            section_z: bricks.zip(details.critical_slab).map(|(bricks, slab)| bricks.middle(slab)),
            element_length: bricks.map(|bricks| bricks.element_length()),
            fs: outcome.fs,
            fs_lower: finite(outcome.fs_lower),
            fs_associated: details.associated_fs.map(|fs| realisation.model_factor * fs),
            fs_circular: details.circular_fs.map(|fs| realisation.model_factor * fs),
            fs_global,
            mode: outcome.mode.name(),
            status: outcome.status.name(),
            iterations: outcome.iterations,
            slip_depth: finite(outcome.slip_depth),
            entry_x: finite(outcome.entry_x),
            exit_x: finite(outcome.exit_x),
            sliding_area: finite(outcome.sliding_area),
            dissipation_share: case
                .material_names()
                .into_iter()
                .zip(0..)
                .map(|(name, k)| (name, share(k).into()))
                .collect(),
            supports: case.section().map_or(Vec::new(), |section| {
                supports::describe(&section.slope.conditions.external, &finding.supports)
            }),
            length_unit: case.length_unit(),
            elements: method.element_count(),
            element_size: method.mesh().map(|mesh| mesh.element_size),
            smallest_element_size: method
                .mesh()
                .filter(|mesh| !mesh.grading.foci.is_empty())
                .map(|mesh| mesh.smallest_size()),
            flow_rule: details.flow_rule,
            trials,
            surface: details.surface,
            lambda: details.lambda,
            discharge: finite(outcome.discharge),
            exit_gradient: finite(outcome.exit_gradient),
            time: finite(outcome.critical_time),
            times: times
                .zip(finding.flow.iter().flat_map(|flow| &flow.fs_at_time))
                .map(|(&time, fs)| Moment { time, fs: realisation.model_factor * fs })
                .collect(),
            realisation: None,
            weight: None,
            warnings: Vec::new(),
            warning_codes: Vec::new(),
            assumptions: Vec::new(),
            parameters: case.parameters.clone(),
            points: Vec::new(),
            name: case.name().map(String::from),
            source: SceneSource::new(case, method).map(|mut source| {
                if let Some(external) = realisation.external(&source.section.slope) {
                    source.section.slope.conditions.external = Arc::unwrap_or_clone(external);
                }
                if let Some(water) = details.water {
                    source.section.slope.conditions.water = Some(Arc::unwrap_or_clone(water));
                }
                Arc::new(SceneSource {
                    realisation,
                    finding,
                    slab: details.critical_slab,
                    ..source
                })
            }),
        }
        .noting(notes))
    }
}
