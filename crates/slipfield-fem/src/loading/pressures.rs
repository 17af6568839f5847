//! The forces of loads and water, which do not depend on what the soil weighs.

use slipfield_slope::geometry::dot;
use slipfield_slope::{External, Point, Slope, Water};

use super::{add, crack, ground};
use crate::Soil;
use crate::element::{GAUSS_POINTS, GaussPoint, NODES};
use slipfield_mesh::Mesh;

/// All that finds them for any water.
pub struct Pressures {
    slope: Slope,
    mesh: Mesh,
    mean: Soil,
    ground: Vec<[u32; 3]>,
    /// By element.
    may_crack: Vec<bool>,
    pub points: Vec<[PorePoint; GAUSS_POINTS]>,
}

/// A Gauss point.
#[derive(Clone, Copy)]
pub struct PorePoint {
    pub position: Point,
    /// On its element's nodes, per unit pressure.
    pub forces: [Point; NODES],
}

impl Pressures {
    /// `points` are in element sizes from the first node.
    pub fn new(
        slope: &Slope,
        mesh: &Mesh,
        mean: &Soil,
        points: &[[GaussPoint; GAUSS_POINTS]],
    ) -> Self {
        let pore_point = |point: &GaussPoint| PorePoint {
            position: [0, 1]
                .map(|axis| mesh.nodes[0][axis] + point.position[axis] * mesh.element_size),
            forces: point.gradients.map(|gradient| gradient.map(|slope| slope * point.weight)),
        };
        let may_crack =
            |k: usize| crack::extra_pressure(slope, None, mesh, mean, k, mesh.centre(k)).is_some();
        Self {
            slope: slope.clone(),
            mesh: mesh.clone(),
            mean: mean.clone(),
            ground: ground::sides(mesh),
            may_crack: (0..mesh.elements.len()).map(may_crack).collect(),
            points: points.iter().map(|points| points.each_ref().map(pore_point)).collect(),
        }
    }

    /// To those of the water.
    pub fn add_loads(&self, external: &External, forces: &mut [Point]) {
        ground::add_loads(external, &self.mesh, &self.ground, forces);
    }

    /// Of the water, but for the pore pressure of soil that has an ru.
    pub fn forces(&self, water: Option<&Water>) -> Vec<Point> {
        let Self { slope, mesh, mean, .. } = self;
        let mut all = ground::ponds(water, mesh, &self.ground);
        for (element, (nodes, points)) in mesh.elements.iter().zip(&self.points).enumerate() {
            let in_pores = water.filter(|_| mean.ru_of(element).is_none());
            let positions = points.each_ref().map(|point| point.position);
            let mut pressures = in_pores.map_or([0.0; GAUSS_POINTS], |water| {
                water.pressures(mesh.materials[element], positions)
            });
            if self.may_crack[element] {
                for (pressure, position) in pressures.iter_mut().zip(positions) {
                    *pressure += crack::extra_pressure(slope, water, mesh, mean, element, position)
                        .unwrap_or(0.0);
                }
            }
            if pressures != [0.0; GAUSS_POINTS] {
                let mut own = [[0.0; 2]; NODES];
                for (PorePoint { forces, .. }, pressure) in points.iter().zip(pressures) {
                    let parts = own.as_flattened_mut().iter_mut().zip(forces.as_flattened());
                    parts.for_each(|(sum, force)| *sum += pressure * force);
                }
                add(&mut all, nodes, &own, 1.0);
            }
        }
        all
    }

    /// At each element's Gauss points, in this water or else the slope's own.
    pub fn in_pores(&self, water: Option<&Water>) -> Vec<[f64; GAUSS_POINTS]> {
        let water = water.or(self.slope.conditions.water.as_ref());
        let in_element = |(points, &material): (&[PorePoint; GAUSS_POINTS], &usize)| {
            points.map(|point| water.map_or(0.0, |water| water.pressure(material, point.position)))
        };
        self.points.iter().zip(&self.mesh.materials).map(in_element).collect()
    }

    /// From the derivatives of anything by the nodal forces, those by the head at each Gauss point.
    /// Where a crack's water presses harder than that in the pores, the head does nothing to them.
    pub fn by_head(&self, water: &Water, by_force: &[[f32; 2]]) -> Vec<(Point, f64)> {
        let Self { slope, mesh, mean, .. } = self;
        let mut rates = Vec::new();
        for (element, (nodes, points)) in mesh.elements.iter().zip(&self.points).enumerate() {
            let material = mesh.materials[element];
            let is_felt = |point: &&PorePoint| {
                let in_crack = || {
                    crack::extra_pressure(slope, Some(water), mesh, mean, element, point.position)
                };
                mean.ru_of(element).is_none()
                    && water.follows_heads(material)
                    && water.pressure_head(material, point.position) > 0.0
                    && in_crack().is_none_or(|extra| extra == 0.0)
            };
            for PorePoint { position, forces } in points.iter().filter(is_felt) {
                let work = nodes
                    .iter()
                    .zip(forces)
                    .map(|(&node, &force)| dot(by_force[node as usize].map(f64::from), force));
                rates.push((*position, water.unit_weight * work.sum::<f64>()));
            }
        }
        rates
    }

    /// For each element that can hold no tension, the crack's extra pressure there.
    pub fn in_cracks(&self, water: Option<&Water>) -> Vec<Option<f32>> {
        let Self { slope, mesh, mean, .. } = self;
        let extra = |k: usize| crack::extra_pressure(slope, water, mesh, mean, k, mesh.centre(k));
        (0..mesh.elements.len()).map(|k| Some(extra(k)? as f32)).collect()
    }
}
