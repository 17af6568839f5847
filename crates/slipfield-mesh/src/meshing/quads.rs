//! From coarse cells to eight-node elements: cut, smooth, and add the mid-side nodes.

use std::collections::HashMap;

use slipfield_slope::Point;

use super::Section;
use super::coarse::Cells;
use super::network::SNAP;
use crate::{Boundary, Mesh};
use slipfield_slope::geometry::{between, mean, squareness};

const SMOOTHING_PASSES: usize = 4;

pub struct Quads {
    points: Vec<Point>,
    /// Corners anticlockwise, and the material.
    quads: Vec<([usize; 4], usize)>,
}

/// The middles of sides, each made once.
#[derive(Default)]
struct Middles(HashMap<[usize; 2], usize>);

impl Middles {
    fn of(&mut self, a: usize, b: usize, points: &mut Vec<Point>) -> usize {
        *self.0.entry([a.min(b), a.max(b)]).or_insert_with(|| {
            points.push(between(points[a], points[b], 0.5));
            points.len() - 1
        })
    }
}

/// Cuts each cell into one quadrilateral per corner.
pub fn refine(Cells { mut points, cells, boundary_sides }: Cells) -> Quads {
    let mut middles = Middles::default();
    let mut on_boundary = Vec::new();
    for [a, b] in boundary_sides {
        on_boundary.extend([a, b, middles.of(a, b, &mut points)]);
    }
    let mut quads = Vec::new();
    for (corners, material) in cells {
        let centre = points.len();
        let count = corners.len();
        points.push(mean(&corners.iter().map(|&corner| points[corner]).collect::<Vec<_>>()));
        for (k, &corner) in corners.iter().enumerate() {
            let ahead = middles.of(corner, corners[(k + 1) % count], &mut points);
            let behind = middles.of(corner, corners[(k + count - 1) % count], &mut points);
            quads.push(([corner, ahead, centre, behind], material));
        }
    }
    let mut quads = Quads { points, quads };
    quads.smooth(&on_boundary);
    quads
}

impl Quads {
    /// Moves each free point to the mean of its neighbours, where that betters its worst element.
    fn smooth(&mut self, on_boundary: &[usize]) {
        let mut around = vec![Vec::new(); self.points.len()];
        for (quad, _) in &self.quads {
            for k in 0..4 {
                around[quad[k]].push([0, 1, 2, 3].map(|turn| quad[(k + turn) % 4]));
            }
        }
        for &point in on_boundary {
            around[point].clear();
        }
        for _ in 0..SMOOTHING_PASSES {
            for (point, quads) in around.iter().enumerate().filter(|(_, quads)| !quads.is_empty()) {
                let worst = |points: &[Point]| {
                    quads.iter().map(|quad| squareness(quad.map(|k| points[k]))).fold(1.0, f64::min)
                };
                let before = worst(&self.points);
                let position = self.points[point];
                let neighbours: Vec<Point> =
                    quads.iter().map(|quad| self.points[quad[1]]).collect();
                self.points[point] = mean(&neighbours);
                if worst(&self.points) < before + 1e-3 {
                    self.points[point] = position;
                }
            }
        }
    }

    pub fn into_mesh(mut self, section: &Section) -> Mesh {
        let place = |quad: &[usize; 4]| {
            mean(&quad.map(|k| self.points[k])).map(|c| (c * 64.0 + 0.37) as i64)
        };
        self.quads.sort_by_cached_key(|(quad, _)| place(quad));
        let mut mesh = Mesh {
            nodes: Vec::new(),
            elements: Vec::new(),
            materials: self.quads.iter().map(|&(_, material)| material).collect(),
            boundaries: Vec::new(),
            element_size: section.element_size(),
            grading: section.grading.clone(),
        };
        let mut middles = Middles::default();
        let mut numbers = HashMap::new();
        for (mut corners, _) in self.quads {
            if section.is_mirrored() {
                corners.reverse();
            }
            let sides = [0, 1, 2, 3]
                .map(|k| middles.of(corners[k], corners[(k + 1) % 4], &mut self.points));
            mesh.elements.push(std::array::from_fn(|k| {
                let point = if k < 4 { corners[k] } else { sides[k - 4] };
                *numbers.entry(point).or_insert_with(|| {
                    mesh.nodes.push(section.to_world(self.points[point]));
                    mesh.boundaries.push(base_or_side(self.points[point], section));
                    mesh.nodes.len() as u32 - 1
                })
            }));
        }
        mesh.with_ground_named()
    }
}

/// A side runs up to the ground's end point; a vertical face above that is ground.
fn base_or_side([x, y]: Point, section: &Section) -> Option<Boundary> {
    let size = section.size_at([x, y]);
    let near = SNAP / 10.0 * size;
    // A sloping base is bent through any point that is near it.
    if y < near || section.is_near_base([x, y], 1.6 * SNAP * size) {
        return Some(Boundary::Base);
    }
    let is_under = |end: &Point| (x - end[0]).abs() < near && y < end[1] + near;
    let is_first = section.ground.ends().iter().position(is_under)? == 0;
    Some(if is_first == section.is_mirrored() { Boundary::Right } else { Boundary::Left })
}
