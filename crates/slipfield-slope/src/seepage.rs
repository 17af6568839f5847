//! The boundary conditions of seepage through the slope.

use serde::Serialize;

use crate::{Point, Series};

/// The boundary conditions and controls of a seepage analysis. The base is sealed. The rest of the
/// outline is a potential seepage face, unless it is sealed or has a known head.
#[derive(Debug, Clone, PartialEq, Serialize)]
pub struct Seepage {
    /// The boundaries at which the total head is known.
    pub heads: Vec<KnownHead>,
    /// Lines that take water out at zero pressure, and give none back.
    pub drains: Vec<Vec<Point>>,
    /// The ranges of x over which the ground is impermeable.
    pub sealed_ground: Vec<[f64; 2]>,
    /// Whether the left and the right side are impermeable.
    pub sealed_sides: [bool; 2],
    /// Whether the left and the right side are known to be open to the air.
    pub open_sides: [bool; 2],
    /// The flux onto the ground, per unit of horizontal length.
    pub rain: Series,
    /// The times at which the flow is wanted, in order. A steady flow has none.
    pub times: Vec<f64>,
    /// Whether stability is also checked between and after the `times`.
    pub is_whole_event: bool,
    /// The allowed error of one time step, as a share of the greatest change so far. The
    /// accumulated error goes as the square root of this.
    pub tolerance: f64,
    /// The number of iterations after which a steady flow, or one time step, is given up.
    pub iteration_ceiling: u32,
}

/// A boundary at which the total head is known.
#[derive(Debug, Clone, PartialEq, Serialize)]
pub struct KnownHead {
    /// The part of the section on which the head is prescribed.
    pub place: Place,
    /// The total head against time, or its mean if it is random.
    pub level: Series,
}

impl KnownHead {
    /// The range of x that the water covers, if this head is a pond on the ground.
    pub fn pond(&self) -> Option<[f64; 2]> {
        if let Place::Ground(stretch) = self.place { Some(stretch) } else { None }
    }
}

/// The part of a section on which a head is prescribed.
#[derive(Debug, Clone, PartialEq, Serialize)]
pub enum Place {
    /// The ground within a range of x that is lower than the head. The water also presses on it.
    Ground([f64; 2]),
    /// The part of a side that is lower than the head. The left side is 0, and the right is 1.
    Side(usize),
    /// The whole of a polyline.
    Line(Vec<Point>),
}

impl Seepage {
    /// Whether the rain ends no heavier than it was before the event.
    pub fn rain_stops(&self) -> bool {
        self.rain.0.last().zip(self.rain.0.first()).is_none_or(|(last, first)| last[1] <= first[1])
    }
    /// The default [`tolerance`](Self::tolerance).
    pub const TOLERANCE: f64 = 1e-4;
    /// The default [`iteration_ceiling`](Self::iteration_ceiling).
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

    /// Each x at which the boundary condition on the ground changes.
    pub fn changes_on_the_ground(&self) -> impl Iterator<Item = f64> {
        let ponds = self.ponds().map(|(span, _)| span);
        ponds.chain(self.sealed_ground.iter().copied()).flatten()
    }

    fn ponds_over(&self, x: f64) -> impl Iterator<Item = &Series> {
        self.ponds().filter(move |([from, to], _)| *from <= x && x <= *to).map(|(_, level)| level)
    }
}
