//! The bricks made ready for the solver: nodes renumbered, quantities scaled to be near one, and the
//! stiffness factorised.

use std::array::from_fn;
use std::sync::Arc;

use slipfield_collapse::Metric;
use slipfield_fem::{self as fem, Settings, SingularStiffness, Soil};
use slipfield_lanes::{AssemblyTree, Factor};
use slipfield_mesh::Topology;
use slipfield_slope::Slope;

use crate::BrickMesh;
use crate::brick::{Brick, CrossSection, NODES, RISE, at_corner};

/// Kappa sin^2(phi). It is more than in plane strain, since a solid has more pressure to gain by arching.
const FRICTIONAL_BULK_RATIO: f32 = 2.0;

/// The slabs that have the same materials and loads.
pub struct Section {
    pub plane: fem::System,
    /// The metric of each element.
    pub metrics: Vec<Metric>,
}

/// What every realisation shares.
pub struct System {
    pub mesh: Arc<BrickMesh>,
    /// The neighbours of the elements of the section.
    pub topology: Topology,
    /// The sections, in the order of the mesh's.
    pub sections: Vec<Section>,
    pub factor: Factor<3>,
    /// The solver's number for each node. All that are wholly fixed share the last.
    pub numbers: Vec<u32>,
    pub free_nodes: usize,
    pub typical_strength: f32,
    pub has_friction: bool,
    bricks: Bricks,
}

struct Bricks {
    quadrilaterals: Vec<CrossSection>,
    nodes: Vec<[u32; NODES]>,
    /// The length of each slab, in element sizes.
    lengths: Vec<f32>,
}

impl Bricks {
    #[inline(always)]
    fn get(&self, slab: usize, element: usize) -> Brick<'_> {
        let nodes = &self.nodes[slab * self.quadrilaterals.len() + element];
        Brick { section: &self.quadrilaterals[element], nodes, length: self.lengths[slab] }
    }
}

impl System {
    /// Each of the mesh's sections comes with its slope and its mean soil.
    pub fn new(
        mesh: Arc<BrickMesh>,
        sections: &[(&Slope, &Soil)],
        settings: &Settings,
    ) -> Result<Self, SingularStiffness> {
        let meshed = sections.iter().zip(&mesh.sections);
        let mut planes: Vec<fem::System> = meshed
            .map(|(&(slope, mean), mesh)| fem::System::new(slope, mesh, mean, settings))
            .collect();
        let stress_unit = planes.iter().map(fem::System::stress_unit).fold(0.0, f32::max);
        planes.iter_mut().for_each(|plane| plane.set_stress_unit(stress_unit));
        let typical_strength =
            planes.iter().map(fem::System::typical_strength).fold(f32::MAX, f32::min);
        let section = |plane: fem::System| Section {
            metrics: plane.metrics(typical_strength, settings.tolerance, FRICTIONAL_BULK_RATIO),
            plane,
        };
        let sections: Vec<Section> = planes.into_iter().map(section).collect();

        let dissection = mesh.dissection();
        let plane = mesh.section();
        let count = plane.elements.len();
        let free_nodes = dissection.free_nodes();
        let nodes = mesh.bricks();
        let tree = AssemblyTree::new(dissection, &nodes);
        let renumbered = |nodes: [u32; NODES]| nodes.map(|node| dissection.numbers[node as usize]);
        let bricks = Bricks {
            quadrilaterals: (0..count).map(|element| CrossSection::new(plane, element)).collect(),
            nodes: nodes.into_iter().map(renumbered).collect(),
            lengths: mesh
                .stations
                .windows(2)
                .map(|pair| ((pair[1] - pair[0]) / plane.element_size) as f32)
                .collect(),
        };
        let mut fixed_dofs = vec![[true; 3]; free_nodes + 1];
        dissection
            .numbers
            .iter()
            .zip(mesh.fixed_dofs())
            .for_each(|(&number, fixed)| fixed_dofs[number as usize] = fixed);
        let stiffness = |brick: usize| {
            let slab = brick / count;
            let element = brick % count;
            let Metric { shear, bulk_ratio, .. } = sections[mesh.slabs[slab]].metrics[element];
            bricks.get(slab, element).stiffness((shear * bulk_ratio).into(), shear.into())
        };
        Ok(Self {
            factor: Factor::of_solid(&tree, &fixed_dofs, &stiffness)?,
            has_friction: sections.iter().any(|section| section.plane.has_friction()),
            numbers: dissection.numbers.clone(),
            topology: plane.topology(),
            mesh,
            sections,
            free_nodes,
            typical_strength,
            bricks,
        })
    }

