//! The vertical and level lines on which the coarse cells' corners lie. Near a focus each cell is
//! quartered, as often as it takes.

use std::collections::BTreeSet;

use slipfield_slope::Point;

use super::{MeshError, Network, Section};
use slipfield_slope::geometry::{between, distance, distance_to_segment, dot, minus};

/// The distance between lines, in element sizes. Each cell is later halved both ways.
const SPACING: f64 = 2.0;
// The thresholds below are a little off round numbers. Round input would otherwise land on them
// exactly, and rounding would then give a slope and its mirror image different meshes.

/// The least distance from a lattice point to a boundary, which keeps slivers out of the mesh.
const CLEARANCE: f64 = 0.787;
/// The least distance between lines that are placed on features.
const FEATURE_GAP: f64 = 1.387;
/// How much wider than tall the cells may grow, far from the slope.
const MAX_STRETCH: f64 = 4.0;
/// A boundary steeper than this, just over 45 degrees, is cut by the level lines.
const STEEP_GRADIENT: f64 = 1.013;
/// A boundary gentler than this, about 1 in 50, counts as level.
const LEVEL_GRADIENT: f64 = 0.0213;
/// A gap between anchors gets one more cell only if it has over about a quarter of one to spare.
const SPARE_CELL: f64 = 0.263;

pub struct Lattice {
    /// The x of the vertical lines, and the y of the level ones.
    lines: [Vec<f64>; 2],
}

impl Lattice {
    pub fn new(outline: &Network, section: &Section) -> Self {
        let top = section.ground.y_range()[1];
        let stretch = stretch_by_x(outline, section);
        let columns = fill(&anchors(section.width, corners(outline)), stretch);
        let rows = fill(&anchors(top, levels(outline)), |_| 1.0);
        Self { lines: [columns, rows] }
    }

    /// Cuts each boundary where it meets the lines that run most nearly across it. Both sides of
    /// a thin seam are then cut at the same places.
    pub fn subdivide(&self, outline: &Network, section: &Section) -> Vec<[Point; 2]> {
        let mut pieces = Vec::new();
        for [mut a, mut b] in outline.segments() {
            let step = minus(b, a);
            let axis = usize::from(step[1].abs() > STEEP_GRADIENT * step[0].abs());
            if step[axis] < 0.0 {
                std::mem::swap(&mut a, &mut b);
            }
            let at = |line: f64| between(a, b, (line - a[axis]) / (b[axis] - a[axis]));
            let mut cuts = self.lines[axis].clone();
            let mut gaps: Vec<_> =
                self.lines[axis].windows(2).map(|pair| ([pair[0], pair[1]], 0)).collect();
            while let Some(([low, high], halvings)) = gaps.pop() {
                let crossed = [low.max(a[axis]), high.min(b[axis])];
                if crossed[0] < crossed[1] && section.halvings(crossed.map(at)) > halvings {
                    let middle = (low + high) / 2.0;
                    cuts.push(middle);
                    gaps.extend([([low, middle], halvings + 1), ([middle, high], halvings + 1)]);
                }
            }
            let [start, end] = [a, b].map(|end| CLEARANCE * section.size_at(end));
            cuts.retain(|line| (a[axis] + start..b[axis] - end).contains(line));
            cuts.sort_by(f64::total_cmp);
            let joints = cuts.into_iter().map(at);
            let chain: Vec<Point> = [a].into_iter().chain(joints).chain([b]).collect();
            pieces.extend(chain.windows(2).map(|pair| [pair[0], pair[1]]));
        }
        pieces
    }

    /// The lattice's points in the soil that are clear of every boundary. Each stands for about four
    /// elements, of which there may be `most`.
    pub fn clear_points(
        &self,
        section: &Section,
        boundaries: &Network,
        most: usize,
    ) -> Result<Vec<Point>, MeshError> {
        let mut points = Vec::new();
        for column in self.points(section, most)?.chunk_by(|a, b| a[0] == b[0]) {
            let x = column[0][0];
            let reaches = |[a, b]: &[Point; 2]| {
                a[0].min(b[0]) < x + CLEARANCE && a[0].max(b[0]) > x - CLEARANCE
            };
            let near: Vec<[Point; 2]> = boundaries.segments().filter(reaches).collect();
            points.extend(column.iter().filter(|&&point| {
                let clearance = CLEARANCE * section.size_at(point);
                section.is_over_base(point)
                    && near.iter().all(|&segment| distance_to_segment(point, segment) > clearance)
            }));
        }
        Ok(points)
    }

    /// The corners of all the cells that lie under the ground, column by column.
    fn points(&self, section: &Section, most: usize) -> Result<Vec<Point>, MeshError> {
        // Coordinates are not negative, so their bits are in the same order as they are.
        let mut points: BTreeSet<[u64; 2]> = BTreeSet::new();
        let mut add = |xs: &[f64], ys: &[f64]| {
            for &x in xs {
                let ground = section.ground.elevation(x);
                points.extend(
                    ys.iter().take_while(|&&y| y < ground).map(|y| [x.to_bits(), y.to_bits()]),
                );
            }
            let count = 4 * points.len();
            if count > 2 * most { Err(MeshError::TooFine { count: count as f64 }) } else { Ok(()) }
        };
        let [columns, rows] = &self.lines;
        add(columns, rows)?;
        let cell =
            |xs: &[f64], ys: &[f64], halvings: u32| ([[xs[0], ys[0]], [xs[1], ys[1]]], halvings);
        let quarters = |xs: &[f64], ys: &[f64], halvings: u32| -> Vec<_> {
            xs.windows(2)
                .flat_map(|xs| ys.windows(2).map(move |ys| cell(xs, ys, halvings)))
                .collect()
        };
        let mut cells =
            if section.grading.foci.is_empty() { Vec::new() } else { quarters(columns, rows, 0) };
        while let Some(([low, high], halvings)) = cells.pop() {
            let has_soil =
                || section.ground.points_over([low[0], high[0]]).any(|[_, y]| y > low[1]);
            if section.halvings([low, high]) > halvings && has_soil() {
                let [xs, ys] =
                    [0, 1].map(|axis| [low[axis], (low[axis] + high[axis]) / 2.0, high[axis]]);
                add(&xs, &ys)?;
                cells.extend(quarters(&xs, &ys, halvings + 1));
            }
        }
        Ok(points.into_iter().map(|point| point.map(f64::from_bits)).collect())
    }
}

