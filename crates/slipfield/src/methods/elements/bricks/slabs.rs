//! Cuts a slope's length into slabs, and gives each its section.

use std::sync::Arc;

use slipfield_fem::{Mesh, MeshError};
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

/// The lengths within which no zone or load begins or ends, each with its number of equal slabs.
pub fn stretches(slope: &Slope, extrusion: Extrusion, element_length: f64) -> Vec<([f64; 2], f64)> {
    let near = SNAP * slope.height();
    let mut ends: Vec<f64> = slope
        .limited_spans()
        .flatten()
        .filter(|&z| z < extrusion.length - near)
        .chain([0.0, extrusion.length])
        .collect();
    ends.sort_by(f64::total_cmp);
    ends.dedup_by(|later, earlier| *later - *earlier < near);
    let longest = element_length.min(extrusion.length / FEWEST_SLABS);
    ends.windows(2)
        .map(|pair| ([pair[0], pair[1]], ((pair[1] - pair[0]) / longest - SLACK).ceil().max(1.0)))
        .collect()
}

pub fn count(slope: &Slope, extrusion: Extrusion, element_length: f64) -> f64 {
    stretches(slope, extrusion, element_length).iter().map(|stretch| stretch.1).sum()
}

/// The sections that differ from one another, and each stretch's place among them.
pub fn sections(whole: &SlopeCase, extrusion: Extrusion) -> (Vec<SlopeCase>, Vec<usize>) {
    let mut sections: Vec<SlopeCase> = Vec::new();
    let place = |([from, to], _): ([f64; 2], f64)| {
        let slope = whole.slope.section_at((from + to) / 2.0);
        sections.iter().position(|other| other.slope == slope).unwrap_or_else(|| {
            sections.push(SlopeCase { slope, ..whole.clone() });
            sections.len() - 1
        })
    };
    let places =
        stretches(&whole.slope, extrusion, extrusion.length).into_iter().map(place).collect();
    (sections, places)
}

/// From a `mesh` that follows the boundaries of every zone. Its sections are in the order of [`sections`].
pub fn draw_out(
    whole: &SlopeCase,
    mesh: &Mesh,
    extrusion: Extrusion,
    element_length: f64,
) -> Result<BrickMesh, Problem> {
    let (sections, places) = sections(whole, extrusion);
    let (mut slabs, mut stations) = (Vec::new(), vec![0.0]);
    for (([from, to], count), place) in
        stretches(&whole.slope, extrusion, element_length).into_iter().zip(places)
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

/// With one section's materials wherever a zone of limited length may lie.
fn filled(mesh: &Mesh, whole: &Slope, section: &Slope) -> Mesh {
    let is_limited = whole.zones.iter().any(|zone| zone.z.is_some());
    let material = |(element, &own): (usize, &usize)| {
        let [x, y] = mesh.centre(element);
        // Thinning can move the meshed ground and base a little outside the surveyed ones.
        let inside = [x, y.min(whole.surface().elevation(x)).max(whole.base_line().elevation(x))];
        let may_differ = is_limited
            && (whole.zones.iter())
                .any(|zone| zone.z.is_some() && (zone.material == own || zone.contains(inside)));
        section.material_at(inside).filter(|_| may_differ).unwrap_or(own)
    };
    Mesh { materials: mesh.materials.iter().enumerate().map(material).collect(), ..mesh.clone() }
}
