//! For this project's own tests and benchmarks. It may change in any release.

use slipfield_fem::{Mesh, Settings, Soil};
use slipfield_slope::Slope;

use crate::model::{Sampler, Section};
use crate::{Error, Study};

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
    sampler: Sampler,
    seed: u64,
}

impl Problem {
    /// Meshes the slope and sets up its fields.
    pub fn new(study: &Study) -> Result<Self, Error> {
        let point = study.point(0)?;
        let section = Section::new(point)?;
        let sampler = Sampler::new(point, &section)?;
        let Section { slope, mesh, mean_soil, .. } = section;
        Ok(Self {
            slope,
            mesh,
            mean_soil,
            settings: point.spec.settings(),
            sampler,
            seed: point.spec.reliability.seed,
        })
    }

    /// The soil of a Monte Carlo realisation.
    pub fn soil(&self, index: u64) -> Soil {
        self.sampler.realisation(&self.mean_soil, self.seed, index)
    }
}
