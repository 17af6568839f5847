//! Seams, lenses and cores, as polygons.

use serde::Serialize;

use crate::Point;
use crate::geometry::{crossing, turn, y_at};

/// A polygon of one material, laid over the layers and cut off by the ground.
#[derive(Debug, Clone, PartialEq, Serialize)]
pub struct Zone {
    /// An index into the caller's list of materials.
    pub material: usize,
    /// The range of z that the zone covers. `None` if it runs the whole length of the slope.
    pub z: Option<[f64; 2]>,
    /// The corners, with the first repeated at the end.
    outline: Vec<Point>,
}

/// Why a list of points is not a [`Zone`].
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
pub enum ZoneError {
    /// The points are too few, or in one line.
    #[error("a polygon needs three or more points that enclose an area")]
    NoArea,
    /// The sides that start at these points cross.
    #[error(
        "the polygon crosses itself, between its sides from points {0} and {1}; list the points in order around it"
    )]
    CrossesItself(usize, usize),
}

impl Zone {
    /// A zone from corners that run in either direction. The last may repeat the first.
    pub fn new(material: usize, points: &[Point]) -> Result<Self, ZoneError> {
        let mut outline: Vec<Point> = points.iter().chain(points.first()).copied().collect();
        for (first, side) in outline.windows(2).enumerate() {
            let crosses =
                |other: &[Point]| crossing([side[0], side[1]], [other[0], other[1]]).is_some();
            if let Some(after) = outline[first..].windows(2).position(crosses) {
                return Err(ZoneError::CrossesItself(first, first + after));
            }
        }
        outline.dedup();
        if outline.windows(2).all(|side| turn(outline[0], side[0], side[1]) == 0.0) {
            return Err(ZoneError::NoArea);
        }
        Ok(Self { material, z: None, outline })
    }

    /// The corners, with the first repeated at the end.
    pub fn outline(&self) -> &[Point] {
        &self.outline
    }

    /// Each y at which the outline crosses the vertical at `x`, in no order.
    pub fn crossings(&self, x: f64) -> impl Iterator<Item = f64> {
        let spanning =
            self.outline.windows(2).filter(move |side| (side[0][0] <= x) != (side[1][0] <= x));
        spanning.map(move |side| y_at([side[0], side[1]], x))
    }

    /// Whether a point of the section is inside the zone.
    pub fn contains(&self, [x, y]: Point) -> bool {
        self.crossings(x).filter(|&crossing| crossing >= y).count() % 2 == 1
    }
}
