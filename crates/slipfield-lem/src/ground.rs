//! Positions on the ground as distances along it, so that the points of a vertical face are
//! distinct.

use slipfield_slope::Point;
use slipfield_slope::geometry::{distance, intersection_x};

use crate::surface::SurfaceGeometry;
use crate::{Scope, Surface};

pub struct Ground {
    points: Vec<Point>,
    distances: Vec<f64>,
}

impl Ground {
    pub fn new(points: &[Point]) -> Self {
        let mut distances = vec![0.0];
        for pair in points.windows(2) {
            distances.push(distances[distances.len() - 1] + distance(pair[0], pair[1]));
        }
        Self { points: points.into(), distances }
    }

    pub fn distance_of(&self, vertex: usize) -> f64 {
        self.distances[vertex]
    }

    pub fn length(&self) -> f64 {
        self.distances[self.distances.len() - 1]
    }

    pub fn at(&self, distance: f64) -> Point {
        let next = self
            .distances
            .partition_point(|&other| other <= distance)
            .clamp(1, self.points.len() - 1);
        let share = ((distance - self.distances[next - 1])
            / (self.distances[next] - self.distances[next - 1]))
            .clamp(0.0, 1.0);
        [0, 1].map(|axis| {
            self.points[next - 1][axis]
                + share * (self.points[next][axis] - self.points[next - 1][axis])
        })
    }

    pub fn distance_at(&self, x: f64) -> f64 {
        let next =
            self.points.partition_point(|point| point[0] <= x).clamp(1, self.points.len() - 1);
        let share = (x - self.points[next - 1][0])
            / (self.points[next][0] - self.points[next - 1][0]).max(f64::MIN_POSITIVE);
        self.distances[next - 1]
            + share.clamp(0.0, 1.0) * (self.distances[next] - self.distances[next - 1])
    }

    /// The distance along the ground of the point over or under `[x, y]`, or of that point itself
    /// on a vertical face.
    pub fn distance_to(&self, [x, y]: Point) -> f64 {
        let [first, last] = self.distances([x; 2]);
        (first + (self.at(first)[1] - y).abs()).min(last)
    }

    /// The distances along the ground of a range of x, including any vertical face at either end.
    pub fn distances(&self, [left, right]: [f64; 2]) -> [f64; 2] {
        let first = self.points.partition_point(|point| point[0] < left);
        let at_vertex = self.points.get(first).filter(|point| point[0] == left);
        let last = self.points[self.points.len() - 1][0];
        [
            at_vertex.map_or_else(|| self.distance_at(left), |_| self.distances[first]),
            if right >= last { self.length() } else { self.distance_at(right) },
        ]
    }

    /// The nearest entry and exit that a scope allows.
    pub fn confined(&self, scope: &Scope, [entry, exit]: [f64; 2]) -> [f64; 2] {
        [(entry, scope.entry), (exit, scope.exit)].map(|(end, range)| {
            let [from, to] = range.map_or([0.0, self.length()], |range| self.distances(range));
            end.max(from).min(to)
        })
    }

    /// The distance of the nearest vertex, if that is within reach.
    pub fn vertex_near(&self, distance: f64, reach: f64) -> Option<f64> {
        let next = self.distances.partition_point(|&other| other < distance);
        let beside = self.distances[next.saturating_sub(1)..].iter().take(2).copied();
        let nearest = beside.min_by(|a, b| (a - distance).abs().total_cmp(&(b - distance).abs()));
        nearest.filter(|vertex| (vertex - distance).abs() < reach)
    }

    /// The points between two distances.
    pub fn between(&self, [from, to]: [f64; 2]) -> &[Point] {
        let [first, end] = [from.min(to), from.max(to)]
            .map(|distance| self.distances.partition_point(|&other| other < distance));
        &self.points[first..end]
    }

    /// The straight pieces that reach into a range of x, each with the distance at which it starts.
    pub fn pieces_over(
        &self,
        [left, right]: [f64; 2],
    ) -> impl DoubleEndedIterator<Item = ([Point; 2], f64)> {
        let first = self.points.partition_point(|point| point[0] < left).saturating_sub(1);
        let end = self.points.partition_point(|point| point[0] <= right).min(self.points.len() - 1);
        (first..end).map(|k| ([self.points[k], self.points[k + 1]], self.distances[k]))
    }

    /// Whether a surface that is concave upward stays under the ground between two distances.
    pub fn covers(&self, surface: &Surface, ends: [f64; 2]) -> bool {
        let slack = 1e-7 * (ends[1] - ends[0]).abs();
        self.between(ends).iter().all(|&[x, y]| surface.elevation(x) <= y + slack)
    }

    /// The distance at which a ray from inside the soil first meets the ground.
    pub fn hit(&self, from: Point, direction: Point) -> Option<f64> {
        let far = [0, 1].map(|axis| from[axis] + direction[axis] * 10.0 * self.length());
        let meet = |(piece, start): ([Point; 2], f64)| {
            let x = intersection_x([from, far], piece)?;
            let y = from[1] + (x - from[0]) * direction[1] / direction[0];
            Some(start + distance([x, y], piece[0]))
        };
        if direction[0] > 0.0 {
            self.pieces_over([from[0], far[0]]).find_map(meet)
        } else {
            self.pieces_over([far[0], from[0]]).rev().find_map(meet)
        }
    }
}
