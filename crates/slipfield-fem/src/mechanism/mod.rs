//! Describes how a slope fails, from its velocity field.

mod grid;
mod outline;

use slipfield_collapse::{WorkShares, is_multiple};
use slipfield_slope::{Mode, Slip, SupportForce};

pub(crate) use grid::SamplingGrid;
use outline::Outline;

/// How the soil moves at failure.
#[derive(Debug, Clone, PartialEq)]
pub struct Mechanism {
    /// The velocity at each node of the mesh.
    pub velocity: Vec<[f32; 2]>,
    /// Each element's share of the plastic work done in shear.
    pub dissipation: Vec<f32>,
    /// Each material's share of the plastic work done in shear.
    pub material_shares: Vec<f64>,
    /// The slip surface of the main mass; none if nothing moves.
    pub slip: Option<Slip>,
    /// The force in each support, and how it gives way.
    pub supports: Vec<SupportForce>,
}

impl Mechanism {
    pub(crate) fn new(grid: &SamplingGrid, velocity: Vec<[f32; 2]>, work: Vec<f32>) -> Self {
        let shares = WorkShares::new(work, grid.elements.iter().map(|element| element.material));
        let slip = main_slip(grid, outline::outlines(grid, &velocity));
        Self {
            velocity,
            dissipation: shares.by_cell,
            material_shares: shares.by_material,
            slip,
            supports: Vec::new(),
        }
    }
}

/// The outline with the most area of like outlines behind it stands for the mechanism.
fn main_slip(grid: &SamplingGrid, outlines: Vec<Outline>) -> Option<Slip> {
    let alike = |a: &Outline, b: &Outline| {
        let [a_left, a_right] = a.ends();
        let [b_left, b_right] = b.ends();
        let band = (0.2 * grid.height).max(2.0 * grid.element_size);
        a.drift * b.drift >= 0.0
            && a_left[0] <= b_right[0]
            && b_left[0] <= a_right[0]
            && (a.lowest - b.lowest).abs() < band
    };
    let family = |head: &Outline| -> Vec<&Outline> {
        outlines.iter().filter(|other| alike(head, other)).collect()
    };
    let area = |members: &[&Outline]| members.iter().map(|outline| outline.area).sum::<f64>();
    let mut members = outlines.iter().map(family).max_by(|a, b| area(a).total_cmp(&area(b)))?;
    members.sort_by(|a, b| b.area.total_cmp(&a.area));
    let family_area = area(&members);
    let mut so_far = 0.0;
    let middle = members.iter().find(|outline| {
        so_far += outline.area;
        so_far >= family_area / 2.0
    })?;

    let [left, right] = middle.ends();
    let ends = [[middle.span[0], left[1]], [middle.span[1], right[1]]];
    let [entry, exit] = if middle.drift < 0.0 { [ends[1], ends[0]] } else { ends };
    let total_area: f64 = outlines.iter().map(|outline| outline.area).sum();
    let mode = if is_multiple(family_area, total_area) {
        Mode::Multiple
    } else {
        Mode::of_surface(&grid.ground, entry[0], exit, middle.lowest)
    };
    let depth = middle.depth;
    let sliding_area = middle.area;
    let line = middle.line.clone();
    Some(Slip { mode, depth, entry_x: entry[0], exit_x: exit[0], sliding_area, line })
}
