//! Where a mesh is too coarse for the soil.

use slipfield_fem::Mesh;
use slipfield_slope::geometry::distance;
use slipfield_study::Material;

/// Elements coarser than this share of theta average away much of the variability.
const COARSE_AGAINST_THETA: f64 = 0.5;
/// A material thinner than this share of the element size is a seam.
const SEAM_THICKNESS: f64 = 0.8;

/// `elements` are the material's own.
pub fn of_mesh(mesh: &Mesh, material: &Material, elements: &[usize]) -> Vec<String> {
    let (size, name) = (mesh.element_size, &material.name);
    let mut warnings = Vec::new();
    if let Some(field) = material.random_field() {
        let [across, up] = field.correlation.scale_of_fluctuation;
        let theta = across.min(up);
        if size > COARSE_AGAINST_THETA * theta {
            warnings.push(format!(
                "Elements of size {size:.3} are coarse against theta = {theta:.3} in \"{name}\", and average away weak spots; reduce analysis.element_size."
            ));
        }
    }
    let longest_side = |&element: &usize| {
        let corners = mesh.corners(element);
        (0..4).map(|side| distance(corners[side], corners[(side + 1) % 4])).fold(0.0, f64::max)
    };
    // A seam is meshed two elements thick, however thin it is.
    let area: f64 = elements.iter().map(|&element| mesh.area(element)).sum();
    let thickness = 2.0 * area / elements.iter().map(longest_side).sum::<f64>();
    if thickness < SEAM_THICKNESS * size {
        warnings.push(format!(
            "Elements of size {size:.3} are coarse against the seam \"{name}\", about {thickness:.2} thick; check FS with fs --refine."
        ));
    }
    warnings
}
