//! Surcharges and ponded water, on the sides of the elements that form the ground.

use slipfield_slope::{External, Point, Traction, Water};

use super::add;
use slipfield_mesh::{Boundary, BoundarySide, Mesh};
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
    mesh.boundary_sides().into_iter().filter(on_the_ground).map(|side| side.nodes).collect()
}

pub fn ponds(water: Option<&Water>, mesh: &Mesh, sides: &[[u32; 3]]) -> Vec<Point> {
    let mut forces = vec![[0.0; 2]; mesh.nodes.len()];
    for (&nodes, water) in sides.iter().filter_map(|nodes| Some((nodes, water?))) {
        let [from, to] = [nodes[0], nodes[2]].map(|node| mesh.nodes[node as usize]);
        let [run, rise] = minus(to, from).map(|length| length / mesh.element_size);
        integrate(&mut forces, nodes, [0.0, 1.0], |share| {
            let [x, y] = between(from, to, share);
            let pressure = water.unit_weight * (water.level_against(x, rise.signum()) - y).max(0.0);
            [-rise, run].map(|inward| inward * pressure)
        });
    }
    forces
}

pub fn add_loads(external: &External, mesh: &Mesh, sides: &[[u32; 3]], forces: &mut [Point]) {
    for &[end, middle, start] in sides {
        let piece = [start, end].map(|node| mesh.nodes[node as usize]);
        for Traction { shares, forces: ends } in
            external.surcharges.iter().filter_map(|load| load.on(piece))
        {
            integrate(forces, [start, middle, end], shares, |share| {
                let along = (share - shares[0]) / (shares[1] - shares[0]);
                between(ends[0], ends[1], along).map(|part| part / mesh.element_size)
            });
        }
    }
}

/// Over part of a side, a traction per unit of that share of its length.
fn integrate(
    forces: &mut [Point],
    nodes: [u32; 3],
    [start, end]: [f64; 2],
    traction: impl Fn(f64) -> Point,
) {
    for (at, weight) in RULE {
        let share = start + at * (end - start);
        let shapes = [
            (1.0 - share) * (1.0 - 2.0 * share),
            4.0 * share * (1.0 - share),
            share * (2.0 * share - 1.0),
        ];
        let traction = traction(share);
        add(
            forces,
            &nodes,
            &shapes.map(|shape| traction.map(|part| part * shape)),
            weight * (end - start),
        );
    }
}
