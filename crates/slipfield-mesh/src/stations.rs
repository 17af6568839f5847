//! The points at which a support is tied to the mesh. The mesh need not follow it.

use slipfield_slope::geometry::{
    between, bounds, cross, distance, distance_to_segment, mean, minus,
};
use slipfield_slope::{Point, Slope};

use crate::Mesh;

/// In local element sizes: the least length between two crossings of elements' sides, and the furthest
/// that a point may lie outside the mesh, whose ground is smoothed.
const LEAST_GAP: f64 = 0.15;
const MOST_OUTSIDE: f64 = 0.1;
/// A force on a point would punch through a fine mesh. So a plate bears on this share of the slope's
/// height, or on less where that would take it off centre by more than this share of its width.
const PLATE_WIDTH: f64 = 0.1;
const OFF_CENTRE: f64 = 0.02;
const PLATE_POINTS: usize = 24;

/// A point in an element.
#[derive(Debug, Clone, Copy)]
pub struct Station {
    /// The point, in the slope's own units.
    pub point: Point,
    /// The number of the element.
    pub element: usize,
}

impl Mesh {
    /// The stations along a line: its ends, where it crosses the elements' sides, and halfway between those.
    pub fn stations(&self, line: [Point; 2]) -> Vec<Station> {
        let near = self.elements_near(&line);
        let mut crossings: Vec<f64> =
            near.iter().filter_map(|&k| self.part_within(k, line)).flatten().collect();
        crossings.sort_by(f64::total_cmp);
        let mut shares = vec![0.0];
        for share in crossings.into_iter().chain([1.0]) {
            let size = self.size_within([between(line[0], line[1], share); 2]);
            let gap = LEAST_GAP * size / distance(line[0], line[1]);
            let last = shares[shares.len() - 1];
            if share == 1.0 && last < 1.0 || (share - last > gap && 1.0 - share > gap) {
                shares.extend([(last + share) / 2.0, share]);
            }
        }
        let station = |share: f64| self.nearest(&near, between(line[0], line[1], share)).1;
        shares.into_iter().map(station).collect()
    }

    /// The stations spread evenly over the plate at one end of a support: along the ground, or else
    /// square to the `axis`.
    pub fn plate(&self, slope: &Slope, end: Point, axis: Point) -> Vec<Station> {
        let size = self.size_within([end; 2]);
        let widest = PLATE_WIDTH * slope.height();
        let near = self.elements_near(&[-widest, widest].map(|reach| end.map(|part| part + reach)));
        let ground = slope.surface();
        let on_ground = ground.distance_near(end, MOST_OUTSIDE * size);
        let spread = |width: f64| {
            let point = |k: usize| {
                let offset = width * ((k as f64 + 0.5) / PLATE_POINTS as f64 - 0.5);
                let buried = [end[0] - offset * axis[1], end[1] + offset * axis[0]];
                on_ground.map_or(buried, |along| ground.point_at(along + offset))
            };
            let points: Vec<Point> = (0..PLATE_POINTS).map(point).collect();
            let found = points.iter().map(|&point| self.nearest(&near, point));
            let stations =
                found.map(|(gap, station)| (gap < MOST_OUTSIDE * size).then_some(station));
            let is_centred = cross(axis, minus(mean(&points), end)).abs() < OFF_CENTRE * width;
            stations.collect::<Option<Vec<_>>>().filter(|_| is_centred)
        };
        let mut widths = (0..6).map(|halvings| widest / f64::from(1 << halvings));
        widths.find_map(spread).unwrap_or_else(|| vec![self.nearest(&near, end).1])
    }

    /// The elements that reach to within an element of the rectangle that holds some points.
    fn elements_near(&self, points: &[Point]) -> Vec<usize> {
        let [low, high] = bounds(points);
        let is_near = |&element: &usize| {
            let [from, to] = bounds(&self.corners(element));
            (0..2).all(|k| {
                from[k] < high[k] + self.element_size && to[k] > low[k] - self.element_size
            })
        };
        (0..self.elements.len()).filter(is_near).collect()
    }

    /// The shares of a line's length at which it enters an element and leaves it.
    fn part_within(&self, element: usize, line: [Point; 2]) -> Option<[f64; 2]> {
        let mut first = 0f64;
        let mut last = 1f64;
        for [a, b] in self.sides(element) {
            let side = minus(b, a);
            let inside = line.map(|end| cross(side, minus(end, a)) + 1e-7 * distance(a, b).powi(2));
            let share = inside[0] / (inside[0] - inside[1]);
            match inside.map(|depth| depth >= 0.0) {
                [false, false] => return None,
                [false, true] => first = first.max(share),
                [true, false] => last = last.min(share),
                [true, true] => {}
            }
        }
        (first < last).then_some([first, last])
    }

    /// The station in the nearest of some elements, with how far outside that element the point is.
    fn nearest(&self, elements: &[usize], point: Point) -> (f64, Station) {
        let gap = |element: usize| {
            let sides = self.sides(element);
            if sides.iter().all(|&[a, b]| cross(minus(b, a), minus(point, a)) >= 0.0) {
                return 0.0;
            }
            sides.iter().map(|&side| distance_to_segment(point, side)).fold(f64::INFINITY, f64::min)
        };
        let gaps = elements.iter().map(|&element| (gap(element), element));
        let (gap, element) = gaps.min_by(|a, b| a.0.total_cmp(&b.0)).unwrap_or((f64::INFINITY, 0));
        (gap, Station { point, element })
    }

    fn sides(&self, element: usize) -> [[Point; 2]; 4] {
        let corners = self.corners(element);
        std::array::from_fn(|k| [corners[k], corners[(k + 1) % 4]])
    }
}
