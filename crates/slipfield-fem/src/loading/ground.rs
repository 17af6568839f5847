//! Surcharges and ponded water, on the sides of the elements that form the ground.

use slipfield_slope::{Point, Slope, Water};

use super::add;
use crate::{Boundary, BoundarySide, Mesh};
use slipfield_slope::geometry::{between, minus};

/// The three-point Gauss rule on 0..1.
const RULE: [(f64, f64); 3] = [
    (0.112_701_665_379_258_3, 5.0 / 18.0),
    (0.5, 8.0 / 18.0),
    (0.887_298_334_620_741_7, 5.0 / 18.0),
];

/// The nodes of each.
pub fn sides(mesh: &Mesh) -> Vec<[u32; 3]> {
    let on_the_ground = |side: &BoundarySide| side.boundary == Boundary::Ground;
    mesh.boundary_sides().filter(on_the_ground).map(|side| side.nodes).collect()
}

pub fn pressures(
    slope: &Slope,
    water: Option<&Water>,
    mesh: &Mesh,
    sides: &[[u32; 3]],
) -> Vec<Point> {
    let mut forces = vec![[0.0; 2]; mesh.nodes.len()];
    for &nodes in sides {
        let [from, to] = [nodes[0], nodes[2]].map(|node| mesh.nodes[node as usize]);
        let [run, rise] = minus(to, from).map(|length| length / mesh.element_size);
        // Over part of the side, a traction per unit of that share of its length.
        let mut integrate = |[start, end]: [f64; 2], traction: &dyn Fn(Point) -> Point| {
            for (at, weight) in RULE {
                let share = start + at * (end - start);
                let shapes = [
                    (1.0 - share) * (1.0 - 2.0 * share),
                    4.0 * share * (1.0 - share),
                    share * (2.0 * share - 1.0),
                ];
                let traction = traction(between(from, to, share));
                add(
                    &mut forces,
                    &nodes,
                    &shapes.map(|shape| traction.map(|part| part * shape)),
                    weight * (end - start),
                );
            }
        };
        integrate([0.0, 1.0], &|point| {
            [-rise, run]
                .map(|inward| inward * water.map_or(0.0, |water| water.pond_pressure(point)))
        });
        for load in slope.conditions.surcharges.iter().filter(|_| run < 0.0) {
            let shares =
                [load.x[1], load.x[0]].map(|x| ((x - from[0]) / (to[0] - from[0])).clamp(0.0, 1.0));
            integrate(shares, &|[x, _]| [0.0, run * load.pressure_at(x)]);
        }
    }
    forces
}
