//! Triangles over the section, with a grid that finds the one at a point.

use std::collections::VecDeque;

use serde::Serialize;

use crate::Point;
use crate::geometry::{bounds, cross, distance_to_segment, dot, foot, minus};

/// The number of grid squares to a triangle. More would save little time, and cost memory.
const SQUARES_PER_TRIANGLE: f64 = 2.0;
const MOST_SQUARES_IN_A_ROW: f64 = 4096.0;

/// A mesh of triangles, over each of which values at the nodes are interpolated linearly.
#[derive(Debug, PartialEq, Serialize)]
pub struct Triangulation {
    /// The coordinates of the nodes.
    pub nodes: Vec<Point>,
    /// The nodes of each triangle, anticlockwise.
    pub triangles: Vec<[u32; 3]>,
    #[serde(skip)]
    frames: Vec<Frame>,
    #[serde(skip)]
    grid: Grid,
    /// For each square, its part of `members`. One that no triangle reaches has a neighbour's.
    #[serde(skip)]
    spans: Vec<[u32; 2]>,
    #[serde(skip)]
    members: Vec<u32>,
}

/// A point, in the barycentric coordinates of one triangle.
#[derive(Debug, Clone, Copy)]
pub struct Location {
    /// The triangle's number.
    pub triangle: usize,
    /// Each corner's weight.
    pub shares: [f64; 3],
    /// Whether the point is inside the triangle. If not, the weights give the nearest point of its
    /// boundary.
    pub is_inside: bool,
}

/// A triangle's first corner, and the gradients of the other two corners' weights.
#[derive(Debug, PartialEq)]
struct Frame(Point, [Point; 2]);

#[derive(Debug, PartialEq)]
struct Grid {
    origin: Point,
    per_length: f64,
    counts: [usize; 2],
}

impl Grid {
    #[inline]
    fn square(&self, point: Point) -> [usize; 2] {
        [0, 1].map(|axis| {
            (((point[axis] - self.origin[axis]) * self.per_length) as usize)
                .min(self.counts[axis] - 1)
        })
    }

    #[inline]
    fn number(&self, [column, row]: [usize; 2]) -> usize {
        column * self.counts[1] + row
    }
}

impl Triangulation {
    /// Indexes one or more triangles for [`Self::locate`].
    pub fn new(nodes: Vec<Point>, triangles: Vec<[u32; 3]>) -> Self {
        let [low, high] = bounds(&nodes);
        let [width, height] = minus(high, low);
        let per_length = (SQUARES_PER_TRIANGLE * triangles.len() as f64 / (width * height))
            .sqrt()
            .min(MOST_SQUARES_IN_A_ROW / width.max(height));
        let grid = Grid {
            origin: low,
            per_length,
            counts: [width, height].map(|length| (length * per_length) as usize + 1),
        };
        let corners = |triangle: &[u32; 3]| triangle.map(|node| nodes[node as usize]);
        let frame = |triangle: &[u32; 3]| {
            let [a, b, c] = corners(triangle);
            let [first, second] = [minus(b, a), minus(c, a)];
            let twice_area = cross(first, second);
            Frame(
                a,
                [[second[1], -second[0]], [-first[1], first[0]]]
                    .map(|normal| normal.map(|part| part / twice_area)),
            )
        };
        let reaches: Vec<_> = triangles
            .iter()
            .map(|triangle| bounds(&corners(triangle)).map(|corner| grid.square(corner)))
            .collect();
        let (spans, members) = sort_into_squares(&grid, &reaches);
        Self {
            frames: triangles.iter().map(frame).collect(),
            nodes,
            triangles,
            grid,
            spans,
            members,
        }
    }

