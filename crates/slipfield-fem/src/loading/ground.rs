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

/// The sides of the elements that form the ground.
pub struct Ground {
    /// Each side's nodes, from right to left, and the positions of its ends.
    sides: Vec<([u32; 3], [Point; 2])>,
    element_size: f64,
}

impl Ground {
    pub fn new(mesh: &Mesh) -> Self {
        let sides =
            mesh.boundary_sides().into_iter().filter(|side| side.boundary == Boundary::Ground);
        let with_ends = |BoundarySide { nodes, .. }| {
            (nodes, [nodes[0], nodes[2]].map(|node| mesh.nodes[node as usize]))
        };
        Self { sides: sides.map(with_ends).collect(), element_size: mesh.element_size }
    }

    pub fn add_ponds(&self, water: &Water, forces: &mut [Point]) {
        for &(nodes, [from, to]) in &self.sides {
            let [run, rise] = minus(to, from).map(|length| length / self.element_size);
            integrate(forces, nodes, [0.0, 1.0], |share| {
                let [x, y] = between(from, to, share);
                let pressure =
                    water.unit_weight * (water.level_against(x, rise.signum()) - y).max(0.0);
                [-rise, run].map(|inward| inward * pressure)
            });
        }
    }

    pub fn add_surcharges(&self, external: &External, forces: &mut [Point]) {
        for &([end, middle, start], [to, from]) in &self.sides {
            for Traction { shares, forces: ends } in
                external.surcharges.iter().filter_map(|load| load.on([from, to]))
            {
                integrate(forces, [start, middle, end], shares, |share| {
                    let along = (share - shares[0]) / (shares[1] - shares[0]);
                    between(ends[0], ends[1], along).map(|part| part / self.element_size)
                });
            }
        }
    }
}

/// Adds the nodal forces of a traction on part of a side. The traction is per unit share of the side's length.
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
