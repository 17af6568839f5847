//! Supports by statics alone. The unknowns are the forces that each puts on the soil, and its tension,
//! shear and moment are their sums. The solver instead gives each support nodes of its own.
//!
//! The overburden is taken as that of soil of one weight.

use slipfield_fem::Soil;
use slipfield_mesh::{Mesh, Station};
use slipfield_slope::geometry::{between, distance};
use slipfield_slope::{Bond, External, Pile, Point, Reinforcement, Slope};

use crate::program::{Program, Sum};
use crate::shape;

pub struct Supports<'a> {
    pub slope: &'a Slope,
    pub mesh: &'a Mesh,
    pub soil: &'a Soil,
    /// The equation of each degree of freedom that is not fixed.
    pub rows: &'a [[Option<usize>; 2]],
    pub factor: f64,
    /// The program's unit of force, per unit width.
    pub unit: f64,
}

impl Supports<'_> {
    pub fn add_to(&self, program: &mut Program) {
        let external = self.soil.external.as_deref().unwrap_or(&self.slope.conditions.external);
        // Every field is named, so that a new kind of support cannot be passed over.
        let External { reinforcement, piles, surcharges: _, seismic: _ } = external;
        reinforcement.iter().for_each(|bar| self.add_bar(bar, program));
        piles.iter().for_each(|pile| self.add_pile(pile, program));
    }

    fn add_bar(&self, bar: &Reinforcement, program: &mut Program) {
        let scale = self.scale(bar.spacing, bar.is_passive);
        let start = between(bar.line[0], bar.line[1], bar.free_length / bar.length());
        let stations = self.mesh.stations([start, bar.line[1]]);
        let is_perfect = bar.bond == Bond::Perfect;
        let [head, end] = [0, 1].map(|end| {
            let plate = self.force(
                &self.mesh.plate(self.slope, bar.line[end], bar.axis()),
                bar.axis(),
                program,
            );
            let limit = if is_perfect { f64::INFINITY } else { scale * bar.plates[end] };
            program.within(&[(plate, 1.0)], [-limit, limit]);
            plate
        });
        let mut tension: Sum = vec![(head, 1.0)];
        for (k, station) in stations.iter().enumerate() {
            let is_head = k == 0 && bar.free_length == 0.0;
            let is_end = k == stations.len() - 1;
            if !is_head {
                program.within(&tension, [0.0, scale * bar.strength]);
            }
            if !(is_perfect && (is_head || is_end)) {
                let grip = self.force(&[*station], bar.axis(), program);
                let (length, stress) = self.surroundings(&stations, k);
                let [from_head, from_end] =
                    bar.bond.rates(stress).map(|rate| scale * rate * length);
                program.within(&[(grip, 1.0)], [-from_end, from_head]);
                tension.push((grip, 1.0));
            }
        }
        tension.push((end, 1.0));
        program.zero(&tension);
    }

    fn add_pile(&self, pile: &Pile, program: &mut Program) {
        let scale = self.scale(pile.spacing, pile.is_passive);
        let stations = self.mesh.stations(pile.line);
        let mut forces: Vec<(usize, Point)> = Vec::new();
        for (k, station) in stations.iter().enumerate() {
            let force = self.force(&[*station], pile.normal(), program);
            let (length, stress) = self.surroundings(&stations, k);
            let [cohesion, tan] = [&self.soil.cohesion, &self.soil.tan_friction]
                .map(|values| f64::from(values[station.element]));
            let limit = scale * length * pile.flow_force(cohesion, tan, stress);
            program.within(&[(force, 1.0)], [-limit, limit]);
            forces.push((force, station.point));
            let shear: Sum = forces.iter().map(|&(force, _)| (force, 1.0)).collect();
            let moment: Sum = forces
                .iter()
                .map(|&(force, point)| (force, distance(point, station.point)))
                .collect();
            for (sum, limit) in [(shear, pile.shear), (moment, pile.moment)] {
                if k == stations.len() - 1 {
                    program.zero(&sum)
                } else {
                    program.within(&sum, [-scale * limit, scale * limit])
                }
            }
        }
    }

    /// The factor from a force in one member to the program's.
    fn scale(&self, spacing: f64, is_passive: bool) -> f64 {
        1.0 / (self.unit * spacing * if is_passive { self.factor } else { 1.0 })
    }

    /// A new unknown, which acts on the soil evenly over some stations.
    fn force(&self, stations: &[Station], direction: Point, program: &mut Program) -> usize {
        let unknown = program.unknown();
        for &Station { point, element } in stations {
            let nodes = self.mesh.elements[element];
            let weights = shape::values_at(nodes.map(|node| self.mesh.nodes[node as usize]), point);
            for (node, weight) in
                nodes.into_iter().zip(weights).filter(|(_, weight)| weight.abs() > 1e-7)
            {
                for (row, part) in self.rows[node as usize].into_iter().zip(direction) {
                    row.into_iter().for_each(|row| {
                        program.add(row, unknown, -part * weight / stations.len() as f64)
                    });
                }
            }
        }
        unknown
    }

    /// The length that a station stands for, and the effective overburden there.
    fn surroundings(&self, stations: &[Station], k: usize) -> (f64, f64) {
        let Station { point, element } = stations[k];
        let [from, to] = [k.wrapping_sub(1), k + 1].map(|other| {
            between(point, stations.get(other).map_or(point, |other| other.point), 0.5)
        });
        let [x, y] = between(from, to, 0.5);
        let water = self.soil.water.as_deref().or(self.slope.conditions.water.as_ref());
        let pore_pressure =
            water.map_or(0.0, |water| water.pressure(self.mesh.materials[element], [x, y]));
        let weight =
            f64::from(self.soil.unit_weight[element]) * (self.slope.surface().elevation(x) - y);
        (distance(from, to), (weight - pore_pressure).max(0.0))
    }
}
