//! Total head over the section, from a flow or from a table of pressures.

use std::sync::Arc;

use serde::Serialize;
use spade::{DelaunayTriangulation, HasPosition, Point2, Triangulation as _};

use crate::geometry::between;
use crate::{Point, Triangulation};

/// Total head, interpolated linearly over triangles. Outside them the head is that at the nearest
/// point of their boundary, so the water there is hydrostatic.
#[derive(Debug, Clone, PartialEq, Serialize)]
pub struct HeadField {
    /// The triangles over which the head is known.
    pub triangulation: Arc<Triangulation>,
    /// The total head at each node.
    pub heads: Arc<[f64]>,
}

struct Reading(Point, f64);

impl HasPosition for Reading {
    type Scalar = f64;

    fn position(&self) -> Point2<f64> {
        self.0.into()
    }
}

impl HeadField {
    /// Interpolates heads at scattered points over their Delaunay triangulation. `None` if the
    /// points enclose no area.
    pub fn of_scattered(readings: impl Iterator<Item = (Point, f64)>) -> Option<Self> {
        let reading = |(point, head): (Point, f64)| {
            Reading(spade::mitigate_underflow(point.into()).into(), head)
        };
        let joined =
            DelaunayTriangulation::<Reading>::bulk_load(readings.map(reading).collect()).ok()?;
        let triangles: Vec<_> = joined
            .inner_faces()
            .map(|face| face.vertices().map(|vertex| vertex.index() as u32))
            .collect();
        let (nodes, heads): (_, Vec<f64>) =
            joined.vertices().map(|vertex| (vertex.data().0, vertex.data().1)).unzip();
        (!triangles.is_empty()).then(|| Self {
            triangulation: Triangulation::new(nodes, triangles).into(),
            heads: heads.into(),
        })
    }

    /// The total head at a point.
    #[inline]
    pub fn at(&self, point: Point) -> f64 {
        let found = self.triangulation.locate(point);
        let [a, b, c] =
            self.triangulation.triangles[found.triangle].map(|node| self.heads[node as usize]);
        a + found.shares[1] * (b - a) + found.shares[2] * (c - a)
    }

    /// The segments of the line on which `excess`, a function of a point and its head, is zero.
    pub fn contour(&self, excess: impl Fn(Point, f64) -> f64) -> Vec<[Point; 2]> {
        let Triangulation { nodes, triangles, .. } = &*self.triangulation;
        let values: Vec<f64> =
            nodes.iter().zip(&*self.heads).map(|(&node, &head)| excess(node, head)).collect();
        let piece = |triangle: &[u32; 3]| {
            let sides = (0..3).map(|k| [triangle[k] as usize, triangle[(k + 1) % 3] as usize]);
            let mut crossings = sides
                .filter(|&[a, b]| (values[a] >= 0.0) != (values[b] >= 0.0))
                .map(|[a, b]| between(nodes[a], nodes[b], values[a] / (values[a] - values[b])));
            Some([crossings.next()?, crossings.next()?])
        };
        triangles.iter().filter_map(piece).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_plane_is_kept_inside_and_held_at_the_rim_outside() {
        let plane = |[x, y]: Point| 3.0 + 0.2 * x - 0.5 * y;
        let scattered =
            (0..200).map(|k| [f64::from(k * 37 % 101) / 10.0, f64::from(k * 53 % 97) / 19.2]);
        let points = scattered.chain([[0.0, 0.0], [10.0, 0.0], [10.0, 5.0], [0.0, 5.0]]);
        let field = HeadField::of_scattered(points.map(|point| (point, plane(point)))).unwrap();
        for (probe, like) in
            [([4.3, 1.7], [4.3, 1.7]), ([9.99, 4.99], [9.99, 4.99]), ([6.0, -40.0], [6.0, 0.0])]
        {
            assert!((field.at(probe) - plane(like)).abs() < 1e-12);
        }
    }
}
