//! What a flow through the slope is given: its boundaries, and how each soil holds and passes water.

use crate::{Point, Series};

/// The boundary conditions. The base is sealed, and the rest of the outline may seep unless it is
/// sealed or has a head.
#[derive(Debug, Clone, PartialEq)]
pub struct Seepage {
    /// Where the total head is known.
    pub heads: Vec<KnownHead>,
    /// Lines that take water out at zero pressure, and give none back.
    pub drains: Vec<Vec<Point>>,
    /// Stretches of ground that pass no water.
    pub sealed_ground: Vec<[f64; 2]>,
    /// Left and right.
    pub sealed_sides: [bool; 2],
    /// Left and right: whether it is known to be open to the air.
    pub open_sides: [bool; 2],
    /// The flux onto the ground, per unit of its level projection.
    pub rain: Series,
    /// When the flow is wanted, in order; none if it is steady.
    pub times: Vec<f64>,
    /// Whether a slope is judged between and after those times too.
    pub is_whole_event: bool,
    /// The error of a step in time, as a share of the greatest change so far. The error that builds up
    /// goes as its root.
    pub tolerance: f64,
    /// When a steady flow, or one step in time, is given up.
    pub iteration_ceiling: u32,
}

/// A total head, and where it holds.
#[derive(Debug, Clone, PartialEq)]
pub struct KnownHead {
    /// Where.
    pub place: Place,
    /// What it is, or its mean.
    pub level: Series,
}

impl KnownHead {
    /// The two x between which it stands on the ground, if it does.
    pub fn pond(&self) -> Option<[f64; 2]> {
        if let Place::Ground(stretch) = self.place { Some(stretch) } else { None }
    }
}

/// Where a head holds.
#[derive(Debug, Clone, PartialEq)]
pub enum Place {
    /// On what is lower of the ground between two x, where the water also presses.
    Ground([f64; 2]),
    /// On what is lower of a side: 0 for the left, and 1 for the right.
    Side(usize),
    /// All along a line.
    Line(Vec<Point>),
}

impl Seepage {
    /// Whether the rain ends no heavier than it was before the event.
    pub fn rain_stops(&self) -> bool {
        self.rain.0.last().zip(self.rain.0.first()).is_none_or(|(last, first)| last[1] <= first[1])
    }
    /// The default.
    pub const TOLERANCE: f64 = 1e-4;
    /// The default.
    pub const ITERATION_CEILING: u32 = 400;

    /// Each head's level, and then the rain.
    pub fn series(&self) -> impl Iterator<Item = &Series> {
        self.heads.iter().map(|head| &head.level).chain([&self.rain])
    }

    /// The lines that a mesh must follow.
    pub fn lines(&self) -> impl Iterator<Item = &Vec<Point>> {
        let held = self
            .heads
            .iter()
            .filter_map(|head| if let Place::Line(line) = &head.place { Some(line) } else { None });
        self.drains.iter().chain(held)
    }

    /// Each head that stands on the ground, as the range of x that it covers and its level.
    pub fn ponds(&self) -> impl Iterator<Item = ([f64; 2], &Series)> {
        self.heads.iter().filter_map(|head| Some((head.pond()?, &head.level)))
    }

    /// Whether a pond reaches over this x, whatever its level.
    pub fn has_pond_over(&self, x: f64) -> bool {
        self.ponds_over(x).next().is_some()
    }

    /// Whether a pond ever stands as high as this point of the ground.
    pub fn ever_floods(&self, [x, y]: Point) -> bool {
        self.ponds_over(x).any(|level| level.highest() >= y)
    }

    /// The x at which the ground's condition changes.
    pub fn changes_on_the_ground(&self) -> impl Iterator<Item = f64> {
        let ponds = self.ponds().map(|(span, _)| span);
        ponds.chain(self.sealed_ground.iter().copied()).flatten()
    }

    fn ponds_over(&self, x: f64) -> impl Iterator<Item = &Series> {
        self.ponds().filter(move |([from, to], _)| *from <= x && x <= *to).map(|(_, level)| level)
    }
}
