//! What other methods make of the mean soil, where that casts doubt on the finite elements' FS.

use slipfield_fem::{Method, Solution};
use slipfield_lem as lem;
use slipfield_mesh::Mesh;
use slipfield_notes::{Code, Note};
use slipfield_study::SlopeCase;

use super::features::size_at;
use crate::skin_slide::SkinSlide;

/// Bishop's method and a fair mesh agree more closely than this, on a slip that the mesh can resolve.
const USUAL_AGREEMENT: f64 = 0.92;
/// A slip is too small for the mesh if it is under so many elements deep. Less of a gap then counts.
const ELEMENTS_TO_RESOLVE: f64 = 3.0;
const AGREEMENT_ON_SMALL_SLIPS: f64 = 0.97;
/// Less counts too on a slip within this ratio of the minimum depth, since elements go somewhat deeper.
const AT_THE_MINIMUM: f64 = 1.1;
/// The ceiling usually fails a slope within this share of its collapse.
const USUAL_CEILING: f64 = 0.97;
/// Published analyses with no dilation mostly come within this share of associated flow.
const USUAL_DILATION: f64 = 0.95;

/// A mesh cannot show a slip that is smaller than its elements, whereas a search of circles can.
pub fn of_circle(section: &SlopeCase, mesh: &Mesh, worst: &lem::Solution, fs: f64) -> Option<Note> {
    let slip = &worst.slip;
    let by_circles = worst.fs;
    let element_size = size_at(mesh, slip);
    let is_small = slip.depth < ELEMENTS_TO_RESOLVE * element_size;
    let is_held_down = slip.depth < AT_THE_MINIMUM * section.slope.conditions.minimum_depth;
    if by_circles
        >= fs * if is_small || is_held_down { AGREEMENT_ON_SMALL_SLIPS } else { USUAL_AGREEMENT }
    {
        return None;
    }
    let is_skin =
        SkinSlide::new(section, None).holds(slip.depth, worst.material_shares.iter().copied());
    let (kind, advice) = match (is_skin, is_small) {
        (true, _) => (
            "a skin slide",
            "No mesh resolves it; set analysis.minimum_depth if it does not matter",
        ),
        (false, true) => (
            "a slip",
            "The elements are too coarse for it; reduce analysis.element_size, or use slices",
        ),
        (false, false) if is_held_down => (
            "a slip",
            "Elements cannot hold a slide to exactly analysis.minimum_depth; use slices for such a slide",
        ),
        (false, false) => ("a slip", "Check the mesh with fs --refine, and compare with spencer"),
    };
    Some(Code::LowerBySlices.warning(format!(
        "At the mean values, Bishop's method finds {kind} with an FS of {by_circles:.3}, against {fs:.3} by these elements. It runs from x = {:.2} to {:.2} and is {:.2} deep. {advice}.",
        slip.entry_x, slip.exit_x, slip.depth
    )))
}

/// `collapse` is by Davis's rule where `associated` is given.
pub fn of_flow_rule(
    method: Method,
    found: &Solution,
    collapse: &Solution,
    associated: Option<f64>,
) -> Option<Note> {
    let fs = found.fs;
    match (method, associated) {
        (Method::Collapse, None) => None,
        (Method::Collapse, Some(associated)) => Some(Note::assumption(format!(
            "With a dilation angle below phi, FS is by Davis's rule, which is a cautious bound. At the mean values it gives {fs:.3} and associated flow {associated:.3}; the soil's own FS lies between them."
        ))),
        (Method::Viscoplastic, None) if fs < USUAL_CEILING * collapse.fs => Some(Code::IterationCeiling.warning(format!(
            "The iteration ceiling, not collapse, decides the failures: at the mean values trials fail at {fs:.3}, but the slope collapses at {:.3}. Raise analysis.iteration_ceiling, or use the collapse solver.",
            collapse.fs
        ))),
        (Method::Viscoplastic, Some(associated))
            if fs < (USUAL_DILATION * associated).max(USUAL_CEILING * collapse.fs) =>
        {
            Some(Code::IterationCeiling.warning(format!(
                "The iteration ceiling, not collapse, may decide the failures: at the mean values trials fail at {fs:.3}, but the slope collapses at {:.3} by Davis's rule and {associated:.3} with associated flow. With a dilation angle well below phi the iteration often does not settle, above all on a fine mesh. Raise analysis.iteration_ceiling to see, or use the collapse solver.",
                collapse.fs
            )))
        }
        (Method::Viscoplastic, _) => None,
    }
}
