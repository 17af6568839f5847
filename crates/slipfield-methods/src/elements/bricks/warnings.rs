//! Where bricks are too coarse for the slope or its soil.

use slipfield_notes::{Code, Note};
use slipfield_slope::Extrusion;
use slipfield_solid::{BrickMesh, Slide};
use slipfield_study::{SIZE_OVER_THETA, SlopeCase};

use super::slabs::{self, FEWEST_IN_A_SLIDE};

/// A longer slab than this share of the height is too stiff for a slide of the usual size.
const LONG_AGAINST_HEIGHT: f64 = 0.7;

fn coarse(length: f64, against: &str) -> Note {
    Code::CoarseMesh.warning(format!(
        "Slabs of length {length:.3} are coarse against {against}; reduce analysis.element_length."
    ))
}

pub fn of_fields(section: &SlopeCase, mesh: &BrickMesh, is_default: bool) -> Vec<Note> {
    let length = mesh.element_length();
    let fields = section
        .materials
        .iter()
        .filter_map(|material| Some((&material.name, material.random_field()?.theta_along)));
    let note = |(name, theta): (&String, f64)| {
        if is_default {
            Note::assumption(format!(
                "Slabs of length {length:.3} average away some weak spots along \"{name}\", whose theta is {theta:.3}. That is part of the mesh's error."
            ))
        } else {
            coarse(
                length,
                &format!("theta = {theta:.3} along \"{name}\", and average away weak spots"),
            )
        }
    };
    fields.filter(|&(_, theta)| length > SIZE_OVER_THETA * theta).map(note).collect()
}

pub fn of_slabs(section: &SlopeCase, extrusion: Extrusion, mesh: &BrickMesh) -> Vec<Note> {
    let length = mesh.element_length();
    let mut warnings = Vec::new();
    let is_held = slabs::is_held(&section.slope, extrusion);
    let mut stretches = slabs::stretches(&section.slope, extrusion)
        .into_iter()
        .zip(slabs::counts_in(&section.slope, extrusion, mesh));
    let short = stretches.find(|&(_, count)| is_held && count < FEWEST_IN_A_SLIDE as f64);
    warnings.extend(short.map(|([from, to], _)| Code::CoarseMesh.warning(format!("From z = {from} to {to} is too short for these bricks to slide by itself, so if its soil is much the weaker FS may be far too high; reduce analysis.element_size."))));
    let is_long = (is_held || section.has_random_field())
        && length > LONG_AGAINST_HEIGHT * section.slope.height();
    warnings.extend(is_long.then(|| coarse(length, "the slope's height, and may overstate FS")));
    warnings
}

/// A warning if a slide has too few slabs, and does not run the whole length.
pub fn of_slide(&Slide { z: [from, to], .. }: &Slide, mesh: &BrickMesh) -> Option<Note> {
    let is_in = |&slab: &usize| mesh.span(slab)[0] < to && from < mesh.span(slab)[1];
    let count = (0..mesh.slabs.len()).filter(is_in).count();
    (count < FEWEST_IN_A_SLIDE.min(mesh.slabs.len())).then(|| {
Code::CoarseMesh.warning(format!("The slide takes in only {count} of the slabs, which may overstate FS; reduce analysis.element_length."))
})
}

/// Compares the mean soil's FS in plane strain, on the bricks' `own` section and on the default mesh.
pub fn of_section(own: f64, usual: f64) -> Option<Note> {
    /// Two fair meshes agree more closely than this.
    const USUAL_AGREEMENT: f64 = 1.02;
    (own > USUAL_AGREEMENT * usual).then(|| {
        Note::assumption(format!(
            "In plane strain the bricks' section gives an FS of {own:.3} at the mean values, against {usual:.3} on the default mesh, so FS may be {:.0}% or more too high. A run's pf allows for that; for FS, use fs --refine.",
            100.0 * (own / usual - 1.0)
        ))
    })
}