    /// The location of a point, which may be outside every triangle.
    #[inline]
    pub fn locate(&self, point: Point) -> Location {
        let [first, end] = self.spans[self.grid.number(self.grid.square(point))];
        let near = &self.members[first as usize..end as usize];
        for &triangle in near {
            let shares = self.shares(triangle, point);
            if shares[0].min(shares[1]).min(shares[2]) >= -1e-9 {
                return Location { triangle: triangle as usize, shares, is_inside: true };
            }
        }
        self.nearest(near, point)
    }

    /// The gradient over one triangle of values at the nodes.
    pub fn gradient(&self, triangle: usize, values: &[f64]) -> Point {
        let [a, b, c] = self.triangles[triangle].map(|node| values[node as usize]);
        let [second, third] = self.frames[triangle].1;
        [0, 1].map(|axis| (b - a) * second[axis] + (c - a) * third[axis])
    }

    /// The point that a location stands for.
    pub fn position(&self, Location { triangle, shares, .. }: Location) -> Point {
        [0, 1].map(|axis| {
            self.triangles[triangle]
                .iter()
                .zip(shares)
                .map(|(&node, share)| share * self.nodes[node as usize][axis])
                .sum()
        })
    }

    #[inline]
    fn shares(&self, triangle: u32, point: Point) -> [f64; 3] {
        let Frame(origin, gradients) = &self.frames[triangle as usize];
        let [second, third] = gradients.map(|gradient| dot(gradient, minus(point, *origin)));
        [1.0 - second - third, second, third]
    }

    #[cold]
    fn nearest(&self, near: &[u32], point: Point) -> Location {
        let on_side = |(triangle, side): (usize, usize)| {
            let ends = [side, (side + 1) % 3];
            let segment = ends.map(|corner| self.nodes[self.triangles[triangle][corner] as usize]);
            let along = foot(point, segment).clamp(0.0, 1.0);
            let mut shares = [0.0; 3];
            shares[ends[0]] = 1.0 - along;
            shares[ends[1]] = along;
            (distance_to_segment(point, segment), Location { triangle, shares, is_inside: false })
        };
        let sides =
            near.iter().flat_map(|&triangle| (0..3).map(move |side| (triangle as usize, side)));
        sides
            .map(on_side)
            .fold(on_side((0, 0)), |best, next| if next.0 < best.0 { next } else { best })
            .1
    }
}

/// Sorts the triangles into the grid, given the first and last square of each. Returns each
/// square's span, and the list of triangles that the spans index.
fn sort_into_squares(grid: &Grid, reaches: &[[[usize; 2]; 2]]) -> (Vec<[u32; 2]>, Vec<u32>) {
    let squares = |&[low, high]: &[[usize; 2]; 2]| {
        (low[0]..=high[0])
            .flat_map(move |column| (low[1]..=high[1]).map(move |row| grid.number([column, row])))
    };
    let mut spans = vec![[0; 2]; grid.counts[0] * grid.counts[1]];
    reaches.iter().for_each(|reach| squares(reach).for_each(|square| spans[square][1] += 1));
    let mut total = 0;
    for span in &mut spans {
        (*span, total) = ([total; 2], total + span[1]);
    }
    let mut members = vec![0; total as usize];
    for (triangle, reach) in (0..).zip(reaches) {
        squares(reach).for_each(|square| {
            members[spans[square][1] as usize] = triangle;
            spans[square][1] += 1;
        });
    }
    let is_empty = |span: [u32; 2]| span[0] == span[1];
    let mut filled: VecDeque<usize> =
        (0..spans.len()).filter(|&square| !is_empty(spans[square])).collect();
    let rows = grid.counts[1];
    while let Some(square) = filled.pop_front() {
        let column = square - square % rows..square - square % rows + rows;
        let vertical =
            [square.wrapping_sub(1), square + 1].into_iter().filter(|next| column.contains(next));
        for next in vertical.chain([square.wrapping_sub(rows), square + rows]) {
            if spans.get(next).is_some_and(|&span| is_empty(span)) {
                spans[next] = spans[square];
                filled.push_back(next);
            }
        }
    }
    (spans, members)
}
