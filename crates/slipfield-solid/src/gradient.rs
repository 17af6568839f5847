//! The gradient of FS from the mechanism, slab by slab, as in plane strain.

use std::array::from_fn;

use slipfield_fem::{Gradient, Soil};
use slipfield_slope::Point;

use crate::brick::{Brick, RISE};
use crate::system::System;

/// The gradient by each slab's soil; none if nothing yields. The `integrals` are by brick, and the
/// `velocity` is in the solver's numbering.
pub fn by_slab(
    system: &System,
    soil: &[Soil],
    integrals: &[[f64; 4]],
    factor: f64,
    velocity: &[[f32; 3]],
) -> Option<Vec<Gradient>> {
    let slabs = || soil.iter().zip(integrals.chunks(integrals.len() / soil.len())).enumerate();
    let by_factor: f64 = slabs()
        .map(|(slab, (soil, integrals))| {
            system.section(slab).plane.work_rate_by_factor(soil, integrals, factor)
        })
        .sum();
    let of_slab = |(slab, (soil, integrals)): (usize, (&Soil, &[[f64; 4]]))| {
        let integrals: Vec<[f64; 4]> =
            integrals.iter().map(|own| own.map(|part| part / by_factor)).collect();
        let length = system.slab(slab).next().map_or(0.0, |brick| f64::from(brick.length));
        let in_plane = mean_in_plane(system, slab, velocity).into_iter();
        let in_plane: Vec<Point> =
            in_plane.map(|parts| parts.map(|part| length * f64::from(part) / by_factor)).collect();
        let by_pressure: Vec<[f64; 4]> = system
            .slab(slab)
            .map(|brick| stretching(brick, velocity).map(|work| work / by_factor))
            .collect();
        system.section(slab).plane.gradient(soil, &integrals, factor, &in_plane, &by_pressure)
    };
    by_factor.is_normal().then(|| slabs().map(of_slab).collect())
}

/// The velocity at each node of the section, averaged along a slab.
pub fn mean_in_plane(system: &System, slab: usize, velocity: &[[f32; 3]]) -> Vec<[f32; 2]> {
    let section = system.mesh.section();
    let mut means = vec![[0.0; 2]; section.nodes.len()];
    for (brick, nodes) in system.slab(slab).zip(&section.elements) {
        for (local, &node) in nodes.iter().enumerate() {
            // The middle of a side rises as the mean of its ends.
            let corners = [local % 4, (local + local / 4) % 4];
            means[node as usize] = from_fn(|axis| {
                let at = |node: usize| velocity[brick.nodes[node] as usize][axis];
                (at(local) + at(local + 8) + RISE * (at(corners[0] + 16) + at(corners[1] + 16)))
                    / 2.0
            });
        }
    }
    means
}

/// The rate at which the soil about each of the section's Gauss points grows by moving along z.
fn stretching(brick: Brick, velocity: &[[f32; 3]]) -> [f64; 4] {
    let along = |node: usize| velocity[brick.nodes[node] as usize][2];
    from_fn(|point| {
        let parting: f32 = (0..8)
            .map(|node| brick.section.values[node][point] * (along(node + 8) - along(node)))
            .sum();
        f64::from(brick.section.areas[point] * parting)
    })
}
