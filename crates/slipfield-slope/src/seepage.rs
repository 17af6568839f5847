//! What a flow through the slope is given: its boundaries, and how each soil holds and passes water.

use crate::Point;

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

/// A value against time. It is linear between its points and constant past them, and may step.
#[derive(Debug, Clone, PartialEq)]
pub struct Series(pub Vec<[f64; 2]>);

impl Series {
    /// The same at all times.
    pub fn constant(value: f64) -> Self {
        Self(vec![[0.0, value]])
    }

    /// At a step, it is the value before.
    pub fn at(&self, time: f64) -> f64 {
        let next = self.0.partition_point(|point| point[0] < time);
        let [a, b] = [next.saturating_sub(1), next.min(self.0.len() - 1)].map(|k| self.0[k]);
        if a[0] == b[0] { a[1] } else { a[1] + (b[1] - a[1]) * (time - a[0]) / (b[0] - a[0]) }
    }

    /// Its greatest value.
    pub fn highest(&self) -> f64 {
        self.0.iter().map(|point| point[1]).fold(f64::NEG_INFINITY, f64::max)
    }

    /// The times at which it bends or steps; none if it is constant.
    pub fn knots(&self) -> impl Iterator<Item = f64> {
        self.0.iter().map(|point| point[0]).filter(|_| self.0.len() > 1)
    }

    /// Whether it jumps at this time.
    pub fn steps_at(&self, time: f64) -> bool {
        let first = self.0.partition_point(|point| point[0] < time);
        self.0.get(first + 1).is_some_and(|next| next[0] == time)
    }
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

    /// Whether a pond reaches over this x, whatever its level.
    pub fn has_pond_over(&self, x: f64) -> bool {
        self.ponds_over(x).next().is_some()
    }

    /// Whether a pond ever stands as high as this point of the ground.
    pub fn ever_floods(&self, [x, y]: Point) -> bool {
        self.ponds_over(x).any(|head| head.level.highest() >= y)
    }

    /// The x at which the ground's condition changes.
    pub fn changes_on_the_ground(&self) -> impl Iterator<Item = f64> {
        let ponds = self.heads.iter().filter_map(KnownHead::pond);
        ponds.chain(self.sealed_ground.iter().copied()).flatten()
    }

    fn ponds_over(&self, x: f64) -> impl Iterator<Item = &KnownHead> {
        let is_over = move |[from, to]: [f64; 2]| from <= x && x <= to;
        self.heads.iter().filter(move |head| head.pond().is_some_and(is_over))
    }
}

/// How a soil passes and stores water, but for its permeability, which may be random.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Hydraulics {
    /// The permeability across the bedding, over that along it.
    pub permeability_ratio: f64,
    /// Of the bedding, anticlockwise from level, in radians.
    pub bedding_angle: f64,
    /// What suction does.
    pub retention: Retention,
    /// The water that a unit volume gives up as it drains.
    pub drainable_porosity: f64,
    /// What it takes in per unit rise of head, once saturated.
    pub specific_storage: f64,
}

/// Relative permeability kr and effective saturation Se, against the suction head s.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Retention {
    /// Their shape.
    pub curve: RetentionCurve,
    /// The least kr.
    pub minimum: f64,
}

/// The shape of a [`Retention`].
#[derive(Debug, Clone, Copy, PartialEq)]
#[allow(missing_docs, reason = "the formulas name the fields")]
pub enum RetentionCurve {
    /// Both fall straight over a width, which by default follows the mesh.
    Linear { width: Option<f64> },
    /// Se = (1 + (alpha s)^n)^-m with m = 1 - 1 / n, and Mualem's kr (van Genuchten 1980).
    VanGenuchten { alpha: f64, n: f64 },
    /// kr = 1 / (1 + alpha s^n) (Gardner 1958). Se is the same, or falls straight over a width.
    Gardner { alpha: f64, n: f64, width: Option<f64> },
    /// Both are exp(-alpha s).
    Exponential { alpha: f64 },
}

impl Default for Retention {
    fn default() -> Self {
        Self { curve: RetentionCurve::Linear { width: None }, minimum: 1e-8 }
    }
}

impl Default for Hydraulics {
    fn default() -> Self {
        Self {
            permeability_ratio: 1.0,
            bedding_angle: 0.0,
            retention: Retention::default(),
            drainable_porosity: 0.0,
            specific_storage: 0.0,
        }
    }
}
