//! The factor of safety on finer and finer meshes.

use rayon::prelude::*;
use serde::Serialize;
use slipfield_fem::Mesh;
use slipfield_study::{Analysis, Problem, SlopeCase};

use super::bare_at_mean;
use crate::{Error, Study};

/// The study's own mesh, and finer ones with about twice the elements each.
const MESHES: i32 = 4;
/// A mesh has a few more elements than its area foretells, so a size is tried as if it were this much smaller.
const SIZE_MARGIN: f64 = 0.95;

/// The factor of safety on one mesh.
#[derive(Debug, Clone, Copy, Serialize)]
#[non_exhaustive]
pub struct Refinement {
    /// The root of a typical element's area.
    pub element_size: f64,
    /// The number of elements.
    pub elements: usize,
    /// At the mean values.
    pub fs: f64,
    /// The failure mode.
    pub mode: &'static str,
}

/// The factor of safety on successively finer meshes, as far as the limit on elements allows.
pub fn refine(study: &Study) -> Result<Vec<Refinement>, Error> {
    let case = study.0.base();
    let Some(SlopeCase { slope, analysis: Analysis::Elements(analysis), .. }) = case.section()
    else {
        let cause = "only a study by finite elements has a mesh to refine";
        return Err(case.error(Problem::new(&["analysis", "method"], cause)).into());
    };
    let finer = (1..MESHES).map(|step| analysis.element_size / 2f64.sqrt().powi(step));
    let fits = |size: &f64| Mesh::check_size(slope, SIZE_MARGIN * size).is_ok();
    let sizes: Vec<f64> = [analysis.element_size].into_iter().chain(finer.filter(fits)).collect();
    let solve = |&element_size: &f64| {
        let mut finer = case.clone();
        if let Some(SlopeCase { analysis: Analysis::Elements(analysis), .. }) = finer.section_mut()
        {
            analysis.element_size = element_size;
        }
        let (found, elements) = bare_at_mean(&finer)?;
        Ok(Refinement {
            element_size,
            elements: elements.unwrap_or(0),
            fs: found.fs,
            mode: found.mode.name(),
        })
    };
    sizes.par_iter().map(solve).collect()
}
