//! A line across the section, such as the ground, a layer's top or a water table.

use serde::Serialize;

use crate::Point;
use crate::geometry::{between, bounds, distance, distance_to_segment, foot, y_at};

/// A line from left to right. It may step vertically but never doubles back.
#[derive(Debug, Clone, PartialEq, Serialize)]
pub struct Polyline {
    points: Vec<Point>,
    y_range: [f64; 2],
}

/// Why a list of points is not a [`Polyline`].
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
pub enum PolylineError {
    /// All the points share one x.
    #[error("a line needs at least two points with different x")]
    NoWidth,
    /// The line turns back at the point with this index in the input.
    #[error("the line doubles back at this point; x must run one way, with no overhang")]
    DoublesBack(usize),
}

impl Polyline {
    /// A line through points that run in either direction. Repeated points are dropped.
    pub fn new(points: &[Point]) -> Result<Self, PolylineError> {
        let (Some(first), Some(last)) = (points.first(), points.last()) else {
            return Err(PolylineError::NoWidth);
        };
        if points.iter().all(|point| point[0] == first[0]) {
            return Err(PolylineError::NoWidth);
        }
        let direction = if last[0] < first[0] { -1.0 } else { 1.0 };
        let mut kept: Vec<Point> = Vec::with_capacity(points.len());
        for (index, &[x, y]) in points.iter().enumerate() {
            match kept[..] {
                [.., previous] if previous == [x, y] => {}
                [.., previous] if (x - previous[0]) * direction < 0.0 => {
                    return Err(PolylineError::DoublesBack(index));
                }
                [.., a, b] if a[0] == x && (b[1] - a[1]) * (y - b[1]) < 0.0 => {
                    return Err(PolylineError::DoublesBack(index));
                }
                _ => kept.push([x, y]),
            }
        }
        if direction < 0.0 {
            kept.reverse();
        }
        Ok(Self::in_order(kept))
    }

    fn in_order(points: Vec<Point>) -> Self {
        Self { y_range: bounds(&points).map(|[_, y]| y), points }
    }

    /// A horizontal line at `y` between the left and right `sides`.
    pub fn level(y: f64, sides: [f64; 2]) -> Self {
        Self::in_order(sides.map(|x| [x, y]).into())
    }

    /// The line cut off or extended to run exactly from `left` to `right`, with no inner points on
    /// a level stretch.
    pub fn between(&self, [left, right]: [f64; 2]) -> Self {
        let inner = self.points.iter().copied().filter(|point| left < point[0] && point[0] < right);
        let before_right = self.points.partition_point(|point| point[0] < right);
        let mut points = vec![[left, self.elevation(left)]];
        for point in inner.chain([[right, self.along_segment(before_right, right)]]) {
            if matches!(points[..], [.., a, b] if a[1] == b[1] && b[1] == point[1]) {
                points.pop();
            }
            points.push(point);
        }
        Self::in_order(points)
    }

    /// The first x at which the line is above the `other` by more than a `margin`.
    pub fn first_rise_over(&self, other: &Self, margin: f64) -> Option<f64> {
        self.spans_with(other).into_iter().find_map(|span| {
            let [own, others] = [self, other].map(|line| line.elevations(span));
            (0..2).find(|&end| own[end] > others[end] + margin).map(|end| span[end])
        })
    }

    /// The intervals of x over which both lines are straight.
    fn spans_with(&self, other: &Self) -> Vec<[f64; 2]> {
        let mut xs: Vec<f64> =
            self.points.iter().chain(&other.points).map(|point| point[0]).collect();
        xs.sort_by(f64::total_cmp);
        xs.dedup();
        xs.windows(2).map(|pair| [pair[0], pair[1]]).collect()
    }

    /// The points from left to right.
    pub fn points(&self) -> &[Point] {
        &self.points
    }

    /// The leftmost and rightmost points.
    pub fn ends(&self) -> [Point; 2] {
        [self.points[0], self.points[self.points.len() - 1]]
    }

    /// The lowest and highest y.
    pub fn y_range(&self) -> [f64; 2] {
        self.y_range
    }

    /// The points of the line over a range of x, with one added at each end of the range.
    pub fn points_over(&self, [left, right]: [f64; 2]) -> impl Iterator<Item = Point> {
        let first = self.points.partition_point(|point| point[0] < left);
        let inside =
            self.points[first..].iter().copied().take_while(move |point| point[0] <= right);
        let [start, end] = [left, right].map(|x| [x, self.elevation(x)]);
        [start].into_iter().chain(inside).chain([end])
    }

    /// The line's y at `x`. It goes on level past its ends; at a step, the right side counts.
    #[inline]
    pub fn elevation(&self, x: f64) -> f64 {
        self.along_segment(self.points.partition_point(|point| point[0] <= x), x)
    }

    /// The line's y at each of several values of x, if they are all on one segment.
    #[inline]
    pub(crate) fn if_straight<const N: usize>(&self, places: [f64; N]) -> Option<[f64; N]> {
        let next = self.points.partition_point(|point| point[0] <= places[0]);
        let [a, b] = [*self.points.get(next.checked_sub(1)?)?, *self.points.get(next)?];
        let gradient = (b[1] - a[1]) / (b[0] - a[0]);
        let are_on_it = places.iter().all(|x| (a[0]..b[0]).contains(x));
        are_on_it.then(|| places.map(|x| a[1] + gradient * (x - a[0])))
    }

