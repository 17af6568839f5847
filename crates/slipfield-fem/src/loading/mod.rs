//! The nodal forces on the soil's skeleton. The solvers work in effective stress, so pore pressure
//! is a load: the integral of u times the gradient of each shape function.
//!
//! Forces are in the mesh's numbering, per element size.

pub mod crack;
mod ground;
mod overburden;
mod pressures;
pub mod vertical_stress;

use std::borrow::Cow;

use slipfield_slope::geometry::dot;
use slipfield_slope::{External, Point, PorePressure, Seismic, Slope, Water};

use crate::Soil;
use crate::element::{GAUSS_POINTS, GaussPoint, NODES};
use ground::Ground;
use overburden::Overburden;
use pressures::{PoreElement, PorePoint};
use slipfield_mesh::{Mesh, Quadrilateral};

pub struct Loading {
    elements: Vec<PoreElement>,
    /// Each element's nodes, with the share of its area that each has, per element size.
    tributary_areas: Vec<(Quadrilateral, [f64; NODES])>,
    ground: Ground,
    /// The slope's own water.
    water: Option<Water>,
    /// The forces of the slope's own water.
    of_water: Vec<Point>,
    /// The extra pressure, in the slope's own water, of each element that can hold no tension.
    pub cracks: Vec<Option<f32>>,
    /// The slope's own loads and supports.
    external: External,
    /// For each direction in which an earthquake acts, its sign along x.
    pub seismic_signs: Vec<f64>,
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
    /// Each element on the vertical above the point, with the length of the vertical in that element.
    overburden: Vec<(u32, f32)>,
    /// The forces on the element's nodes, per unit pressure.
    forces: [Point; NODES],
}

impl RuPoint {
    fn pressure(&self, soil: &Soil) -> f64 {
        let weight: f32 = self
            .overburden
            .iter()
            .map(|&(element, length)| soil.unit_weight[element as usize] * length)
            .sum();
        let law = PorePressure::Ratio(soil.ru[self.element].into());
        // The soil is known only to `f32`, and so is its pressure.
        f64::from(law.at(self.position, weight.into()) as f32)
    }
}

