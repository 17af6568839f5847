//! For this project's own command, tests and benchmarks. It may change in any release.

use slipfield_fem::{Mesh, Settings, Soil};
use slipfield_field::Inputs;
use slipfield_reliability::Sampling;
use slipfield_slope::Slope;
use slipfield_study::Analysis;

use crate::methods::{self, Elements, MeshCache, StabilityMethod};
use crate::realisation::Realisation;
use crate::sampler::Sampler;
use crate::{Error, Study, estimators};

pub use crate::run::{difference, is_complete};
pub use crate::summary::table::swept_columns;
pub use slipfield_study::to_text;

/// The study as it was typed, but needing no other file.
pub fn self_contained(study: &Study) -> String {
    to_text(&study.0.self_contained())
}

/// The finite-element problem of a study's first point.
pub struct Problem {
    /// The cross-section.
    pub slope: Slope,
    /// Its mesh.
    pub mesh: Mesh,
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
        let case = study.0.case(0)?;
        let unsuited = || Error::bad_input("this study samples no finite elements");
        let (section, sample) =
            case.section().zip(estimators::of(case).sample()).ok_or_else(unsuited)?;
        let Analysis::Elements(analysis) = &section.analysis else { return Err(unsuited()) };
        let located = |problem| case.error(problem);
        let elements = Elements::new(
            section,
            analysis,
            methods::instruction_set()?,
            &mut MeshCache::default(),
        )
        .map_err(located)?;
        Ok(Self {
            slope: section.slope.clone(),
            mesh: Mesh::clone(elements.mesh().ok_or_else(unsuited)?),
            mean_soil: elements.soil(&Realisation::mean(case)),
            settings: elements.settings().clone(),
            sampler: Sampler::new(case, &|material| elements.cells(material), Inputs::Normals)
                .map_err(located)?,
            sampling: sample.sampling(None).ok_or_else(unsuited)?,
            elements,
        })
    }

    /// The soil of a realisation.
    pub fn soil(&self, index: u64) -> Soil {
        self.elements.soil(&self.sampler.realisation(self.sampling, index))
    }
}
