//! A region or a reading, discretised into weighted points between which covariances are summed.

use crate::polygon::bounds;
use crate::{Correlation, Point};

/// The number of points across a region, for each scale of fluctuation that it spans.
const POINTS_PER_THETA: f64 = 16.0;
const MOST_POINTS_ACROSS: f64 = 5.0;
/// The separation, in units of theta, beyond which regions count as independent.
const REACH: f64 = 11.0;

/// Weighted points, in units of theta, with their centre and how far they reach from it.
pub struct Discretisation {
    points: Vec<(Point, f64)>,
    centre: Point,
    radius: f64,
    /// The distance from the plane of the section.
    offset: f64,
}

/// Evenly spaced positions along a unit length, spread until they have its second moment. Midpoints
/// would lie too close together, and average too little.
fn shares(count: u32) -> impl Iterator<Item = f64> {
    let middle = f64::from(count - 1) / 2.0;
    let spread = f64::from(count * count - 1).sqrt();
    (0..count).map(move |k| 0.5 + (f64::from(k) - middle) / spread)
}

impl Discretisation {
    /// The points of a quadrilateral cell, measured from an `origin` in units of `theta`. A cell of
    /// any other shape is represented by its centre.
    pub fn in_units(corners: &[Point], origin: Point, theta: [f64; 2]) -> Self {
        let scaled = |point: &Point| [0, 1].map(|axis| (point[axis] - origin[axis]) / theta[axis]);
        Self::over(&corners.iter().map(scaled).collect::<Vec<_>>())
    }

    /// The covariance of a standard field's averages over this region and the `other`.
    pub fn covariance(&self, other: &Self, correlation: &Correlation) -> f64 {
        let apart =
            (self.centre[0] - other.centre[0]).abs().max((self.centre[1] - other.centre[1]).abs());
        if apart > REACH + self.radius + other.radius {
            return 0.0;
        }
        let offset = self.offset - other.offset;
        let across = |along: f64| {
            if offset == 0.0 { along } else { (along * along + offset * offset).sqrt() }
        };
        let pair = |(p, weight): &(Point, f64)| {
            let term = |(q, weight): &(Point, f64)| {
                weight * correlation.model.variogram([across(p[0] - q[0]), p[1] - q[1]])
            };
            weight * other.points.iter().map(term).sum::<f64>()
        };
        1.0 - self.points.iter().map(pair).sum::<f64>()
    }

    /// A vertical line of this `length` about its `centre`, or a single point if the length is
    /// zero.
    pub fn vertical(centre: Point, length: f64, offset: f64) -> Self {
        let count = (POINTS_PER_THETA / 2.0 * length).clamp(2.0, MOST_POINTS_ACROSS).ceil();
        let along = |share: f64| ([centre[0], centre[1] + (share - 0.5) * length], 1.0 / count);
        let points = if length > 0.0 {
            shares(count as u32).map(along).collect()
        } else {
            vec![(centre, 1.0)]
        };
        Self { points, centre, radius: length / 2.0, offset }
    }

    /// An even grid on a quadrilateral.
    fn over(corners: &[Point]) -> Self {
        let [low, high] = bounds(corners);
        let centre = [0, 1].map(|axis| (low[axis] + high[axis]) / 2.0);
        let radius = (high[0] - low[0]).max(high[1] - low[1]) / 2.0;
        let &[a, b, c, d] = corners else {
            return Self { points: vec![(centre, 1.0)], centre, radius, offset: 0.0 };
        };
        let across = |from: Point, to: Point| {
            (POINTS_PER_THETA * (to[0] - from[0]).hypot(to[1] - from[1]))
                .clamp(2.0, MOST_POINTS_ACROSS)
                .ceil() as u32
        };
        let mix = |from: Point, to: Point, share: f64| {
            [0, 1].map(|axis| from[axis] + share * (to[axis] - from[axis]))
        };
        let point = |(s, t): (f64, f64)| {
            let [left, right] = [mix(a, d, t), mix(b, c, t)];
            let [bottom, top] = [mix(a, b, s), mix(d, c, s)];
            (
                mix(left, right, s),
                (right[0] - left[0]) * (top[1] - bottom[1])
                    - (right[1] - left[1]) * (top[0] - bottom[0]),
            )
        };
        let mut points: Vec<(Point, f64)> = shares(across(a, b))
            .flat_map(|s| shares(across(a, d)).map(move |t| (s, t)))
            .map(point)
            .collect();
        let total: f64 = points.iter().map(|point| point.1).sum();
        points.iter_mut().for_each(|point| point.1 /= total);
        Self { points, centre, radius, offset: 0.0 }
    }
}
