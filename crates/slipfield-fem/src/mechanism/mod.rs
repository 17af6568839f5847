//! Describes how a slope fails, from its velocity field.

mod outline;
mod survey;

use slipfield_slope::Point;

use outline::Outline;
pub(crate) use survey::Survey;

/// The kind of failure.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Mode {
    /// The band comes out on the face, over a tenth of the height above the toe.
    Shallow,
    /// The band comes out at or beyond the toe, without going deep.
    Toe,
    /// The band dips below the toe by over a tenth of the height.
    Deep,
    /// A second, distinct mass carries at least a quarter of the movement.
    Multiple,
}

/// The main slip surface.
#[derive(Debug, Clone, PartialEq)]
pub struct Slip {
    /// The kind of failure.
    pub mode: Mode,
    /// The greatest vertical distance from the ground down to the surface.
    pub depth: f64,
    /// Where the surface leaves the ground behind the mass.
    pub entry_x: f64,
    /// Where it comes out in front.
    pub exit_x: f64,
    /// The area of soil above it.
    pub sliding_area: f64,
    /// The surface from left to right.
    pub line: Vec<Point>,
}

/// How the soil moves at failure.
#[derive(Debug, Clone, PartialEq)]
pub struct Mechanism {
    /// At each node of the mesh.
    pub velocity: Vec<[f32; 2]>,
    /// Each element's share of the plastic work done in shear.
    pub dissipation: Vec<f32>,
    /// Each material's share of the same.
    pub material_shares: Vec<f64>,
    /// None if nothing moves.
    pub slip: Option<Slip>,
}

/// A tenth of the height separates the modes.
const MODE_MARGIN: f64 = 0.1;
const SECOND_MASS_SHARE: f64 = 0.25;

impl Mechanism {
    pub(crate) fn new(survey: &Survey, velocity: Vec<[f32; 2]>, mut dissipation: Vec<f32>) -> Self {
        let total = dissipation.iter().sum::<f32>().max(f32::MIN_POSITIVE);
        let mut material_shares = Vec::new();
        for (share, &(_, _, material)) in dissipation.iter_mut().zip(&survey.elements) {
            *share /= total;
            material_shares.resize(material_shares.len().max(material + 1), 0.0);
            material_shares[material] += f64::from(*share);
        }
        let slip = main_slip(survey, outline::outlines(survey, &velocity));
        Self { velocity, dissipation, material_shares, slip }
    }
}

/// The outline with the most area of like outlines behind it stands for the mechanism.
fn main_slip(survey: &Survey, outlines: Vec<Outline>) -> Option<Slip> {
    let alike = |a: &Outline, b: &Outline| {
        let ([a_left, a_right], [b_left, b_right]) = (a.ends(), b.ends());
        let band = (0.2 * survey.height).max(2.0 * survey.element_size);
        a_left[0] <= b_right[0] && b_left[0] <= a_right[0] && (a.lowest - b.lowest).abs() < band
    };
    let family = |head: &Outline| -> Vec<&Outline> {
        outlines.iter().filter(|other| alike(head, other)).collect()
    };
    let area = |members: &[&Outline]| members.iter().map(|outline| outline.area).sum::<f64>();
    let mut members = outlines.iter().map(family).max_by(|a, b| area(a).total_cmp(&area(b)))?;
    members.sort_by(|a, b| b.area.total_cmp(&a.area));
    let (family_area, mut so_far) = (area(&members), 0.0);
    let middle = members.iter().find(|outline| {
        so_far += outline.area;
        so_far >= family_area / 2.0
    })?;

    let [left, right] = middle.ends();
    let half_step = survey.spacing / 2.0;
    let ends = [[left[0] - half_step, left[1]], [right[0] + half_step, right[1]]];
    let [entry, exit] = if middle.drift < 0.0 { [ends[1], ends[0]] } else { ends };
    let toe = toe_elevation(survey, entry[0], exit[0]);
    let margin = MODE_MARGIN * survey.height;
    let total_area: f64 = outlines.iter().map(|outline| outline.area).sum();
    let mode = if family_area < (1.0 - SECOND_MASS_SHARE) * total_area {
        Mode::Multiple
    } else if middle.lowest < toe - margin {
        Mode::Deep
    } else if exit[1] > toe + margin {
        Mode::Shallow
    } else {
        Mode::Toe
    };
    let (depth, sliding_area, line) = (middle.depth, middle.area, middle.line.clone());
    Some(Slip { mode, depth, entry_x: entry[0], exit_x: exit[0], sliding_area, line })
}

/// The lowest ground in front of the mass.
fn toe_elevation(survey: &Survey, entry: f64, exit: f64) -> f64 {
    let ahead =
        survey.ground.points().iter().filter(|point| (point[0] - entry) * (exit - entry) >= 0.0);
    ahead.map(|point| point[1]).fold(survey.ground.elevation(exit), f64::min)
}
