//! The coarse cells: a constrained Delaunay triangulation, paired into quadrilaterals.

use slipfield_slope::Point;
use spade::handles::{FixedFaceHandle, InnerTag};
use spade::{ConstrainedDelaunayTriangulation, Point2, Triangulation};

use super::{MeshError, Network, Section};
use slipfield_slope::geometry::{area, mean, squareness};

type Delaunay = ConstrainedDelaunayTriangulation<Point2<f64>>;

/// A pair of triangles becomes one cell if every corner is between about 30 and 150 degrees.
const LEAST_SQUARENESS: f64 = 0.487;

pub struct Cells {
    pub points: Vec<Point>,
    /// Three or four corners anticlockwise, and the material.
    pub cells: Vec<(Vec<usize>, usize)>,
    /// The sides that lie on a boundary, smaller index first.
    pub boundary_sides: Vec<[usize; 2]>,
}

pub fn cover(
    section: &Section,
    boundaries: &Network,
    inner: Vec<Point>,
) -> Result<Cells, MeshError> {
    let points: Vec<Point> = boundaries.points.iter().copied().chain(inner).collect();
    // A lattice is full of ties, which rounding noise must not be left to break.
    let rounded: Vec<Point> =
        points.iter().map(|point| point.map(|c| (c * 65536.0).round() / 65536.0)).collect();
    let boundary_sides: Vec<[usize; 2]> = boundaries.edges.iter().copied().collect();
    let mut tangled = false;
    let vertices = rounded.iter().map(|&point| point.into()).collect();
    let delaunay =
        Delaunay::try_bulk_load_cdt(vertices, boundary_sides.clone(), |_| tangled = true)
            .map_err(|_| MeshError::Tangled)?;
    if tangled || delaunay.num_vertices() != points.len() {
        return Err(MeshError::Tangled);
    }
    let materials = materials_by_face(&delaunay, section);
    let cells = pair_triangles(&delaunay, &rounded, materials);
    Ok(Cells { points, cells, boundary_sides })
}

/// Each region between boundaries takes the material found over most of its area.
fn materials_by_face(delaunay: &Delaunay, section: &Section) -> Vec<Option<usize>> {
    let mut materials = vec![None; delaunay.num_all_faces()];
    let mut seen = vec![false; delaunay.num_all_faces()];
    for start in delaunay.fixed_inner_faces() {
        if std::mem::replace(&mut seen[start.index()], true) {
            continue;
        }
        let (region, enclosed) = flood(delaunay, start, &mut seen);
        let mut votes: Vec<(Option<usize>, f64)> = Vec::new();
        for &face in &region {
            let corners: [Point; 3] = delaunay.face(face).positions().map(Into::into);
            let centre = mean(&corners);
            let under_ground = centre[1] < section.ground.elevation(centre[0]);
            let material = section
                .material_at(centre)
                .filter(|_| under_ground && section.is_over_base(centre));
            match votes.iter_mut().find(|vote| vote.0 == material) {
                Some(vote) => vote.1 += area(&corners),
                None => votes.push((material, area(&corners))),
            }
        }
        let winner = votes.into_iter().max_by(|a, b| a.1.total_cmp(&b.1)).and_then(|vote| vote.0);
        for face in region {
            materials[face.index()] = winner.filter(|_| enclosed);
        }
    }
    materials
}

/// The triangles reached without crossing a boundary, and whether boundaries enclose them.
fn flood(
    delaunay: &Delaunay,
    start: FixedFaceHandle<InnerTag>,
    seen: &mut [bool],
) -> (Vec<FixedFaceHandle<InnerTag>>, bool) {
    let mut region = vec![start];
    let mut enclosed = true;
    let mut next = 0;
    while let Some(&face) = region.get(next) {
        next += 1;
        for side in delaunay.face(face).adjacent_edges() {
            if side.is_constraint_edge() {
                continue;
            }
            match side.rev().face().as_inner() {
                None => enclosed = false,
                Some(other) if !std::mem::replace(&mut seen[other.fix().index()], true) => {
                    region.push(other.fix());
                }
                Some(_) => {}
            }
        }
    }
    (region, enclosed)
}

/// Pairs the best first, which restores every whole rectangle of the lattice.
fn pair_triangles(
    delaunay: &Delaunay,
    points: &[Point],
    mut unused: Vec<Option<usize>>,
) -> Vec<(Vec<usize>, usize)> {
    let mut pairs = Vec::new();
    for edge in delaunay.undirected_edges().filter(|edge| !edge.is_constraint_edge()) {
        let edge = edge.as_directed();
        let (Some(left), Some(right)) = (edge.opposite_vertex(), edge.rev().opposite_vertex())
        else {
            continue;
        };
        let quad = [edge.from(), right, edge.to(), left].map(|vertex| vertex.fix().index());
        let score = squareness(quad.map(|corner| points[corner]));
        if score > LEAST_SQUARENESS {
            pairs.push((
                score,
                quad,
                [edge.face(), edge.rev().face()].map(|face| face.fix().index()),
            ));
        }
    }
    pairs.sort_by(|a, b| b.0.total_cmp(&a.0));
    let mut cells = Vec::new();
    for (_, quad, [first, second]) in pairs {
        if let (Some(material), Some(_)) = (unused[first], unused[second]) {
            unused[first] = None;
            unused[second] = None;
            cells.push((quad.to_vec(), material));
        }
    }
    for face in delaunay.inner_faces() {
        if let Some(material) = unused[face.fix().index()] {
            cells.push((face.vertices().map(|vertex| vertex.fix().index()).to_vec(), material));
        }
    }
    cells
}
