//! The nodal forces on the soil's skeleton. The solvers work in effective stress, so pore pressure
//! is a load: the integral of u times the gradient of each shape function.
//!
//! Forces are in the mesh's numbering, per element size.

pub mod crack;
mod ground;
mod overburden;
mod pressures;

use std::borrow::Cow;

use slipfield_slope::geometry::dot;
use slipfield_slope::{Point, PorePressure, Slope, Water};

use crate::element::{GAUSS_POINTS, GaussPoint, NODES};
use crate::{Mesh, Soil};
use overburden::Overburden;
use pressures::{PorePoint, Pressures};

pub struct Loading {
    /// Those of the loads and of the slope's own water.
    fixed: Vec<Point>,
    /// With that water, the extra pressure in each element that can hold no tension.
    pub cracks: Vec<Option<f32>>,
    /// For a soil with other water; none if the slope is dry.
    pub pressures: Option<Pressures>,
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
        let (pressures, water) =
            (Pressures::new(slope, mesh, mean, points), slope.conditions.water.as_ref());
        let mut ru_points = Vec::new();
        if !mean.ru.is_empty() {
            let overburden = Overburden::new(mesh);
            for (element, points) in
                pressures.points.iter().enumerate().filter(|(k, _)| mean.ru_of(*k).is_some())
            {
                ru_points.extend(points.map(|PorePoint { position, forces }| RuPoint {
                    element,
                    position,
                    overburden: overburden.above(position),
                    forces,
                }));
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
            fixed: pressures.forces(water),
            cracks: pressures.in_cracks(water),
            pressures: water.map(|_| pressures),
            tributary_areas: points.iter().map(areas).collect(),
            accelerations: faces
                .iter()
                .map(|face| [face * seismic.horizontal, -1.0 - seismic.vertical])
                .collect(),
            ru_points,
        }
    }

    /// With those of the loads. None stands for the slope's own water.
    pub fn of_water(&self, water: Option<&Water>) -> Vec<Point> {
        let own = self.pressures.as_ref().filter(|_| water.is_some());
        own.map_or_else(|| self.fixed.clone(), |pressures| pressures.forces(water))
    }

    /// As [`Self::cracks`], with any water.
    pub fn cracks_in(&self, water: Option<&Water>) -> Cow<'_, [Option<f32>]> {
        let has_cracks = || self.cracks.iter().any(Option::is_some);
        let own = self.pressures.as_ref().filter(|_| water.is_some() && has_cracks());
        own.map_or(Cow::Borrowed(&self.cracks), |pressures| pressures.in_cracks(water).into())
    }

    pub fn forces(&self, elements: &[[u32; NODES]], soil: &Soil) -> Vec<Point> {
        let mut forces = self.of_water(soil.water.as_deref());
        let [sideways, up] = self.accelerations[soil.face];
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
