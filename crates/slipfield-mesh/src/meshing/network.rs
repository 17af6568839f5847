//! Boundary segments made into a plane graph: they meet only at shared points, and no point is
//! nearer than [`SNAP`] to a point or segment that it is not part of.

use std::collections::{BTreeSet, HashMap};

use slipfield_slope::Point;

use super::{MeshError, Section};
use slipfield_slope::geometry::{
    between, crossing, distance, distance_to_line, distance_to_segment, foot,
};

/// The least gap, in local element sizes. Thinner slivers would make the stiffness too
/// ill-conditioned for `f32`.
pub const SNAP: f64 = 0.01;
const MAX_PASSES: usize = 50;

pub struct Network<'a> {
    section: &'a Section<'a>,
    pub points: Vec<Point>,
    /// [`SNAP`] at each point.
    snaps: Vec<f64>,
    pub edges: BTreeSet<[usize; 2]>,
    /// Points by the unit square that holds them.
    buckets: HashMap<[i64; 2], Vec<usize>>,
}

impl<'a> Network<'a> {
    pub fn new(segments: &[[Point; 2]], section: &'a Section) -> Result<Self, MeshError> {
        let mut network = Self {
            section,
            points: Vec::new(),
            snaps: Vec::new(),
            edges: BTreeSet::new(),
            buckets: HashMap::new(),
        };
        for &segment in segments {
            let ends = segment.map(|end| network.point_at(end));
            network.connect(&ends);
        }
        for _ in 0..MAX_PASSES {
            if !network.bend_through_near_points() && !network.split_crossings() {
                return Ok(network);
            }
        }
        Err(MeshError::Tangled)
    }

    /// Drops the parts of boundaries that lie outside the soil.
    pub fn inside(mut self) -> Self {
        let Self { section, points, snaps, edges, .. } = &mut self;
        edges.retain(|&[a, b]| {
            let snap = snaps[a].max(snaps[b]);
            let margin = 3.0 * snap;
            let near_ground =
                |point: Point| distance_to_line(point, section.ground.points()) < margin;
            let [x, y] = between(points[a], points[b], 0.5);
            let over_base = y > -margin && x > -margin && x < section.width + margin;
            let ground = section.ground.elevation(x.clamp(snap, section.width - snap));
            over_base
                && (y < ground || near_ground([x, y]))
                && (section.is_over_base([x.clamp(snap, section.width - snap), y])
                    || section.is_near_base([x, y], margin))
        });
        self
    }

    pub fn segments(&self) -> impl Iterator<Item = [Point; 2]> {
        self.edges.iter().map(|edge| edge.map(|end| self.points[end]))
    }

    fn point_at(&mut self, point: Point) -> usize {
        let [column, row] = point.map(|coordinate| coordinate.floor() as i64);
        let near = (-1..=1)
            .flat_map(|dx| (-1..=1).map(move |dy| [column + dx, row + dy]))
            .filter_map(|bucket| self.buckets.get(&bucket))
            .flatten()
            .filter(|&&other| distance(self.points[other], point) < 1.5 * self.snaps[other])
            .min();
        near.copied().unwrap_or_else(|| {
            self.buckets.entry([column, row]).or_default().push(self.points.len());
            self.points.push(point);
            self.snaps.push(SNAP * self.section.size_at(point));
            self.points.len() - 1
        })
    }

    fn connect(&mut self, chain: &[usize]) {
        let links = chain.windows(2).filter(|pair| pair[0] != pair[1]);
        self.edges.extend(links.map(|pair| [pair[0].min(pair[1]), pair[0].max(pair[1])]));
    }

    fn bend_through_near_points(&mut self) -> bool {
        let mut by_x: Vec<usize> = (0..self.points.len()).collect();
        by_x.sort_by(|&a, &b| self.points[a][0].total_cmp(&self.points[b][0]));
        let mut changed = false;
        for [a, b] in std::mem::take(&mut self.edges) {
            let segment = [self.points[a], self.points[b]];
            let [left, right] = x_range(segment);
            let [start, end] = [left - SNAP, right + SNAP]
                .map(|x| by_x.partition_point(|&point| self.points[point][0] < x));
            let mut chain: Vec<usize> = by_x[start..end]
                .iter()
                .copied()
                .filter(|&k| {
                    k != a && k != b && distance_to_segment(self.points[k], segment) < self.snaps[k]
                })
                .collect();
            changed |= !chain.is_empty();
            chain.extend([a, b]);
            chain.sort_by(|&i, &j| {
                foot(self.points[i], segment).total_cmp(&foot(self.points[j], segment))
            });
            self.connect(&chain);
        }
        changed
    }

    /// Adds a point at each crossing; the next bending pass joins both segments to it.
    fn split_crossings(&mut self) -> bool {
        let mut segments: Vec<[Point; 2]> = self.segments().collect();
        segments.sort_by(|a, b| x_range(*a)[0].total_cmp(&x_range(*b)[0]));
        let mut changed = false;
        for (index, &first) in segments.iter().enumerate() {
            let overlapping = |second: &&[Point; 2]| x_range(**second)[0] <= x_range(first)[1];
            for &second in segments[index + 1..].iter().take_while(overlapping) {
                if first.iter().any(|end| second.contains(end)) {
                    continue;
                }
                let Some(point) = crossing(first, second) else { continue };
                let joint = self.point_at(point);
                for segment in [first, second] {
                    let [a, b] = segment.map(|end| self.point_at(end));
                    if self.edges.remove(&[a, b]) {
                        self.connect(&[a, joint, b]);
                    }
                }
                changed = true;
            }
        }
        changed
    }
}

fn x_range([a, b]: [Point; 2]) -> [f64; 2] {
    [a[0].min(b[0]), a[0].max(b[0])]
}
