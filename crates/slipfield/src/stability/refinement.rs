use rayon::prelude::*;
use serde::Serialize;
use slipfield_fem::Mesh;

use super::at_mean;
use crate::study::Problem;
use crate::study::spec::Positive;
use crate::{Error, Study};

/// The study's own mesh, and finer ones with about twice the elements each.
const MESHES: i32 = 4;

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
    let point = study.base();
    if !point.spec.uses_elements() {
        return Err(point.error(Problem::new(
            &["analysis", "method"],
            "only a study by finite elements has a mesh to refine",
        )));
    }
    let slope = point.spec.build_slope().map_err(|problem| point.error(problem))?;
    let sizes =
        (0..MESHES).map(|step| point.spec.analysis.element_size(&slope) / 2f64.sqrt().powi(step));
    let sizes: Vec<f64> = sizes
        .enumerate()
        .filter(|&(step, size)| step == 0 || Mesh::check_size(&slope, 0.95 * size).is_ok())
        .map(|(_, size)| size)
        .collect();
    let solve = |&element_size: &f64| {
        let mut finer = point.clone();
        finer.spec.analysis.element_size = Some(Positive(element_size));
        let found = at_mean(&finer)?;
        Ok(Refinement {
            element_size,
            elements: found.elements.unwrap_or(0),
            fs: found.fs,
            mode: found.mode,
        })
    };
    sizes.par_iter().map(solve).collect()
}