/// The x of each junction and sharp corner, with its importance.
fn corners(outline: &Network) -> Vec<(f64, f64)> {
    let mut arms = vec![Vec::new(); outline.points.len()];
    for &[a, b] in &outline.edges {
        arms[a].push(outline.points[b]);
        arms[b].push(outline.points[a]);
    }
    let importance = |(&point, arms): (&Point, &Vec<Point>)| {
        let shortest = arms.iter().map(|&end| distance(end, point)).fold(f64::INFINITY, f64::min);
        let bend = match arms[..] {
            [] | [_] => 0.0,
            [a, b] => {
                1.0 + dot(minus(a, point), minus(b, point))
                    / (distance(a, point) * distance(b, point))
            }
            _ => 0.5,
        };
        (bend > 0.02 && shortest > FEATURE_GAP).then_some((point[0], bend * shortest))
    };
    outline.points.iter().zip(&arms).filter_map(importance).collect()
}

/// The y of each long level boundary, with its importance.
fn levels(outline: &Network) -> Vec<(f64, f64)> {
    let long_and_level = |&[a, b]: &[Point; 2]| is_level([a, b]) && distance(a, b) > FEATURE_GAP;
    outline.segments().filter(long_and_level).map(|[a, b]| (a[1], distance(a, b))).collect()
}

fn is_level([a, b]: [Point; 2]) -> bool {
    (a[1] - b[1]).abs() < LEVEL_GRADIENT * (a[0] - b[0]).abs()
}

/// Both ends, then the features in order of importance, as long as they stay apart.
fn anchors(length: f64, mut features: Vec<(f64, f64)>) -> Vec<f64> {
    features.sort_by_key(|&(_, importance)| -(importance * 1e4).round() as i64);
    let mut anchors = vec![0.0, length];
    for (at, _) in features {
        if anchors.iter().all(|anchor| (anchor - at).abs() > FEATURE_GAP) {
            anchors.push(at);
        }
    }
    anchors.sort_by(f64::total_cmp);
    anchors
}

/// Lines through the anchors, and between them about `SPACING * stretch` apart.
fn fill(anchors: &[f64], stretch: impl Fn(f64) -> f64) -> Vec<f64> {
    const STEPS: usize = 256;
    let mut lines = vec![anchors[0]];
    for pair in anchors.windows(2) {
        let step = (pair[1] - pair[0]) / STEPS as f64;
        let mut cells_so_far = vec![0.0];
        for k in 0..STEPS {
            let spacing = SPACING * stretch(pair[0] + (k as f64 + 0.5) * step);
            cells_so_far.push(cells_so_far[k] + step / spacing);
        }
        let count = (cells_so_far[STEPS] - SPARE_CELL).ceil().max(1.0);
        for line in 1..count as usize {
            let target = cells_so_far[STEPS] * line as f64 / count;
            let k = cells_so_far.partition_point(|&cells| cells <= target) - 1;
            let share = (target - cells_so_far[k]) / (cells_so_far[k + 1] - cells_so_far[k]);
            lines.push(pair[0] + (k as f64 + share) * step);
        }
        lines.push(pair[1]);
    }
    lines
}

/// A mechanism reaches about one soil thickness beyond the sloping boundaries. Further out, where
/// everything is level, cells grow wider.
fn stretch_by_x(outline: &Network, section: &Section) -> impl Fn(f64) -> f64 {
    let [lowest, highest] = section.ground.y_range();
    let half_height = (highest - lowest) / 2.0;
    let on_a_side =
        |[a, b]: [Point; 2]| a[0].max(b[0]) < 1e-6 || a[0].min(b[0]) > section.width - 1e-6;
    let sloping = outline.segments().filter(|&segment| !is_level(segment) && !on_a_side(segment));
    let mut active: Vec<[f64; 2]> = sloping
        .map(|[a, b]| {
            let left = a[0].min(b[0]);
            let right = a[0].max(b[0]);
            let reach = |x: f64| section.ground.elevation(x).max(half_height);
            [left - reach(left - 1e-3), right + reach(right + 1e-3)]
        })
        .collect();
    if active.is_empty() {
        active.push([0.0, section.width]);
    }
    active.extend(
        section.loaded_spans().into_iter().map(|[left, right]| [left - highest, right + highest]),
    );
    // A vertical face at a side is a slope too.
    for pair in section.ground.points().windows(2).filter(|pair| pair[0][0] == pair[1][0]) {
        active.push([pair[0][0] - highest, pair[0][0] + highest]);
    }
    move |x| {
        let beyond = |[left, right]: &[f64; 2]| (left - x).max(x - right).max(0.0);
        let nearest = active.iter().map(beyond).fold(f64::INFINITY, f64::min);
        if lowest == highest { 1.0 } else { (1.0 + nearest / half_height).min(MAX_STRETCH) }
    }
}
