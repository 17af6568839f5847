//! Where bricks are too coarse for the slope or its soil.

use slipfield_solid::BrickMesh;
use slipfield_study::SlopeCase;

use crate::methods::elements::warnings::COARSE_AGAINST_THETA;

/// A slide that ends at a rough end, a zone or a load needs about so many slabs to take its shape.
const FEWEST_IN_A_SLIDE: usize = 4;
/// A longer slab than this share of the height is too stiff for a slide of the usual size.
const LONG_AGAINST_HEIGHT: f64 = 0.7;

pub fn of_slabs(section: &SlopeCase, mesh: &BrickMesh) -> Vec<String> {
    let length = mesh.element_length();
    let coarse = |against: String| {
        format!(
            "Slabs of length {length:.3} are coarse against {against}; reduce analysis.element_length."
        )
    };
    let fields = || {
        section
            .materials
            .iter()
            .filter_map(|material| Some((&material.name, material.random_field()?.theta_along)))
    };
    let of_fields = fields().filter(|&(_, theta)| length > COARSE_AGAINST_THETA * theta);
    let mut warnings: Vec<String> = of_fields
        .map(|(name, theta)| {
            coarse(format!("theta = {theta:.3} along \"{name}\", and average away weak spots"))
        })
        .collect();
    let has_rough_end = mesh.rough_ends.contains(&true);
    let between_ends = has_rough_end.then(|| [0.0, mesh.stations[mesh.slabs.len()]]);
    let slabs_in = |[from, to]: [f64; 2]| {
        mesh.stations
            .windows(2)
            .filter(|pair| (from..to).contains(&((pair[0] + pair[1]) / 2.0)))
            .count()
    };
    let short = section
        .slope
        .limited_spans()
        .chain(between_ends)
        .find(|&span| slabs_in(span) < FEWEST_IN_A_SLIDE);
    warnings.extend(short.map(|[from, to]| {
        coarse(format!("what lies from z = {from} to {to}, and may overstate FS"))
    }));
    let varies_along = has_rough_end || fields().next().is_some() || mesh.sections.len() > 1;
    let is_long =
        short.is_none() && varies_along && length > LONG_AGAINST_HEIGHT * section.slope.height();
    warnings.extend(is_long.then(|| coarse("the slope's height, and may overstate FS".into())));
    warnings
}

/// From the mean soil's FS in plane strain, on the bricks' own section and on the default mesh.
pub fn of_section(own: f64, usual: f64) -> Option<String> {
    /// Two fair meshes agree more closely than this.
    const USUAL_AGREEMENT: f64 = 1.02;
    (own > USUAL_AGREEMENT * usual).then(|| {
        format!(
            "In plane strain the bricks' section gives an FS of {own:.3} at the mean values, against {usual:.3} on the default mesh, so FS is at least {:.0}% too high. Go by pf_refined, or by fs --refine.",
            100.0 * (own / usual - 1.0)
        )
    })
}
