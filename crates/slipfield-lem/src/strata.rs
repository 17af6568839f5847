//! The slope cut into vertical strips, in each of which every boundary is straight.

use slipfield_slope::{Point, Slope};

/// The most corners of the ground at which slices are always cut.
const MAX_CORNERS: usize = 16;

/// A height at a strip's left edge, and its slope.
#[derive(Clone, Copy)]
pub struct Level([f64; 2]);

pub struct Strip {
    left: f64,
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
    /// Where a slice's base must be cut if it crosses them: materials' boundaries and water tables.
    pub boundaries: Vec<[Point; 2]>,
    /// Where slices are cut in any case: the ground's main corners, and the ends of loads.
    pub corners: Vec<f64>,
}

impl Strata {
    pub fn new(slope: &Slope) -> Self {
        let ([left, right], conditions) = (slope.sides(), &slope.conditions);
        let tables = conditions
            .water
            .iter()
            .chain(&conditions.drawdown)
            .map(|water| water.table.spanning(slope.sides()));
        let outline =
            [slope.surface().points().to_vec(), vec![[left, slope.base()], [right, slope.base()]]];
        let all = segments(slope.boundaries().into_iter().chain(outline));
        let mut edges: Vec<f64> = all.iter().flatten().map(|point| point[0]).collect();
        for (index, &first) in all.iter().enumerate() {
            let overlapping =
                all[index + 1..].iter().take_while(|second| second[0][0] < first[1][0]);
            edges.extend(overlapping.filter_map(|&second| crossing(first, second)));
        }
        edges.retain(|x| (left..=right).contains(x));
        edges.sort_by(f64::total_cmp);
        edges.dedup_by(|a, b| *a - *b < 1e-9 * slope.height());
        let loads = conditions.surcharges.iter().flat_map(|load| load.x);
        Self {
            strips: edges.windows(2).map(|pair| strip(slope, pair[0], pair[1])).collect(),
            boundaries: segments(slope.boundaries().into_iter().chain(tables)),
            corners: main_corners(slope).into_iter().map(|corner| corner[0]).chain(loads).collect(),
        }
    }

    pub fn strip(&self, x: f64) -> &Strip {
        &self.strips[self.strips.partition_point(|strip| strip.left <= x).saturating_sub(1)]
    }
}

/// Each from left to right, and in order of their left ends.
fn segments(lines: impl Iterator<Item = Vec<Point>>) -> Vec<[Point; 2]> {
    let ordered = |pair: &[Point]| {
        if pair[0][0] <= pair[1][0] { [pair[0], pair[1]] } else { [pair[1], pair[0]] }
    };
    let mut segments: Vec<[Point; 2]> =
        lines.flat_map(|line| line.windows(2).map(ordered).collect::<Vec<_>>()).collect();
    segments.sort_by(|a, b| a[0][0].total_cmp(&b[0][0]));
    segments
}

/// The x at which two segments cross.
pub fn crossing([a, b]: [Point; 2], [c, d]: [Point; 2]) -> Option<f64> {
    let side = |from: Point, to: Point, point: Point| {
        (to[0] - from[0]) * (point[1] - from[1]) - (to[1] - from[1]) * (point[0] - from[0])
    };
    let (start, end) = (side(c, d, a), side(c, d, b));
    (start * end <= 0.0 && start != end && side(a, b, c) * side(a, b, d) <= 0.0)
        .then(|| a[0] + (b[0] - a[0]) * start / (start - end))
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
    let (first, second) = (column(near), column(far));
    let second = if first.len() == second.len() { &second } else { &first };
    Strip {
        left,
        ground: level(slope.surface().elevation(near), slope.surface().elevation(far)),
        strata: first.iter().zip(second).map(|(a, b)| (a.0, level(a.1, b.1))).collect(),
    }
}

/// The vertices that shape the ground most, by Douglas and Peucker's rule, with the two ends.
pub fn main_corners(slope: &Slope) -> Vec<Point> {
    let points = slope.surface().points();
    let mut kept = vec![0, points.len() - 1];
    while kept.len() < MAX_CORNERS + 2 {
        let offsets = kept.windows(2).flat_map(|pair| {
            let ([ax, ay], [bx, by]) = (points[pair[0]], points[pair[1]]);
            let offset = move |[x, y]: Point| {
                ((bx - ax) * (y - ay) - (by - ay) * (x - ax)).abs() / (bx - ax).hypot(by - ay)
            };
            (pair[0] + 1..pair[1]).map(move |k| (offset(points[k]), k))
        });
        match offsets.max_by(|a, b| a.0.total_cmp(&b.0)) {
            Some((offset, index)) if offset > 0.01 * slope.height() => {
                kept.insert(kept.partition_point(|&k| k < index), index)
            }
            _ => break,
        }
    }
    kept.into_iter().map(|index| points[index]).collect()
}