impl Loading {
    /// The `points` are as [`Mesh::gauss_points`] gives them.
    pub fn new(
        slope: &Slope,
        mesh: &Mesh,
        mean: &Soil,
        points: &[[GaussPoint; GAUSS_POINTS]],
    ) -> Self {
        let element = |(k, points)| PoreElement::new(slope, mesh, mean, k, points);
        let elements: Vec<PoreElement> = points.iter().enumerate().map(element).collect();
        let mut ru_points = Vec::new();
        if !mean.ru.is_empty() {
            let overburden = Overburden::new(mesh);
            for (element, own) in elements.iter().enumerate().filter(|(_, own)| own.has_ru) {
                ru_points.extend(own.points.map(|PorePoint { position, forces }| RuPoint {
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
        let external = slope.conditions.external.clone();
        let water = slope.conditions.water.as_ref();
        let ground = Ground::new(mesh);
        Self {
            of_water: forces_of_water(water, &ground, &elements, mesh.nodes.len()),
            cracks: elements.iter().map(|element| element.in_crack(water)).collect(),
            tributary_areas: mesh.elements.iter().copied().zip(points.iter().map(areas)).collect(),
            water: water.cloned(),
            elements,
            ground,
            seismic_signs: if external.seismic.horizontal == 0.0 {
                vec![0.0]
            } else {
                slope.sliding_directions()
            },
            external,
            ru_points,
        }
    }

    /// A soil's own loads and supports, or else the slope's.
    pub fn external<'a>(&'a self, soil: &'a Soil) -> &'a External {
        soil.external.as_deref().unwrap_or(&self.external)
    }

    /// The body force per unit weight.
    fn acceleration(&self, soil: &Soil) -> Point {
        let Seismic { horizontal, vertical } = self.external(soil).seismic;
        [self.seismic_signs[soil.seismic_direction] * horizontal, -1.0 - vertical]
    }

    /// The extra pressure in each element that can hold no tension, in this water or else the slope's own.
    pub fn cracks_in(&self, water: Option<&Water>) -> Cow<'_, [Option<f32>]> {
        let has_cracks = || self.cracks.iter().any(Option::is_some);
        if water.is_some() && has_cracks() {
            self.elements.iter().map(|element| element.in_crack(water)).collect()
        } else {
            Cow::Borrowed(&self.cracks)
        }
    }

    /// Turns the derivatives of anything by the nodal forces into those by the head at each Gauss point.
    pub fn by_head(
        &self,
        water: &Water,
        by_force: &[[f32; 2]],
    ) -> impl Iterator<Item = (Point, f64)> {
        self.elements.iter().flat_map(move |element| element.by_head(water, by_force))
    }

    pub fn forces(&self, soil: &Soil) -> Vec<Point> {
        let mut forces = match soil.water.as_deref() {
            None => self.of_water.clone(),
            own => forces_of_water(own, &self.ground, &self.elements, self.of_water.len()),
        };
        self.ground.add_surcharges(self.external(soil), &mut forces);
        let [sideways, up] = self.acceleration(soil);
        for ((nodes, areas), &weight) in self.tributary_areas.iter().zip(&soil.unit_weight) {
            add(&mut forces, nodes, &areas.map(|area| [area * sideways, area * up]), weight.into());
        }
        for point in &self.ru_points {
            add(
                &mut forces,
                &self.tributary_areas[point.element].0,
                &point.forces,
                point.pressure(soil),
            );
        }
        forces
    }

    /// The pore pressure at each element's Gauss points, without any water in a crack.
    pub fn pore_pressures(&self, soil: &Soil) -> Vec<[f64; GAUSS_POINTS]> {
        let water = soil.water.as_deref().or(self.water.as_ref());
        let mut pressures: Vec<_> =
            self.elements.iter().map(|element| element.in_pores(water)).collect();
        for (place, point) in self.ru_points.iter().enumerate() {
            pressures[point.element][place % GAUSS_POINTS] = point.pressure(soil);
        }
        pressures
    }

    /// The transpose of the derivative of [`Self::forces`]. `by_pressure` is any further work that
    /// a unit of pore pressure does at each Gauss point.
    pub fn work_rates(
        &self,
        soil: &Soil,
        velocity: &[Point],
        by_pressure: &[[f64; GAUSS_POINTS]],
    ) -> WorkRates {
        let work = |element: usize, forces: &[Point; NODES]| -> f64 {
            let nodes = self.tributary_areas[element].0.iter();
            nodes.zip(forces).map(|(&node, &force)| dot(velocity[node as usize], force)).sum()
        };
        let acceleration = self.acceleration(soil);
        let of_weight = |(element, (_, areas)): (usize, &(_, [f64; NODES]))| {
            work(element, &areas.map(|area| acceleration.map(|part| part * area)))
        };
        let mut rates = WorkRates {
            unit_weight: self.tributary_areas.iter().enumerate().map(of_weight).collect(),
            ru: vec![0.0; self.elements.len()],
        };
        for (place, point) in self.ru_points.iter().enumerate() {
            let further =
                by_pressure.get(point.element).map_or(0.0, |rates| rates[place % GAUSS_POINTS]);
            let per_pressure = work(point.element, &point.forces) + further;
            for &(above, length) in &point.overburden {
                let above = above as usize;
                let per_weight = per_pressure * f64::from(length);
                rates.unit_weight[above] += per_weight * f64::from(soil.ru[point.element]);
                rates.ru[point.element] += per_weight * f64::from(soil.unit_weight[above]);
            }
        }
        rates
    }
}

/// The forces of ponds and of water in pores and cracks, but for the pore pressure of soil that has an ru.
fn forces_of_water(
    water: Option<&Water>,
    ground: &Ground,
    elements: &[PoreElement],
    node_count: usize,
) -> Vec<Point> {
    let mut forces = vec![[0.0; 2]; node_count];
    if let Some(water) = water {
        ground.add_ponds(water, &mut forces);
    }
    elements.iter().for_each(|element| element.add_forces(water, &mut forces));
    forces
}

fn add(forces: &mut [Point], nodes: &[u32], per_unit: &[Point], amount: f64) {
    for (&node, [x, y]) in nodes.iter().zip(per_unit) {
        let force = &mut forces[node as usize];
        *force = [force[0] + amount * x, force[1] + amount * y];
    }
}
