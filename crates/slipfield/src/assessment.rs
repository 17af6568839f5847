//! All that `fs` tells of a study at its mean values.

use serde::Serialize;
use slipfield_notes::{Code, Note, Noted};

use crate::{
    Error, Extrapolation, Refinement, Sliding, Stability, Study, displacement, extrapolate,
    factor_of_safety, refine, yield_coefficient,
};

const NO_FINER_MESH: Note = Code::MeshError.fixed("A finer mesh would pass the limit on elements, so FS cannot be extrapolated; start from a larger analysis.element_size.");
const NOT_FIRST_ORDER: Note = Code::MeshError
    .fixed("These meshes do not show an error of first order, so the refined FS is rough.");

/// What to find besides FS.
#[derive(Debug, Clone, Copy, Default)]
pub struct AssessOptions {
    /// Whether to find FS on finer meshes too, and extrapolate.
    pub refine: bool,
    /// Whether to find the kh at which FS is one.
    pub yield_coefficient: bool,
}

/// A study at its mean values. It serialises as `slipfield fs --json` prints it.
#[derive(Debug, Serialize)]
pub struct Assessment {
    /// The factor of safety and its mechanism.
    #[serde(flatten)]
    pub stability: Stability,
    /// The kh at which FS is one, if it was asked for and `sliding` does not give it.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub yield_coefficient: Option<f64>,
    /// Newmark's displacement, if the study has an earthquake's record.
    #[serde(flatten)]
    pub sliding: Option<Sliding>,
    /// The FS on each finer mesh, if that was asked for.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub refinement: Vec<Refinement>,
    /// What those meshes give for a very fine one.
    #[serde(flatten)]
    pub extrapolation: Option<Extrapolation>,
}

/// Analyses a study at its mean values. `announce` is told of each long step as it begins.
pub fn assess(
    study: &Study,
    options: AssessOptions,
    announce: &dyn Fn(&str),
) -> Result<Assessment, Error> {
    let sliding = displacement(study)?;
    let mut stability = factor_of_safety(study)?;
    let yield_coefficient = (options.yield_coefficient && sliding.is_none()).then(|| {
        announce("Finding the yield coefficient");
        yield_coefficient(study)
    });
    let yield_coefficient = yield_coefficient.transpose()?;
    let mut refinement = Vec::new();
    if options.refine {
        announce("Solving on finer meshes");
        refinement = refine(study)?;
    }
    let extrapolation = extrapolate(&refinement);
    stability.note(match &extrapolation {
        None if options.refine => Some(NO_FINER_MESH),
        Some(found) if !found.is_first_order => Some(NOT_FIRST_ORDER),
        _ => None,
    });
    Ok(Assessment { stability, yield_coefficient, sliding, refinement, extrapolation })
}
