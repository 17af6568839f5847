//! A slip surface and its mode of failure, however they were found.

use serde::Serialize;

use crate::{Point, Polyline};

/// The share of the slope's height that separates the modes.
const MODE_MARGIN: f64 = 0.1;

/// The kind of failure.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
pub enum Mode {
    /// The surface comes out on the face, over a tenth of the height above the toe.
    Shallow,
    /// The surface comes out at or beyond the toe, without going deep.
    Toe,
    /// The surface dips below the toe by over a tenth of the height.
    Deep,
    /// A second, distinct mass carries at least a quarter of the movement.
    Multiple,
}

impl Mode {
    /// The mode of one sliding mass, whose slip surface reaches down to `lowest`. The toe is the
    /// lowest ground in front of its entry.
    pub fn of_surface(
        ground: &Polyline,
        entry_x: f64,
        [exit_x, exit_y]: Point,
        lowest: f64,
    ) -> Self {
        let ahead =
            ground.points().iter().filter(|point| (point[0] - entry_x) * (exit_x - entry_x) >= 0.0);
        let toe = ahead.map(|point| point[1]).fold(ground.elevation(exit_x), f64::min);
        let [bottom, top] = ground.y_range();
        let margin = MODE_MARGIN * (top - bottom);
        if lowest < toe - margin {
            Self::Deep
        } else if exit_y > toe + margin {
            Self::Shallow
        } else {
            Self::Toe
        }
    }
}

/// The main slip surface.
#[derive(Debug, Clone, PartialEq, Serialize)]
pub struct Slip {
    /// The kind of failure.
    pub mode: Mode,
    /// The greatest vertical distance from the ground down to the surface.
    pub depth: f64,
    /// The x at which the surface leaves the ground behind the mass.
    pub entry_x: f64,
    /// The x at which the surface comes out in front of the mass.
    pub exit_x: f64,
    /// The area of the soil above the surface.
    pub sliding_area: f64,
    /// The surface from left to right.
    pub line: Vec<Point>,
}

impl Slip {
    /// The least and the greatest x of the surface's ends.
    pub fn span(&self) -> [f64; 2] {
        [self.entry_x.min(self.exit_x), self.entry_x.max(self.exit_x)]
    }

    /// Whether two slips move the same way, and share over half of the ground that they cover.
    pub fn is_like(&self, other: &Self) -> bool {
        let [a, b] = self.span();
        let [c, d] = other.span();
        (self.exit_x > self.entry_x) == (other.exit_x > other.entry_x)
            && b.min(d) - a.max(c) > (b.max(d) - a.min(c)) / 2.0
    }
}
