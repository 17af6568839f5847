//! The pressures of water in pores and in cracks, which do not depend on what the soil weighs.

use slipfield_mesh::{Mesh, Quadrilateral};
use slipfield_slope::geometry::dot;
use slipfield_slope::{Point, Slope, Water};

use super::add;
use super::crack::CrackedElement;
use crate::Soil;
use crate::element::{GAUSS_POINTS, GaussPoint, NODES};

/// What is needed of one element to find the forces of any water on it.
pub struct PoreElement {
    /// The nodes, in the mesh's numbering.
    pub nodes: Quadrilateral,
    pub points: [PorePoint; GAUSS_POINTS],
    material: usize,
    /// Whether ru gives the pore pressure, in place of the water.
    pub has_ru: bool,
    crack: Option<Box<CrackedElement>>,
}

/// A Gauss point, with the forces that a unit pressure there puts on its element's nodes.
#[derive(Clone, Copy)]
pub struct PorePoint {
    pub position: Point,
    pub forces: [Point; NODES],
}

impl PoreElement {
    /// The `points` are as [`Mesh::gauss_points`] gives them.
    pub fn new(
        slope: &Slope,
        mesh: &Mesh,
        mean: &Soil,
        element: usize,
        points: &[GaussPoint; GAUSS_POINTS],
    ) -> Self {
        let points = points.each_ref().map(|point| PorePoint {
            position: [0, 1]
                .map(|axis| mesh.nodes[0][axis] + point.position[axis] * mesh.element_size),
            forces: point.gradients.map(|gradient| gradient.map(|slope| slope * point.weight)),
        });
        let positions = points.each_ref().map(|point| point.position);
        Self {
            nodes: mesh.elements[element],
            points,
            material: mesh.materials[element],
            has_ru: mean.ru_of(element).is_some(),
            crack: CrackedElement::new(slope, mesh, mean, element, positions).map(Box::new),
        }
    }

    /// Adds the forces of the water in the pores and in any crack, but for those that ru gives.
    pub fn add_forces(&self, water: Option<&Water>, all: &mut [Point]) {
        let positions = self.points.each_ref().map(|point| point.position);
        let in_pores = water.filter(|_| !self.has_ru);
        let mut pressures =
            in_pores.map_or([0.0; GAUSS_POINTS], |water| water.pressures(self.material, positions));
        if let Some(crack) = &self.crack {
            for (point, pressure) in pressures.iter_mut().enumerate() {
                *pressure += crack.extra_at_point(water, point);
            }
        }
        if pressures != [0.0; GAUSS_POINTS] {
            let mut own = [[0.0; 2]; NODES];
            for (PorePoint { forces, .. }, pressure) in self.points.iter().zip(pressures) {
                let parts = own.as_flattened_mut().iter_mut().zip(forces.as_flattened());
                parts.for_each(|(sum, force)| *sum += pressure * force);
            }
            add(all, &self.nodes, &own, 1.0);
        }
    }

    /// The water's pore pressure at each Gauss point.
    pub fn in_pores(&self, water: Option<&Water>) -> [f64; GAUSS_POINTS] {
        let at = |point: &PorePoint| {
            water.map_or(0.0, |water| water.pressure(self.material, point.position))
        };
        self.points.each_ref().map(at)
    }

    /// The crack's extra pressure at the centre; none if the element can hold tension.
    pub fn in_crack(&self, water: Option<&Water>) -> Option<f32> {
        Some(self.crack.as_ref()?.extra_at_centre(water) as f32)
    }

    /// Turns the derivatives of anything by the nodal forces into those by the head at each Gauss point.
    /// Where a crack's water presses harder than that in the pores, the head does nothing to the forces.
    pub fn by_head(
        &self,
        water: &Water,
        by_force: &[[f32; 2]],
    ) -> impl Iterator<Item = (Point, f64)> {
        let is_felt = move |&(point, PorePoint { position, .. }): &(usize, &PorePoint)| {
            !self.has_ru
                && water.follows_heads(self.material)
                && water.pressure_head(self.material, *position) > 0.0
                && self
                    .crack
                    .as_ref()
                    .is_none_or(|crack| crack.extra_at_point(Some(water), point) == 0.0)
        };
        self.points.iter().enumerate().filter(is_felt).map(
            move |(_, PorePoint { position, forces })| {
                let work = (self.nodes.iter().zip(forces))
                    .map(|(&node, &force)| dot(by_force[node as usize].map(f64::from), force));
                (*position, water.unit_weight * work.sum::<f64>())
            },
        )
    }
}
