//! The slope cut into vertical strips, in each of which every boundary is straight.

use slipfield_slope::geometry::intersection_x;
use slipfield_slope::{Point, Slope, Water};

use crate::corners::Corners;

/// A height at a strip's left edge, and its slope.
#[derive(Clone, Copy)]
pub struct Level([f64; 2]);

pub struct Strip {
    pub left: f64,
    pub right: f64,
    pub ground: Level,
    /// From the ground down: each stratum's material and its bottom.
    pub strata: Vec<(usize, Level)>,
}

impl Strip {
    #[inline]
    pub fn at(&self, Level([height, slope]): Level, x: f64) -> f64 {
        height + slope * (x - self.left)
    }
}

pub struct Strata {
    pub strips: Vec<Strip>,
    /// The segments at which a slice's base must be cut, from the materials' boundaries and the
    /// water tables.
    pub boundaries: Vec<[Point; 2]>,
    /// For each boundary, the greatest x that it or any earlier one reaches.
    reached: Vec<f64>,
    pub corners: Corners,
}

impl Strata {
    pub fn new(slope: &Slope) -> Self {
        let [left, right] = slope.sides();
        let conditions = &slope.conditions;
        let tables = conditions
            .water
            .iter()
            .chain(&conditions.drawdown)
            .flat_map(Water::lines)
            .map(|line| line.spanning(slope.sides()));
        let outline = [slope.surface().points().to_vec(), slope.base_line().points().to_vec()];
        let all = segments(slope.boundaries().into_iter().chain(outline));
        let mut edges: Vec<f64> = all.iter().flatten().map(|point| point[0]).collect();
        for (index, &first) in all.iter().enumerate() {
            let overlapping =
                all[index + 1..].iter().take_while(|second| second[0][0] < first[1][0]);
            edges.extend(overlapping.filter_map(|&second| intersection_x(first, second)));
        }
        edges.retain(|x| (left..=right).contains(x));
        edges.sort_by(f64::total_cmp);
        edges.dedup_by(|a, b| *a - *b < 1e-9 * slope.height());
        let base = (!slope.has_level_base()).then(|| slope.base_line().points().to_vec());
        let boundaries = segments(slope.boundaries().into_iter().chain(tables).chain(base));
        let further = |reached: &mut f64, segment: &[Point; 2]| {
            *reached = reached.max(segment[1][0]);
            Some(*reached)
        };
        Self {
            strips: edges.windows(2).map(|pair| strip(slope, pair[0], pair[1])).collect(),
            reached: boundaries.iter().scan(f64::NEG_INFINITY, further).collect(),
            boundaries,
            corners: Corners::new(slope.surface().points()),
        }
    }

    /// The boundaries that reach into a range of x.
    pub fn boundaries_over(&self, [left, right]: [f64; 2]) -> impl Iterator<Item = &[Point; 2]> {
        let near = self.boundaries[self.reached.partition_point(|&x| x <= left)..].iter();
        near.take_while(move |segment| segment[0][0] < right)
            .filter(move |segment| segment[1][0] > left)
    }

    /// The strips that reach into a range of x, each with its part of that range.
    pub fn strips_over(&self, [left, right]: [f64; 2]) -> impl Iterator<Item = (&Strip, [f64; 2])> {
        let near = self.strips[self.strips.partition_point(|strip| strip.right < left)..].iter();
        near.take_while(move |strip| strip.left <= right)
            .map(move |strip| (strip, [left.max(strip.left), right.min(strip.right)]))
    }

    pub fn strip(&self, x: f64) -> &Strip {
        &self.strips[self.strips.partition_point(|strip| strip.left <= x).saturating_sub(1)]
    }
}

/// The segments of some lines, each from left to right, in order of their left ends.
fn segments(lines: impl Iterator<Item = Vec<Point>>) -> Vec<[Point; 2]> {
    let ordered = |pair: &[Point]| {
        if pair[0][0] <= pair[1][0] { [pair[0], pair[1]] } else { [pair[1], pair[0]] }
    };
    let mut segments: Vec<[Point; 2]> =
        lines.flat_map(|line| line.windows(2).map(ordered).collect::<Vec<_>>()).collect();
    segments.sort_by(|a, b| a[0][0].total_cmp(&b[0][0]));
    segments
}

fn strip(slope: &Slope, left: f64, right: f64) -> Strip {
    let column = |x: f64| {
        let mut top = slope.surface().elevation(x);
        let mut strata = slope.column(x);
        strata.retain(|&(_, bottom)| {
            std::mem::replace(&mut top, bottom) - bottom > 1e-9 * slope.height()
        });
        strata
    };
    let [near, far] = [0.25, 0.75].map(|share| left + share * (right - left));
    let level = |first: f64, second: f64| {
        Level([1.5 * first - 0.5 * second, (second - first) / (far - near)])
    };
    let first = column(near);
    let second = column(far);
    let second = if first.len() == second.len() { &second } else { &first };
    Strip {
        left,
        right,
        ground: level(slope.surface().elevation(near), slope.surface().elevation(far)),
        strata: first.iter().zip(second).map(|(a, b)| (a.0, level(a.1, b.1))).collect(),
    }
}
