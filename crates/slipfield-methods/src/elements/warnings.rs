//! Where a mesh is too coarse for the soil.

use slipfield_mesh::Mesh;
use slipfield_notes::{Code, Note};
use slipfield_slope::geometry::{bounds, distance};
use slipfield_study::{Material, SIZE_OVER_THETA};

use super::features::{Feature, Kind};

/// A material thinner than this share of the element size is a seam.
const SEAM_THICKNESS: f64 = 0.8;

/// A slip or a load is coarsely meshed if elements are over so many times the size that it wants,
/// which is three of them across it.
const TIMES_TOO_LARGE: f64 = 3.5;
/// So many features are named.
const MOST_NAMED: usize = 3;

/// A warning for each slip or load that may decide FS, and is coarsely meshed.
pub fn of_features(mesh: &Mesh, features: &[Feature], is_graded: bool) -> Vec<Note> {
    let advice = if is_graded {
        "A graded mesh can be no finer here; analyse that part of the section by itself"
    } else {
        "Leave analysis.element_size out for a graded mesh, or reduce it"
    };
    let warning = |feature: &Feature| {
        let extent = bounds(feature.rectangles.as_flattened());
        let size = mesh.size_within(feature.rectangles[feature.rectangles.len() / 2]);
        let what = match feature.kind {
            Kind::Slip { depth, fs } => format!(
                "a slip from x = {:.2} to {:.2}, {depth:.2} deep, whose static FS at the mean values is {fs:.3} by Bishop's method",
                extent[0][0], extent[1][0]
            ),
            Kind::Load { width } => format!(
                "the load about x = {:.2}, {width:.2} wide",
                (extent[0][0] + extent[1][0]) / 2.0
            ),
            Kind::Rigid { width } => format!(
                "the rigid zone about x = {:.2}, {width:.2} across",
                (extent[0][0] + extent[1][0]) / 2.0
            ),
            Kind::Skin | Kind::Corner | Kind::Seam | Kind::Field => return None,
        };
        (size > TIMES_TOO_LARGE * feature.size).then(|| Code::CoarseMesh.warning(format!("Elements of size {size:.3} are coarse against {what}, and may overstate FS. {advice}.")))
    };
    let mut warnings: Vec<Note> = features.iter().filter_map(warning).collect();
    warnings.dedup();
    warnings.truncate(MOST_NAMED);
    warnings
}

/// `size` is that of the elements where slips run. A default mesh is as fine as a run can afford,
/// so what it misses is no fault of the study's.
pub fn of_field(material: &Material, size: f64, is_default: bool) -> Option<Note> {
    let theta = material.size_for_field().filter(|&wanted| size > wanted)? / SIZE_OVER_THETA;
    let name = &material.name;
    Some(if is_default {
        Note::assumption(format!(
            "Elements of size {size:.3} average away some weak spots of \"{name}\", whose theta is {theta:.3}. That is part of the mesh's error."
        ))
    } else {
        Code::CoarseMesh.warning(format!("Elements of size {size:.3} are coarse against theta = {theta:.3} in \"{name}\", and average away weak spots; reduce analysis.element_size, or leave it out."))
    })
}

/// `elements` are the material's own.
pub fn of_seam(mesh: &Mesh, material: &Material, elements: &[usize]) -> Option<Note> {
    let size = mesh.element_size;
    let name = &material.name;
    let longest_side = |&element: &usize| {
        let corners = mesh.corners(element);
        (0..4).map(|side| distance(corners[side], corners[(side + 1) % 4])).fold(0.0, f64::max)
    };
    // A seam is meshed two elements thick, however thin it is.
    let area: f64 = elements.iter().map(|&element| mesh.area(element)).sum();
    let thickness = 2.0 * area / elements.iter().map(longest_side).sum::<f64>();
    let sizes = elements.iter().map(|&element| mesh.size_within([mesh.centre(element); 2]));
    let size = sizes.fold(size, f64::min);
    (thickness < SEAM_THICKNESS * size).then(|| { Code::CoarseMesh.warning(format!(
            "Elements of size {size:.3} are coarse against the seam \"{name}\", about {thickness:.2} thick; check FS with fs --refine."
        )) })
}
