//! Loads on the ground.

use crate::Point;
use crate::geometry::{between, cross, minus};

/// A piece of ground is upright, and is a load's own face, to within this share of its height.
const UPRIGHT: f64 = 1e-3;

/// A pressure on the ground, linear between its ends.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Surcharge {
    /// Left and right. On a vertical face they are equal.
    pub x: [f64; 2],
    /// On a vertical face, the y of its ends.
    pub face: Option<[f64; 2]>,
    /// At each end. It is per unit of level length, unless it is normal or on a vertical face.
    pub pressure: [f64; 2],
    /// Which way it presses.
    pub direction: LoadDirection,
    /// That of the load of which it is a part.
    pub number: usize,
    /// Whether it stands for a line load.
    pub is_line: bool,
    /// The share of it that undrained soil has consolidated under.
    pub consolidated: f64,
    /// From and to along the slope, unless it runs the whole length.
    pub z: Option<[f64; 2]>,
}

/// Which way a load presses.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum LoadDirection {
    /// Straight down.
    Vertical,
    /// Along this unit vector.
    Inclined(Point),
    /// Square to the ground.
    Normal,
}

/// A load's part on one straight piece of ground.
pub struct Traction {
    /// Where it starts and ends, as shares of the piece.
    pub shares: [f64; 2],
    /// At those, the force that it would have if it were so along the whole piece.
    pub forces: [Point; 2],
}

impl Surcharge {
    /// From left to right.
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

    /// Whether [`Self::downward_at`] is all that there is to it.
    #[inline]
    pub fn is_only_weight(&self) -> bool {
        self.direction == LoadDirection::Vertical && self.face.is_none()
    }

    /// On the line through both ends.
    pub fn pressure_at(&self, x: f64) -> f64 {
        self.pressure[0]
            + (self.pressure[1] - self.pressure[0]) * (x - self.x[0]) / (self.x[1] - self.x[0])
    }

    /// Its downward part, per unit of level length.
    #[inline]
    pub fn downward_at(&self, x: f64) -> f64 {
        match self.direction {
            _ if !(self.x[0]..self.x[1]).contains(&x) => 0.0,
            LoadDirection::Inclined([_, up]) => -up * self.pressure_at(x),
            LoadDirection::Vertical | LoadDirection::Normal => self.pressure_at(x),
        }
    }

    /// The ends of the ground that it stands on.
    pub fn ends(&self, ground: impl Fn(f64) -> f64) -> [Point; 2] {
        let nudge = 1e-9 * (self.x[1] - self.x[0]);
        let y = self.face.unwrap_or_else(|| [self.x[0] + nudge, self.x[1] - nudge].map(ground));
        [0, 1].map(|end| [self.x[end], y[end]])
    }

    /// The piece runs with the soil on its right, so from left to right unless it is upright.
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

    /// Its force on such a piece, and the anticlockwise moment of that about a point.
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
