//! Describes how a solid fails, from its velocity field.

use std::array::from_fn;

use slipfield_collapse::{WorkShares, is_multiple};
use slipfield_fem as fem;
use slipfield_slope::Mode;

use crate::brick::{Brick, GAUSS_POINTS, RISE, THIRD_ROOT};
use crate::gradient::mean_in_plane;
use crate::system::System;

/// Soil slides where it has this share of the typical speed of the moving soil, which is in the middle of its slip band.
const SLIDING_SPEED: f32 = 0.5;
/// A mass that is under this share of the largest is only part of its blurred edge.
const LEAST_SLIDE: f64 = 0.05;

/// How the soil moves at failure.
#[derive(Debug, Clone, PartialEq)]
pub struct Mechanism {
    /// The velocity at each node of the mesh.
    pub velocity: Vec<[f32; 3]>,
    /// Each brick's share of the plastic work done in shear.
    pub dissipation: Vec<f32>,
    /// The share of each brick that slides.
    pub sliding: Vec<f32>,
    /// The sliding masses, from the largest.
    pub slides: Vec<Slide>,
    /// The slab in which most of the largest slide moves.
    pub critical_slab: usize,
    /// The mechanism of the critical slab, but with the materials' shares of the whole solid.
    pub section: fem::Mechanism,
}

/// One connected mass of sliding soil.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Slide {
    /// The volume of the soil that slides.
    pub volume: f64,
    /// The least and greatest z of the slide.
    pub z: [f64; 2],
    /// The slide's centre of volume.
    pub centre: [f64; 3],
}

/// The speed at each Gauss point of each brick, and the least at which soil slides.
struct Speeds {
    by_brick: Vec<[f32; GAUSS_POINTS]>,
    least: f32,
}

impl Mechanism {
    /// Describes a `velocity` in the solver's numbering, given the plastic `work` of each brick.
    pub(crate) fn new(system: &System, velocity: &[[f32; 3]], work: Vec<f32>) -> Self {
        let mesh = &system.mesh;
        let speeds = Speeds::new(system, velocity);
        let count = mesh.section().elements.len();
        let mut masses: Vec<(Slide, usize)> =
            speeds.masses(system).iter().map(|bricks| speeds.describe(system, bricks)).collect();
        masses.sort_by(|a, b| b.0.volume.total_cmp(&a.0.volume));
        let (largest, critical_slab) =
            masses.first().map_or((0.0, 0), |(slide, slab)| (slide.volume, *slab));
        let slides: Vec<Slide> = masses
            .into_iter()
            .map(|mass| mass.0)
            .filter(|slide| slide.volume >= LEAST_SLIDE * largest)
            .collect();

        let in_plane = mean_in_plane(system, critical_slab, velocity);
        let mut section = system
            .section(critical_slab)
            .plane
            .mechanism(in_plane, work[critical_slab * count..][..count].into());
        let shares = WorkShares::new(work, mesh.materials());
        section.material_shares = shares.by_material;
        let volume: f64 = slides.iter().map(|slide| slide.volume).sum();
        if let Some(slip) = section.slip.as_mut().filter(|_| is_multiple(largest, volume)) {
            slip.mode = Mode::Multiple;
        }
        let sliding = (0..mesh.count())
            .map(|brick| speeds.sliding_points(brick).count() as f32 / GAUSS_POINTS as f32);
        Self {
            velocity: at_nodes(system, velocity),
            sliding: sliding.collect(),
            dissipation: shares.by_cell,
            slides,
            critical_slab,
            section,
        }
    }
}

impl Speeds {
    fn new(system: &System, velocity: &[[f32; 3]]) -> Self {
        let by_brick: Vec<_> =
            system.bricks().map(|(brick, _)| speeds_in(brick, velocity)).collect();
        let mut flux = f64::MIN_POSITIVE;
        let mut energy = 0.0;
        for ((brick, _), speeds) in system.bricks().zip(&by_brick) {
            for (point, speed) in speeds.iter().enumerate() {
                flux += f64::from(brick.weight(point) * speed);
                energy += f64::from(brick.weight(point) * speed * speed);
            }
        }
        Self { by_brick, least: SLIDING_SPEED * (energy / flux) as f32 }
    }

    fn sliding_points(&self, brick: usize) -> impl Iterator<Item = usize> {
        (0..GAUSS_POINTS).filter(move |&point| self.by_brick[brick][point] > self.least)
    }

