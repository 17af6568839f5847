//! The means by which each kind of support adds its links and its nodes.

use slipfield_mesh::{Mesh, Station, interpolation};
use slipfield_slope::geometry::{between, distance};
use slipfield_slope::{Point, Slope};

use super::{Link, Role, Supports, Terms};

/// A node with less weight than this at a point has no part in it.
const LEAST_WEIGHT: f64 = 1e-5;

pub struct Builder<'a> {
    pub slope: &'a Slope,
    pub mesh: &'a Mesh,
    pub supports: Supports,
    /// The points at which a link's limits depend on the vertical stress.
    pub stress_points: Vec<Station>,
}

impl Builder<'_> {
    /// The soil's mean velocity over some stations, in one direction.
    pub fn soil(&self, stations: &[Station], direction: Point) -> Terms {
        let at = |&Station { point, element }: &Station| -> Terms {
            let weights = interpolation::values_at(self.mesh.corners(element), point);
            let nodes = self.mesh.elements[element].into_iter().zip(weights);
            let term =
                |(node, weight): (u32, f64)| (node, direction.map(|part| (part * weight) as f32));
            nodes.filter(|(_, weight)| weight.abs() > LEAST_WEIGHT).map(term).collect()
        };
        let each: Vec<Terms> = stations.iter().map(at).collect();
        combined(&each.iter().map(|terms| (1.0 / each.len() as f64, terms)).collect::<Vec<_>>())
    }

    /// Adds a node with one dof, which is to be ordered with the soil's nodes that it lies `among`.
    pub fn own_node(&mut self, among: &[(u32, [f32; 2])]) -> Terms {
        self.supports.own_nodes.push(among.iter().map(|term| term.0).collect());
        vec![((self.mesh.nodes.len() + self.supports.own_nodes.len() - 1) as u32, [1.0, 0.0])]
    }

    /// Adds a link that works on a weighted sum of velocities.
    pub fn link(&mut self, role: Role, parts: &[(f64, &Terms)], place: Point) {
        self.supports.links.push(Link {
            terms: combined(parts),
            role,
            is_passive: role.is_passive(&self.slope.conditions.external),
            size: (self.mesh.size_within([place; 2]) / self.mesh.element_size) as f32,
            place,
            stress_point: None,
        });
    }

    /// Makes the latest link's limits depend on the vertical stress at a station.
    pub fn depend_on_stress_at(&mut self, station: Station) {
        if let Some(link) = self.supports.links.last_mut() {
            link.stress_point = Some(self.stress_points.len());
            self.stress_points.push(station);
        }
    }
}

/// The length that a station stands for, and the middle of that.
pub fn tributary(stations: &[Station], k: usize) -> (f64, Station) {
    let beside = [k.saturating_sub(1), (k + 1).min(stations.len() - 1)];
    let [from, to] = beside.map(|other| between(stations[k].point, stations[other].point, 0.5));
    (distance(from, to), Station { point: between(from, to, 0.5), ..stations[k] })
}

/// A weighted sum, with each node once.
pub fn combined(parts: &[(f64, &Terms)]) -> Terms {
    let mut sum = Terms::new();
    for &(factor, terms) in parts {
        for &(node, weights) in terms {
            let place = sum.iter().position(|term| term.0 == node).unwrap_or_else(|| {
                sum.push((node, [0.0; 2]));
                sum.len() - 1
            });
            (0..2).for_each(|axis| sum[place].1[axis] += factor as f32 * weights[axis]);
        }
    }
    sum
}