    /// The line's y at both ends of an interval that holds no vertex.
    pub fn elevations(&self, [left, right]: [f64; 2]) -> [f64; 2] {
        let next = self.points.partition_point(|point| point[0] <= left);
        [self.along_segment(next, left), self.along_segment(next, right)]
    }

    /// The points, with more at the ends if the line must go on level to reach these sides.
    pub fn spanning(&self, [left, right]: [f64; 2]) -> Vec<Point> {
        let [first, last] = self.ends();
        let before = (first[0] > left).then_some([left, first[1]]);
        let after = (last[0] < right).then_some([right, last[1]]);
        before.into_iter().chain(self.points.iter().copied()).chain(after).collect()
    }

    /// The distance along the line to its nearest approach to `point`, if that is within `reach`.
    pub fn distance_near(&self, point: Point, reach: f64) -> Option<f64> {
        let mut travelled = 0.0;
        let mut least = reach;
        let mut nearest = None;
        for pair in self.points.windows(2) {
            let piece = [pair[0], pair[1]];
            let length = distance(pair[0], pair[1]);
            let gap = distance_to_segment(point, piece);
            if gap < least {
                least = gap;
                nearest = Some(travelled + length * foot(point, piece).clamp(0.0, 1.0));
            }
            travelled += length;
        }
        nearest
    }

    /// The point at a distance along the line, or the nearer end if the distance is beyond it.
    pub fn point_at(&self, mut along: f64) -> Point {
        for pair in self.points.windows(2) {
            let length = distance(pair[0], pair[1]);
            if along <= length {
                return between(pair[0], pair[1], along.max(0.0) / length);
            }
            along -= length;
        }
        self.ends()[1]
    }

    /// The slope dy/dx of the line, just to the right of `x`.
    pub fn gradient(&self, x: f64) -> f64 {
        let [here, further] = self.elevations([x, x + 1.0]);
        further - here
    }

    /// A copy of the line, moved up by `rise`.
    pub fn raised(&self, rise: f64) -> Self {
        Self::in_order(self.points.iter().map(|&[x, y]| [x, y + rise]).collect())
    }

    /// The line that has everywhere the height of the nearest of some points, which run from left to right.
    pub fn stepped(points: &[Point]) -> Option<Self> {
        let first = points.first()?;
        let last = points.last()?;
        let steps = points.windows(2).filter(|pair| pair[0][1] != pair[1][1]);
        let steps =
            steps.flat_map(|pair| [0, 1].map(|k| [(pair[0][0] + pair[1][0]) / 2.0, pair[k][1]]));
        let ends = [[first[0] - 1.0, first[1]], [last[0] + 1.0, last[1]]];
        Some(Self::in_order([ends[0]].into_iter().chain(steps).chain([ends[1]]).collect()))
    }

    /// The higher or the lower of two lines at every x, as `pick` chooses.
    pub fn combined(&self, other: &Self, pick: fn(f64, f64) -> f64) -> Self {
        let mut points = Vec::new();
        for pair in self.spans_with(other) {
            let [own, others] = [self, other].map(|line| line.elevations(pair));
            let gaps = [0, 1].map(|end| own[end] - others[end]);
            points.push([pair[0], pick(own[0], others[0])]);
            if gaps[0] * gaps[1] < 0.0 {
                points.push(between(
                    [pair[0], own[0]],
                    [pair[1], own[1]],
                    gaps[0] / (gaps[0] - gaps[1]),
                ));
            }
            points.push([pair[1], pick(own[1], others[1])]);
        }
        points.dedup();
        Self::in_order(points)
    }

    #[inline]
    fn along_segment(&self, next: usize, x: f64) -> f64 {
        let a = self.points[next.saturating_sub(1)];
        let b = self.points[next.min(self.points.len() - 1)];
        if a[0] == b[0] { a[1] } else { y_at([a, b], x) }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn direction_and_repeats_do_not_matter() {
        let clean = Polyline::new(&[[0.0, 5.0], [4.0, 5.0], [4.0, 1.0], [9.0, 0.0]]);
        let typed = Polyline::new(&[[9.0, 0.0], [4.0, 1.0], [4.0, 1.0], [4.0, 5.0], [0.0, 5.0]]);
        assert_eq!(clean, typed);
    }

    #[test]
    fn goes_on_level_and_takes_the_right_side_of_a_step() {
        let line = Polyline::new(&[[0.0, 5.0], [4.0, 5.0], [4.0, 1.0], [9.0, 0.0]]).unwrap();
        assert_eq!([-3.0, 4.0, 6.5, 20.0].map(|x| line.elevation(x)), [5.0, 1.0, 0.5, 0.0]);
        assert_eq!(line.elevations([2.0, 4.0]), [5.0, 5.0]);
    }

    #[test]
    fn overhangs_and_spikes_name_their_point() {
        let overhang = Polyline::new(&[[0.0, 5.0], [4.0, 5.0], [3.0, 1.0], [9.0, 0.0]]);
        let spike = Polyline::new(&[[0.0, 5.0], [4.0, 5.0], [4.0, 9.0], [4.0, 1.0], [9.0, 0.0]]);
        assert_eq!(overhang, Err(PolylineError::DoublesBack(2)));
        assert_eq!(spike, Err(PolylineError::DoublesBack(3)));
    }
}
