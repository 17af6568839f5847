//! Loads on the ground.

use serde::Serialize;

use crate::Point;
use crate::geometry::{between, cross, minus};

/// A piece of ground is vertical, and is the face that a load names, to within this share of its
/// height.
const UPRIGHT: f64 = 1e-3;

/// A pressure on the ground, linear between its ends.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
pub struct Surcharge {
    /// The x of the left and right ends, which are equal on a vertical face.
    pub x: [f64; 2],
    /// The y of the two ends, for a load on a vertical face.
    pub face: Option<[f64; 2]>,
    /// The pressure at each end. It is per unit of horizontal length, unless it is normal to the
    /// ground or on a vertical face.
    pub pressure: [f64; 2],
    /// The direction in which the pressure acts.
    pub direction: LoadDirection,
    /// The number of the study's load of which this is a part.
    pub number: usize,
    /// Whether the pressure stands for a line load.
    pub is_line: bool,
    /// The share of the pressure under which undrained soil has consolidated.
    pub consolidated: f64,
    /// The range of z that the load covers. `None` if it runs the whole length of the slope.
    pub z: Option<[f64; 2]>,
}

/// The direction in which a load acts.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
pub enum LoadDirection {
    /// Vertically down.
    Vertical,
    /// Along the given unit vector.
    Inclined(Point),
    /// Normal to the ground.
    Normal,
}

/// The part of a load that acts on one straight piece of ground.
pub struct Traction {
    /// The start and the end of the loaded part, as shares of the way along the piece.
    pub shares: [f64; 2],
    /// The traction at the start and at the end, times the length of the whole piece.
    pub forces: [Point; 2],
}

impl Surcharge {
    /// A vertical pressure on a range of x, with its values at the left and right ends.
    pub fn vertical(x: [f64; 2], pressure: [f64; 2]) -> Self {
        Self {
            x,
            face: None,
            pressure,
            direction: LoadDirection::Vertical,
            number: 0,
            is_line: false,
            consolidated: 0.0,
            z: None,
        }
    }

    /// Whether the load is a plain weight, which [`Self::downward_at`] describes in full.
    #[inline]
    pub fn is_only_weight(&self) -> bool {
        self.direction == LoadDirection::Vertical && self.face.is_none()
    }

    /// The pressure at `x`, interpolated or extrapolated linearly from the two ends.
    pub fn pressure_at(&self, x: f64) -> f64 {
        self.pressure[0]
            + (self.pressure[1] - self.pressure[0]) * (x - self.x[0]) / (self.x[1] - self.x[0])
    }

    /// The downward component of the pressure at `x`, per unit of horizontal length.
    #[inline]
    pub fn downward_at(&self, x: f64) -> f64 {
        match self.direction {
            _ if !(self.x[0]..self.x[1]).contains(&x) => 0.0,
            LoadDirection::Inclined([_, up]) => -up * self.pressure_at(x),
            LoadDirection::Vertical | LoadDirection::Normal => self.pressure_at(x),
        }
    }

    /// The two ends of the loaded ground, given the ground's elevation as a function of x.
    pub fn ends(&self, ground: impl Fn(f64) -> f64) -> [Point; 2] {
        let nudge = 1e-9 * (self.x[1] - self.x[0]);
        let y = self.face.unwrap_or_else(|| [self.x[0] + nudge, self.x[1] - nudge].map(ground));
        [0, 1].map(|end| [self.x[end], y[end]])
    }

    /// The load's traction on a straight piece of ground, if it has any. The piece must run with
    /// the soil on its right, which is from left to right unless it is vertical.
    pub fn on(&self, [from, to]: [Point; 2]) -> Option<Traction> {
        let [run, rise] = minus(to, from);
        let (start, length, ends) = match self.face {
            Some(y) if run.abs().max((from[0] - self.x[0]).abs()) < UPRIGHT * rise.abs() => {
                (from[1], rise, y)
            }
            None if run > 0.0 => (from[0], run, self.x),
            _ => return None,
        };
        let [first, last] = ends.map(|end| (end - start) / length);
        let shares = [first.min(last).max(0.0), first.max(last).min(1.0)];
        let per_pressure = match self.direction {
            LoadDirection::Vertical => [0.0, -length.abs()],
            LoadDirection::Inclined(along) => along.map(|part| part * length.abs()),
            LoadDirection::Normal => [rise, -run],
        };
        let force = |share: f64| {
            let rise = (self.pressure[1] - self.pressure[0]) * (share - first) / (last - first);
            per_pressure.map(|part| part * (self.pressure[0] + rise))
        };
        (shares[0] < shares[1]).then(|| Traction { shares, forces: shares.map(force) })
    }

    /// The load's force on a piece of ground as for [`Self::on`], and the anticlockwise moment of
    /// that force `about` a point.
    pub fn resultant(&self, piece: [Point; 2], about: Point) -> (Point, f64) {
        let Some(Traction { shares, forces }) = self.on(piece) else { return ([0.0; 2], 0.0) };
        let width = shares[1] - shares[0];
        let moment = |part: f64| {
            let place = between(piece[0], piece[1], shares[0] + part * width);
            cross(minus(place, about), between(forces[0], forces[1], part))
        };
        (
            between(forces[0], forces[1], 0.5).map(|part| part * width),
            width * (moment(0.0) + 4.0 * moment(0.5) + moment(1.0)) / 6.0,
        )
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_normal_load_on_a_face_is_the_thrust_of_a_pond() {
        let triangle = Surcharge::vertical([0.0, 4.0], [30.0, 0.0]);
        let on_a_slope = Surcharge { direction: LoadDirection::Normal, ..triangle };
        let (force, moment) = on_a_slope.resultant([[0.0, 0.0], [8.0, 6.0]], [0.0, 0.0]);
        assert_eq!(force, [45.0, -60.0]);
        assert!((moment + 75.0 * 5.0 / 3.0).abs() < 1e-12);
        let on_a_wall = Surcharge { x: [0.0; 2], face: Some([0.0, 3.0]), ..on_a_slope };
        let (force, moment) = on_a_wall.resultant([[0.0, 6.0], [0.0, 0.0]], [0.0, 0.0]);
        assert!((force[0] + 45.0).abs() < 1e-12 && (moment - 45.0).abs() < 1e-12);
    }
}
