//! Cuts a slope's length into slabs, and gives each its section.

use std::sync::Arc;

use slipfield_mesh::{Mesh, MeshError};
use slipfield_slope::{Extrusion, Slope};
use slipfield_solid::BrickMesh;
use slipfield_study::{Problem, SlopeCase};

use crate::flows::mesh_problem;

/// The ends of zones and loads are one station if they are within this share of the height.
const SNAP: f64 = 0.004;
/// A slab may be longer than was asked by this share, as rounded lengths would make it.
const SLACK: f64 = 1e-3;
/// One slab alone could move without straining at its Gauss points.
const FEWEST_SLABS: f64 = 2.0;
/// Soil between stronger neighbours locks in one slab, and is several times too safe. So a stretch that
/// is held at an end has this many, as long as they are no thinner than this share of the element size.
pub const FEWEST_IN_A_SLIDE: usize = 4;
const THINNEST: f64 = 1.0 / 16.0;

/// The ends of each length within which no zone or load begins or ends.
pub fn stretches(slope: &Slope, extrusion: Extrusion) -> Vec<[f64; 2]> {
    let near = SNAP * slope.height();
    let inner = slope.limited_spans().flatten().filter(|&z| z < extrusion.length - near);
    let mut ends: Vec<f64> = inner.chain([0.0, extrusion.length]).collect();
    ends.sort_by(f64::total_cmp);
    ends.dedup_by(|later, earlier| *later - *earlier < near);
    ends.windows(2).map(|pair| [pair[0], pair[1]]).collect()
}

/// Whether anything but a random field could end a slide.
pub fn is_held(slope: &Slope, extrusion: Extrusion) -> bool {
    extrusion.rough_ends.contains(&true) || stretches(slope, extrusion).len() > 1
}

/// Each stretch's number of equal slabs.
pub fn counts(
    slope: &Slope,
    extrusion: Extrusion,
    element_size: f64,
    element_length: f64,
) -> Vec<f64> {
    let fewest = if is_held(slope, extrusion) { FEWEST_IN_A_SLIDE as f64 } else { 1.0 };
    let count = |[from, to]: [f64; 2]| {
        let thickest = (to - from) / (THINNEST * element_size);
        ((to - from) / element_length - SLACK).max(fewest.min(thickest))
    };
    rounded(stretches(slope, extrusion).into_iter().map(count).map(f64::ceil).collect())
}

/// Each stretch's number of slabs in a mesh.
pub fn counts_in(slope: &Slope, extrusion: Extrusion, mesh: &BrickMesh) -> Vec<f64> {
    let count = |[from, to]: [f64; 2]| {
        (0..mesh.slabs.len()).filter(|&slab| (from..to).contains(&mesh.middle(slab))).count() as f64
    };
    stretches(slope, extrusion).into_iter().map(count).collect()
}

/// The nearest counts that a mesh can have.
pub fn rounded(counts: Vec<f64>) -> Vec<f64> {
    let fewest = if counts.len() == 1 { FEWEST_SLABS } else { 1.0 };
    counts.into_iter().map(|count| count.round().max(fewest)).collect()
}

/// The sections that differ from one another, and each stretch's place among them.
pub fn sections(whole: &SlopeCase, extrusion: Extrusion) -> (Vec<SlopeCase>, Vec<usize>) {
    let mut sections: Vec<SlopeCase> = Vec::new();
    let place = |[from, to]: [f64; 2]| {
        let slope = whole.slope.section_at((from + to) / 2.0);
        sections.iter().position(|other| other.slope == slope).unwrap_or_else(|| {
            sections.push(SlopeCase { slope, ..whole.clone() });
            sections.len() - 1
        })
    };
    let places = stretches(&whole.slope, extrusion).into_iter().map(place).collect();
    (sections, places)
}

/// The longest stretch of one of the mesh's sections; infinite if nothing could end a slide.
pub fn free_length(slope: &Slope, extrusion: Extrusion, mesh: &BrickMesh, section: usize) -> f64 {
    if !is_held(slope, extrusion) {
        return f64::INFINITY;
    }
    let has_it = |&[from, to]: &[f64; 2]| {
        (0..mesh.slabs.len())
            .any(|slab| mesh.slabs[slab] == section && (from..to).contains(&mesh.middle(slab)))
    };
    stretches(slope, extrusion)
        .into_iter()
        .filter(has_it)
        .map(|[from, to]| to - from)
        .fold(0.0, f64::max)
}

/// Extrudes a `mesh` that follows the boundaries of every zone. Its sections are in the order of [`sections`].
pub fn extrude(
    whole: &SlopeCase,
    mesh: &Mesh,
    extrusion: Extrusion,
    counts: &[f64],
) -> Result<BrickMesh, Problem> {
    let (sections, places) = sections(whole, extrusion);
    let mut slabs = Vec::new();
    let mut stations = vec![0.0];
    for (([from, to], &count), place) in
        stretches(&whole.slope, extrusion).into_iter().zip(counts).zip(places)
    {
        slabs.extend(vec![place; count as usize]);
        stations.extend((1..=count as usize).map(|k| from + (to - from) * k as f64 / count));
    }
    let meshes: Vec<Arc<Mesh>> =
        sections.iter().map(|section| filled(mesh, &whole.slope, &section.slope).into()).collect();
    let is_lost = |material: &usize| meshes.iter().all(|mesh| !mesh.materials.contains(material));
    match whole.slope.materials().find(is_lost) {
        Some(material) => Err(mesh_problem(whole, &MeshError::LostMaterial { material })),
        None => Ok(BrickMesh::new(meshes, slabs, stations, extrusion.rough_ends)),
    }
}

/// A copy of the mesh with one section's materials wherever a zone of limited length may lie.
fn filled(mesh: &Mesh, whole: &Slope, section: &Slope) -> Mesh {
    let material = |(element, &own): (usize, &usize)| {
        let [x, y] = mesh.centre(element);
        // Thinning can move the meshed ground and base a little outside the surveyed ones.
        let inside = [x, y.min(whole.surface().elevation(x)).max(whole.base_line().elevation(x))];
        let may_differ = whole
            .zones
            .iter()
            .any(|zone| zone.z.is_some() && (zone.material == own || zone.contains(inside)));
        section.material_at(inside).filter(|_| may_differ).unwrap_or(own)
    };
    Mesh { materials: mesh.materials.iter().enumerate().map(material).collect(), ..mesh.clone() }
}
