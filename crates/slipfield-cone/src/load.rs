//! The load on the skeleton, as a body force: weight, earthquake, buoyancy and seepage.
//!
//! The solver instead integrates pore pressure against the shape functions' gradients, and adds
//! ponded water on the ground. The two agree by the divergence theorem, and so check each other.
//! Heads that bend within an element would make their quadratures differ, so those are taken as
//! pressures here too.

use slipfield_fem::Soil;
use slipfield_mesh::Mesh;
use slipfield_slope::{LoadDirection, Slope, Water};

use crate::shape;

pub fn nodal_forces(slope: &Slope, mesh: &Mesh, soil: &Soil, direction: f64) -> Vec<[f64; 2]> {
    let conditions = &slope.conditions;
    let mut forces = vec![[0.0; 2]; mesh.nodes.len()];
    let external = soil.external.as_deref().unwrap_or(&conditions.external);
    let water = soil.water.as_deref().or(conditions.water.as_ref());
    let (flow, still) = if water.is_some_and(|water| water.heads.is_some()) {
        (water, None)
    } else {
        (None, water)
    };
    let step = 1e-5 * mesh.element_size;
    for (element, nodes) in mesh.elements.iter().enumerate() {
        let coordinates = nodes.map(|node| mesh.nodes[node as usize]);
        let weight = f64::from(soil.unit_weight[element]);
        for point in shape::integration_points(coordinates) {
            let [x, y] = [0, 1]
                .map(|axis| (0..8).map(|k| point.values[k] * coordinates[k][axis]).sum::<f64>());
            let of = |water: Option<&Water>, at| {
                water.map_or(0.0, |water| water.pressure(mesh.materials[element], at))
            };
            for (&node, gradient) in nodes.iter().zip(point.gradients) {
                (0..2).for_each(|axis| {
                    forces[node as usize][axis] += of(flow, [x, y]) * gradient[axis] * point.area
                });
            }
            let pressure = |at| of(still, at);
            let rise = |dx: f64, dy: f64| {
                (pressure([x + dx, y + dy]) - pressure([x - dx, y - dy])) / (2.0 * step)
            };
            let body = [
                direction * external.seismic.horizontal * weight - rise(step, 0.0),
                -(1.0 + external.seismic.vertical) * weight - rise(0.0, step),
            ];
            for (&node, value) in nodes.iter().zip(point.values) {
                (0..2).for_each(|axis| {
                    forces[node as usize][axis] += body[axis] * value * point.area
                });
            }
        }
        // Simpson's rule is exact for a linear surcharge that covers a side of the ground.
        for side in (0..4).map(|k| [k, k + 4, (k + 1) % 4]) {
            let [x, y] = coordinates[side[1]];
            let width = coordinates[side[0]][0] - coordinates[side[2]][0];
            let is_ground =
                width > 0.0 && (slope.surface().elevation(x) - y).abs() < 0.004 * mesh.element_size;
            for (local, share) in side.into_iter().zip([1.0, 4.0, 1.0]).filter(|_| is_ground) {
                let pond =
                    flow.map_or(0.0, |water| water.pond_pressure(coordinates[local])) * share / 6.0;
                let force = &mut forces[nodes[local] as usize];
                force[0] += pond * (coordinates[side[0]][1] - coordinates[side[2]][1]);
                force[1] -= pond * width;
            }
            for load in external
                .surcharges
                .iter()
                .filter(|load| is_ground && (load.x[0]..load.x[1]).contains(&x))
            {
                for (local, share) in side.into_iter().zip([1.0, 4.0, 1.0]) {
                    let along = match load.direction {
                        LoadDirection::Vertical => [0.0, -1.0],
                        LoadDirection::Inclined(along) => along,
                        LoadDirection::Normal => {
                            [(coordinates[side[0]][1] - coordinates[side[2]][1]) / width, -1.0]
                        }
                    };
                    let force = load.pressure_at(coordinates[local][0]) * width * share / 6.0;
                    (0..2).for_each(|axis| {
                        forces[nodes[local] as usize][axis] += force * along[axis]
                    });
                }
            }
        }
    }
    forces
}
