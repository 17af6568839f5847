//! Where a mesh is too coarse for the soil.

use slipfield_fem::Mesh;
use slipfield_notes::{Code, Note};
use slipfield_slope::geometry::{bounds, distance};
use slipfield_study::Material;

use super::features::{Feature, Kind};

/// Elements coarser than this share of theta average away much of the variability.
pub const COARSE_AGAINST_THETA: f64 = 0.5;
/// A material thinner than this share of the element size is a seam.
const SEAM_THICKNESS: f64 = 0.8;

/// A slip or a load is coarsely meshed if elements are over so many times the size that it wants,
/// which is three of them across it.
const TIMES_TOO_LARGE: f64 = 3.5;
/// So many features are named.
const MOST_NAMED: usize = 3;

/// Of the slips and loads that may decide FS.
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
            Kind::Skin | Kind::Corner | Kind::Seam => return None,
        };
        (size > TIMES_TOO_LARGE * feature.size).then(|| Code::CoarseMesh.warning(format!("Elements of size {size:.3} are coarse against {what}, and may overstate FS. {advice}.")))
    };
    let mut warnings: Vec<Note> = features.iter().filter_map(warning).collect();
    warnings.dedup();
    warnings.truncate(MOST_NAMED);
    warnings
}

/// `elements` are the material's own.
pub fn of_mesh(mesh: &Mesh, material: &Material, elements: &[usize]) -> Vec<Note> {
    let (size, name) = (mesh.element_size, &material.name);
    let mut warnings = Vec::new();
    if let Some(field) = material.random_field() {
        let [across, up] = field.correlation.scale_of_fluctuation;
        let theta = across.min(up);
        if size > COARSE_AGAINST_THETA * theta {
            warnings.push(Code::CoarseMesh.warning(format!(
                "Elements of size {size:.3} are coarse against theta = {theta:.3} in \"{name}\", and average away weak spots; reduce analysis.element_size."
            )));
        }
    }
    let longest_side = |&element: &usize| {
        let corners = mesh.corners(element);
        (0..4).map(|side| distance(corners[side], corners[(side + 1) % 4])).fold(0.0, f64::max)
    };
    // A seam is meshed two elements thick, however thin it is.
    let area: f64 = elements.iter().map(|&element| mesh.area(element)).sum();
    let thickness = 2.0 * area / elements.iter().map(longest_side).sum::<f64>();
    let sizes = elements.iter().map(|&element| mesh.size_within([mesh.centre(element); 2]));
    let size = sizes.fold(size, f64::min);
    if thickness < SEAM_THICKNESS * size {
        warnings.push(Code::CoarseMesh.warning(format!(
            "Elements of size {size:.3} are coarse against the seam \"{name}\", about {thickness:.2} thick; check FS with fs --refine."
        )));
    }
    warnings
}
