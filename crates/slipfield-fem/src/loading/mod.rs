//! The nodal forces on the soil's skeleton. The solvers work in effective stress, so pore pressure
//! is a load: the integral of u times the gradient of each shape function.
//!
//! Forces are in the mesh's numbering, per element size.

pub mod crack;
mod ground;
mod overburden;

use slipfield_slope::geometry::dot;
use slipfield_slope::{Point, PorePressure, Slope};

use crate::element::{GAUSS_POINTS, GaussPoint, NODES};
use crate::{Mesh, Soil};
use overburden::Overburden;

pub struct Loading {
    /// What no random value changes.
    fixed: Vec<Point>,
    /// Each node's share of its element's area, per element size.
    tributary_areas: Vec<[f64; NODES]>,
    /// The body force per unit weight, by face.
    pub accelerations: Vec<Point>,
    ru_points: Vec<RuPoint>,
}

/// How fast the load's work on a velocity rises with each element's values.
pub struct WorkRates {
    pub unit_weight: Vec<f64>,
    pub ru: Vec<f64>,
}

/// A Gauss point whose pore pressure follows the weight of the soil above it.
struct RuPoint {
    element: usize,
    position: Point,
    /// Each element on the vertical above it, with the length of the vertical in that element.
    overburden: Vec<(u32, f32)>,
    /// Per unit pressure.
    forces: [Point; NODES],
}

impl Loading {
    /// `points` are in element sizes from the first node.
    pub fn new(
        slope: &Slope,
        mesh: &Mesh,
        mean: &Soil,
        points: &[[GaussPoint; GAUSS_POINTS]],
    ) -> Self {
        let (mut fixed, mut ru_points) = (ground::pressures(slope, mesh), Vec::new());
        let overburden = (!mean.ru.is_empty()).then(|| Overburden::new(mesh));
        for (element, (nodes, points)) in mesh.elements.iter().zip(points).enumerate() {
            for point in points {
                let position = [0, 1]
                    .map(|axis| mesh.nodes[0][axis] + point.position[axis] * mesh.element_size);
                let forces =
                    point.gradients.map(|gradient| gradient.map(|slope| slope * point.weight));
                add(
                    &mut fixed,
                    nodes,
                    &forces,
                    crack::extra_pressure(slope, mesh, mean, element, position).unwrap_or(0.0),
                );
                match overburden.as_ref().filter(|_| mean.ru_of(element).is_some()) {
                    Some(overburden) => ru_points.push(RuPoint {
                        element,
                        position,
                        overburden: overburden.above(position),
                        forces,
                    }),
                    None => {
                        add(&mut fixed, nodes, &forces, slope.conditions.water_pressure(position))
                    }
                }
            }
        }
        let areas = |points: &[GaussPoint; GAUSS_POINTS]| {
            std::array::from_fn(|node| {
                points
                    .iter()
                    .map(|point| point.weight * point.values[node] * mesh.element_size)
                    .sum()
            })
        };
        let seismic = slope.conditions.seismic;
        let faces = if seismic.horizontal == 0.0 { vec![0.0] } else { slope.faces() };
        Self {
            fixed,
            tributary_areas: points.iter().map(areas).collect(),
            accelerations: faces
                .iter()
                .map(|face| [face * seismic.horizontal, -1.0 - seismic.vertical])
                .collect(),
            ru_points,
        }
    }

    pub fn forces(&self, elements: &[[u32; NODES]], soil: &Soil) -> Vec<Point> {
        let (mut forces, [sideways, up]) = (self.fixed.clone(), self.accelerations[soil.face]);
        for ((nodes, areas), &weight) in
            elements.iter().zip(&self.tributary_areas).zip(&soil.unit_weight)
        {
            add(&mut forces, nodes, &areas.map(|area| [area * sideways, area * up]), weight.into());
        }
        for point in &self.ru_points {
            let weight: f32 = point
                .overburden
                .iter()
                .map(|&(element, length)| soil.unit_weight[element as usize] * length)
                .sum();
            let law = PorePressure::Ratio(soil.ru[point.element].into());
            // The soil is known only to `f32`, and so is its pressure.
            let pressure = law.at(point.position, weight.into()) as f32;
            add(&mut forces, &elements[point.element], &point.forces, pressure.into());
        }
        forces
    }

    /// The transpose of the derivative of [`Self::forces`].
    pub fn work_rates(
        &self,
        elements: &[[u32; NODES]],
        soil: &Soil,
        velocity: &[Point],
    ) -> WorkRates {
        let work = |element: usize, forces: &[Point; NODES]| -> f64 {
            let nodes = elements[element].iter();
            nodes.zip(forces).map(|(&node, &force)| dot(velocity[node as usize], force)).sum()
        };
        let acceleration = self.accelerations[soil.face];
        let of_weight = |(element, areas): (usize, &[f64; NODES])| {
            work(element, &areas.map(|area| acceleration.map(|part| part * area)))
        };
        let mut rates = WorkRates {
            unit_weight: self.tributary_areas.iter().enumerate().map(of_weight).collect(),
            ru: vec![0.0; elements.len()],
        };
        for point in &self.ru_points {
            let per_pressure = work(point.element, &point.forces);
            for &(above, length) in &point.overburden {
                let (above, per_weight) = (above as usize, per_pressure * f64::from(length));
                rates.unit_weight[above] += per_weight * f64::from(soil.ru[point.element]);
                rates.ru[point.element] += per_weight * f64::from(soil.unit_weight[above]);
            }
        }
        rates
    }
}

fn add(forces: &mut [Point], nodes: &[u32], per_unit: &[Point], amount: f64) {
    for (&node, [x, y]) in nodes.iter().zip(per_unit) {
        let force = &mut forces[node as usize];
        *force = [force[0] + amount * x, force[1] + amount * y];
    }
}