    /// The bricks of each mass, which are joined by their faces.
    fn masses(&self, system: &System) -> Vec<Vec<usize>> {
        let count = system.mesh.section().elements.len();
        let mut is_open: Vec<bool> = (0..self.by_brick.len())
            .map(|brick| self.sliding_points(brick).next().is_some())
            .collect();
        let mut masses = Vec::new();
        for first in 0..is_open.len() {
            let mut take = |brick: &usize| is_open.get_mut(*brick).is_some_and(std::mem::take);
            let mut mass = Vec::from_iter(Some(first).filter(&mut take));
            let mut next = 0;
            while let Some(&brick) = mass.get(next) {
                let element = brick % count;
                let beside = system.topology.neighbours(element).iter().flatten();
                let in_slab = beside.map(|&other| brick - element + other as usize);
                mass.extend(
                    in_slab
                        .chain(brick.checked_sub(count))
                        .chain([brick + count])
                        .filter(&mut take),
                );
                next += 1;
            }
            masses.extend((!mass.is_empty()).then_some(mass));
        }
        masses
    }

    /// The slide that some bricks make, with the slab in which most of it moves.
    fn describe(&self, system: &System, bricks: &[usize]) -> (Slide, usize) {
        let mesh = &system.mesh;
        let section = system.mesh.section();
        let mut slide =
            Slide { volume: 0.0, z: [f64::INFINITY, f64::NEG_INFINITY], centre: [0.0; 3] };
        let mut fluxes = vec![0.0; mesh.slabs.len()];
        for &brick in bricks {
            let slab = brick / section.elements.len();
            let element = brick % section.elements.len();
            let [near, far] = mesh.span(slab);
            let [x, y] = section.centre(element);
            let half = (far - near) / 2.0;
            let area = section.area(element) / 4.0;
            for point in self.sliding_points(brick) {
                let from = near + half * (point % 2) as f64;
                slide.volume += area * half;
                slide.z = [slide.z[0].min(from), slide.z[1].max(from + half)];
                slide.centre = from_fn(|axis| {
                    slide.centre[axis] + area * half * [x, y, from + half / 2.0][axis]
                });
                fluxes[slab] += area * f64::from(self.by_brick[brick][point]);
            }
        }
        let slab = (0..fluxes.len()).max_by(|&a, &b| fluxes[a].total_cmp(&fluxes[b]));
        (
            Slide { centre: slide.centre.map(|moment| moment / slide.volume), ..slide },
            slab.unwrap_or(0),
        )
    }
}

fn speeds_in(brick: Brick, velocity: &[[f32; 3]]) -> [f32; GAUSS_POINTS] {
    let nodal = brick.nodes.map(|node| velocity[node as usize]);
    let blend = |shapes: &[[f32; 4]], first: usize, point: usize| -> [f32; 3] {
        from_fn(|axis| {
            shapes.iter().zip(&nodal[first..]).map(|(shape, own)| shape[point] * own[axis]).sum()
        })
    };
    let mut speeds = [0.0; GAUSS_POINTS];
    for point in 0..4 {
        let [near, far] = [0, 8].map(|first| blend(&brick.section.values, first, point));
        let rise = blend(&brick.section.bilinear, 16, point);
        for (side, zeta) in [-THIRD_ROOT, THIRD_ROOT].into_iter().enumerate() {
            let part = |axis: usize| {
                ((1.0 - zeta) * near[axis] + (1.0 + zeta) * far[axis]) / 2.0 + RISE * rise[axis]
            };
            speeds[2 * point + side] = (0..3).map(|axis| part(axis).powi(2)).sum::<f32>().sqrt();
        }
    }
    speeds
}

/// The velocity in the mesh's numbering, made whole at the nodes that hold a rise.
fn at_nodes(system: &System, velocity: &[[f32; 3]]) -> Vec<[f32; 3]> {
    let mut whole = velocity.to_vec();
    for (Brick { nodes, .. }, _) in system.bricks() {
        for corner in 0..4 {
            let [near, far, rise] =
                [0, 8, 16].map(|first| velocity[nodes[first + corner] as usize]);
            whole[nodes[16 + corner] as usize] =
                from_fn(|axis| (near[axis] + far[axis]) / 2.0 + rise[axis]);
        }
    }
    system.numbers.iter().map(|&number| whole[number as usize]).collect()
}
