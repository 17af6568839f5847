//! For this project's own command, tests and benchmarks. It may change in any release.

use std::collections::HashMap;
use std::path::Path;

use slipfield_fem::{Settings, Soil};
use slipfield_field::Inputs;
pub use slipfield_input::is_guarded;
pub use slipfield_input::table::{Cell, NamedColumn};
use slipfield_mesh::Mesh;
use slipfield_methods::{self as methods, Elements, MeshCache, Realisation, StabilityMethod};
use slipfield_model::Sampler;
use slipfield_notes::Error;
pub use slipfield_notes::Noted;
use slipfield_reliability::Sampling;
use slipfield_report::charts::Estimate;
use slipfield_report::scene::SectionValues;
pub use slipfield_run::summary_table::swept_columns;
pub use slipfield_run::threads::set_for_process as set_threads;
use slipfield_run::{StoredRun, estimators};
use slipfield_slope::{Property, Slope, SoilModel, Units};
pub use slipfield_store::remove_unfinished_files;
pub use slipfield_study::to_text;
use slipfield_study::{Analysis, UnitsName};

pub use crate::assessment::{AssessOptions, Assessment, assess};
pub use crate::fitted_study::fitted_study;
use crate::{Fit, FitOptions, ReportOptions, RunOptions, SlipMap, Stability, Study, properties};

/// The study as an earlier release read it, if that release began the file.
pub fn as_begun(study: &Study, options: &RunOptions) -> Option<Study> {
    slipfield_run::as_begun(&study.0, options).map(Study)
}

/// Whether a run would find nothing left to do. It fails where the run would refuse to start.
pub fn is_complete(study: &Study, options: &RunOptions) -> Result<bool, Error> {
    slipfield_run::is_complete(&study.0, options)
}

/// The first thing that would make two studies' results differ.
pub fn difference(there: &Study, here: &Study) -> Option<String> {
    slipfield_run::difference(&there.0, &here.0)
}

/// The section of a result, with its soil and its mechanism.
pub fn section_of(stability: &Stability) -> Result<SectionValues, Error> {
    Ok(stability.scene()?.section_values(None))
}

/// The section of a map, with the share of slip surfaces that pass each cell.
pub fn section_of_map(map: &SlipMap) -> Result<SectionValues, Error> {
    map.section_values()
}

/// Writes a small file whole, or leaves any earlier one as it was.
pub fn replace_file(path: &Path, contents: &[u8]) -> Result<(), Error> {
    slipfield_store::PendingFile::replace(path, contents).map_err(Error::fault)
}

/// Refuses a study that can be read in two ways at any of its points.
pub fn check_meaning(study: &Study) -> Result<(), Error> {
    Ok(study.0.cases().iter().try_for_each(slipfield_study::Case::check_meaning)?)
}

/// The study as it was typed, but needing no other file.
pub fn self_contained(study: &Study) -> String {
    to_text(&study.0.self_contained())
}

/// A study of a results file of format 1, as it must be typed today.
pub fn migrated_study(stored: &str) -> Result<String, Error> {
    Ok(self_contained(&Study(slipfield_run::formats::study(&Study::from_json(stored, &[])?.0)?)))
}

/// The finite-element problem of a study's first point.
pub struct Problem {
    /// The cross-section.
    pub slope: Slope,
    /// Its mesh.
    pub mesh: Mesh,
    /// The soil of each material.
    pub soils: Vec<SoilModel>,
    /// The soil at the mean values.
    pub mean_soil: Soil,
    /// The study's solver settings.
    pub settings: Settings,
    elements: Elements,
    sampler: Sampler,
    sampling: Sampling<'static>,
}

impl Problem {
    /// Meshes the slope and sets up its fields.
    pub fn new(study: &Study) -> Result<Self, Error> {
        let case = &slipfield_model::sides::settled(study.0.case(0)?);
        case.check_meaning()?;
        case.refuse_a_solid("a plane problem")?;
        let unsuited = || Error::bad_input("this study samples no finite elements");
        let (section, sample) =
            case.section().zip(estimators::of(case).sample()).ok_or_else(unsuited)?;
        let Analysis::Elements(analysis) = &section.analysis else { return Err(unsuited()) };
        let located = |problem| case.error(problem);
        let elements = Elements::new(
            section,
            &[],
            analysis,
            methods::instruction_set()?,
            &mut MeshCache::default(),
        )
        .map_err(located)?;
        Ok(Self {
            slope: section.slope.clone(),
            soils: section.materials.iter().map(|material| material.model.clone()).collect(),
            mesh: Mesh::clone(elements.discretisation().ok_or_else(unsuited)?.section()),
            mean_soil: elements.soil(&Realisation::mean(case)),
            settings: elements.settings().clone(),
            sampler: Sampler::for_method(case, &elements, Inputs::Normals)?,
            sampling: sample.sampling(None).ok_or_else(unsuited)?,
            elements,
        })
    }

    /// The soil of a realisation.
    pub fn soil(&self, index: u64) -> Soil {
        self.elements.soil(&self.sampler.realisation(self.sampling, index))
    }
}

/// Fits a table that a program holds as `columns`, as [`fit`](crate::fit) does a file.
pub fn fit_columns(columns: Vec<NamedColumn>, options: &FitOptions) -> Result<Fit, Error> {
    crate::site::fit_table(Path::new("the table"), Some(columns), options)
}

/// The number of realisations, pf and the ends of its interval, as a report plots them.
pub fn convergence(file: &Path, point: usize) -> Result<Vec<[f64; 4]>, Error> {
    let run = StoredRun::open(file)?;
    run.case(point)?;
    let flat = |found: Estimate| Some([found.x, found.pf, found.interval?[0], found.interval?[1]]);
    Ok(crate::report::convergence(&run, point)?.into_iter().filter_map(flat).collect())
}

/// Runs a job on threads of its own. The threads that jobs otherwise share do not survive a fork.
pub fn on_own_threads<T: Send>(job: impl FnOnce() -> Result<T, Error> + Send) -> Result<T, Error> {
    slipfield_run::threads::workers(None)?.install(job)
}

/// The unit of x, y and each property, in the system that a study's `units` names.
pub fn units(name: Option<&str>) -> HashMap<&'static str, &'static str> {
    let named =
        serde_json::from_value::<UnitsName>(name.map(|name| name.trim().to_lowercase()).into());
    let units = named.map_or(Units::UNNAMED, UnitsName::units);
    let of_property = |property: Property| (property.key(), properties::unit(property, units));
    let lengths = ["x", "y"].map(|axis| (axis, units.length));
    Property::ALL.map(of_property).into_iter().chain(lengths).collect()
}

/// Adds to a report a file of what `design` or `drill` printed as JSON.
pub fn include_file(options: &mut ReportOptions, path: &Path) -> Result<(), Error> {
    use slipfield_input::text;
    include(options, &text::decode(&text::read_limited(path, 8)?), &path.display().to_string())
}

/// Adds to a report what `design` or `drill` printed as JSON, from text which `label` names.
pub fn include(options: &mut ReportOptions, json: &str, label: &str) -> Result<(), Error> {
    let design = serde_json::from_str(json).map(|design| options.designs.push(design));
    design.or_else(|_| serde_json::from_str(json).map(|drill| options.drills.push(drill))).map_err(
        |_| Error::bad_input(format!("{label} is not what design or drill prints with --json")),
    )
}