    /// The section of a slab.
    pub fn section(&self, slab: usize) -> &Section {
        &self.sections[self.mesh.slabs[slab]]
    }

    /// The bricks of a slab.
    pub fn slab(&self, slab: usize) -> impl Iterator<Item = Brick<'_>> {
        (0..self.bricks.quadrilaterals.len()).map(move |element| self.bricks.get(slab, element))
    }

    /// All the bricks in order, each with its metric.
    #[inline(always)]
    pub fn bricks(&self) -> impl Iterator<Item = (Brick<'_>, &Metric)> {
        (0..self.mesh.slabs.len()).flat_map(|slab| self.slab(slab).zip(&self.section(slab).metrics))
    }

    /// Each brick's c and tan(phi).
    pub fn strength<'a>(&'a self, soil: &'a [Soil]) -> impl Iterator<Item = [f32; 2]> {
        let of_slab =
            |(slab, own)| self.section(slab).plane.held_strength(own, self.typical_strength);
        soil.iter().enumerate().flat_map(of_slab)
    }

    /// The nodal forces on the skeleton. Those in the plane are the section's own, shared out along the slab.
    /// Pore pressure also presses along it, wherever it differs from one slab to the next.
    pub fn nodal_forces(&self, soil: &[Soil]) -> Vec<[f32; 3]> {
        let mut load = vec![[0.0; 3]; self.free_nodes + 1];
        for (slab, soil) in soil.iter().enumerate() {
            let plane = &self.section(slab).plane;
            let mut forces = plane.forces(soil);
            let pressures = plane.pore_pressures(soil);
            for ((brick, nodes), pressures) in
                self.slab(slab).zip(&self.mesh.section().elements).zip(pressures)
            {
                // A node's whole force goes with the first element that has it.
                let own = nodes.map(|node| std::mem::take(&mut forces[node as usize]));
                add_forces(brick, own, pressures, &mut load);
            }
        }
        let unit = f64::from(self.sections[0].plane.stress_unit());
        load.into_iter().map(|force| force.map(|part| (part / unit) as f32)).collect()
    }
}

fn add_forces(brick: Brick, in_plane: [[f64; 2]; 8], pressures: [f64; 4], load: &mut [[f64; 3]]) {
    let length = f64::from(brick.length);
    let mut add = |node: usize, force: [f64; 3]| {
        let sum = &mut load[brick.nodes[node] as usize];
        *sum = from_fn(|axis| sum[axis] + force[axis]);
    };
    for (node, force) in in_plane.into_iter().enumerate() {
        let [x, y] = force.map(|part| part * length / 2.0);
        let shares = brick.section.areas.iter().zip(brick.section.values[node]);
        let thrust: f64 = shares
            .zip(pressures)
            .map(|((area, value), pressure)| f64::from(area * value) * pressure)
            .sum();
        add(node, [x, y, -thrust]);
        add(node + 8, [x, y, thrust]);
    }
    for corner in 0..4 {
        let [x, y] = [0, 1]
            .map(|axis| f64::from(RISE) * length * at_corner(|node| in_plane[node][axis], corner));
        add(corner + 16, [x, y, 0.0]);
    }
}
