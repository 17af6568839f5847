//! The mesh made ready for the solvers: nodes renumbered, quantities scaled to be near one.

use slipfield_collapse::envelope;
use slipfield_slope::Slope;

use crate::element::{Element, Moduli, NODES};
use crate::loading::{Loading, WorkRates};
use crate::mechanism::SamplingGrid;
use crate::stiffness::{self, Factor};
use crate::supports::Supports;
use crate::{
    Criterion, Material, Mechanism, Settings, SingularStiffness, Soil, fixed_dofs, ordering,
};
use slipfield_mesh::Mesh;

/// The share of the pressure on level ground that is typical of the soil that it fails.
const SPREAD_LOAD: f32 = 0.05;

/// What every realisation and both solvers share. Lengths are in element sizes.
pub struct System {
    pub(crate) elements: Vec<Element>,
    /// The unit of stress: the weight of a column as high as the slope, or a greater load on level ground.
    pub(crate) stress_unit: f32,
    pub(crate) length_unit: f64,
    pub(crate) grid: SamplingGrid,
    /// The soil at its mean values, once for each direction in which an earthquake acts.
    pub(crate) means: Vec<Soil>,
    /// The material of each element.
    pub(crate) materials: Vec<Material>,
    /// The criterion that acts in each element, which a crack may change from its material's.
    pub(crate) criteria: Vec<Criterion>,
    /// About the vertical stress of the mean soil at each element's centre.
    pub(crate) overburdens: Vec<f32>,
    /// For each element that can hold no tension, the crack's extra pressure there in the slope's own water.
    pub(crate) cracks: Vec<Option<f32>>,
    /// The solver's number for each node of the mesh.
    numbers: Vec<u32>,
    fixed_dofs: Vec<[bool; 2]>,
    pub(crate) loading: Loading,

    pub(crate) has_steep_face: bool,
    /// The supports, whose links have the solver's numbering.
    pub(crate) supports: Supports,
    mesh_nodes: usize,
}

impl System {
    /// Numbers and scales a mesh, and finds its loading and supports, for a `mean` soil.
    pub fn new(slope: &Slope, mesh: &Mesh, mean: &Soil, settings: &Settings) -> Self {
        let mut materials: Vec<Material> =
            mesh.materials.iter().map(|&number| settings.material(number)).collect();
        let mut supports = Supports::new(
            slope,
            mesh,
            materials.iter().map(|material| material.criterion).collect(),
        );
        let numbers = ordering::with_own_nodes(
            ordering::number_nodes(mesh),
            &supports.own_nodes,
            &supports.plates,
        );
        for term in supports.links.iter_mut().flat_map(|link| &mut link.terms) {
            term.0 = numbers[term.0 as usize];
        }
        let own_dofs = supports.own_nodes.iter().map(|_| [false, true]);
        let points: Vec<_> = (0..mesh.elements.len()).map(|k| mesh.gauss_points(k)).collect();
        let element = |(nodes, points): (&[u32; NODES], _)| {
            Element::new(nodes.map(|node| numbers[node as usize]), points)
        };
        let weight = mean.unit_weight.iter().copied().fold(0.0, f32::max) * slope.height() as f32;
        // Under level ground the soil may be all but weightless.
        let loads = slope.conditions.external.surcharges.iter().filter(|_| slope.is_level());
        let pressure = loads.flat_map(|load| load.pressure).fold(0.0, f64::max) as f32;
        let stress_unit = weight.max(pressure);
        let overburden = |element: usize| {
            let [x, y] = mesh.centre(element);
            let depth = (slope.surface().elevation(x) - y).max(0.01 * mesh.element_size) as f32;
            (mean.unit_weight[element] * depth + SPREAD_LOAD * pressure) / stress_unit
        };
        let loading = Loading::new(slope, mesh, mean, &points);
        let mut cracks = loading.cracks.clone();
        let mut criteria: Vec<Criterion> =
            materials.iter().map(|material| material.criterion).collect();
        for (k, crack) in cracks.iter_mut().enumerate().filter(|(_, crack)| crack.is_some()) {
            if let Some(cracked) = envelope::of(&criteria[k]).in_crack() {
                criteria[k] = cracked;
                materials[k].tensile_strength = Some(0.0);
            } else {
                *crack = None;
            }
        }
        Self {
            elements: mesh.elements.iter().zip(&points).map(element).collect(),
            stress_unit,
            length_unit: mesh.element_size,
            grid: SamplingGrid::new(slope, mesh),
            means: (0..loading.seismic_signs.len())
                .map(|seismic_direction| Soil { seismic_direction, ..mean.clone() })
                .collect(),
            materials,
            criteria,
            overburdens: (0..mesh.elements.len()).map(overburden).collect(),
            cracks,
            fixed_dofs: renumbered(&numbers, fixed_dofs(mesh).into_iter().chain(own_dofs)),
            has_steep_face: mesh.has_steep_face(slope),
            supports,
            mesh_nodes: mesh.nodes.len(),
            numbers,
            loading,
        }
    }

    /// The unit of stress in the solvers.
    pub fn stress_unit(&self) -> f32 {
        self.stress_unit
    }

    /// Changes the unit of stress, so that the slabs of a solid can share one.
    pub fn set_stress_unit(&mut self, unit: f32) {
        self.overburdens.iter_mut().for_each(|stress| *stress *= self.stress_unit / unit);
        self.stress_unit = unit;
    }

    /// The mean soil, once for each direction in which an earthquake acts.
    pub fn means(&self) -> &[Soil] {
        &self.means
    }

    /// Whether a soil puts the same forces on the skeleton as the mean soil of its seismic direction.
    pub fn has_mean_load(&self, soil: &Soil) -> bool {
        soil.loads_like(&self.means[soil.seismic_direction])
    }

    /// The pore pressure at each element's Gauss points, in the slope's unit of stress.
    pub fn pore_pressures(&self, soil: &Soil) -> Vec<[f64; 4]> {
        self.loading.pore_pressures(soil)
    }

    /// Describes the mechanism of a velocity in the mesh's numbering, given each element's plastic work.
    pub fn mechanism(&self, velocity: Vec<[f32; 2]>, dissipation: Vec<f32>) -> Mechanism {
        Mechanism::new(&self.grid, velocity, dissipation)
    }

    pub(crate) fn node_count(&self) -> usize {
        self.fixed_dofs.len()
    }

    /// The nodal forces on the soil's skeleton.
    pub(crate) fn load(&self, soil: &Soil) -> Vec<[f32; 2]> {
        let forces = self.forces(soil);
        let scale = 1.0 / f64::from(self.stress_unit);
        renumbered(
            &self.numbers,
            forces.iter().map(|force| force.map(|part| (part * scale) as f32)),
        )
    }

    /// The derivatives of the work of [`Self::load`] on a velocity in the mesh's numbering.
    pub(crate) fn work_rates(&self, soil: &Soil, velocity: &[[f32; 2]]) -> WorkRates {
        let scaled =
            |parts: &[f32; 2]| parts.map(|part| f64::from(part) / f64::from(self.stress_unit));
        let velocity: Vec<_> = velocity.iter().map(scaled).collect();
        self.loading.work_rates(soil, &velocity, &[])
    }

    /// The most that each link can carry, negative and then positive.
    pub(crate) fn capacities<'a>(&'a self, soil: &'a Soil) -> impl Iterator<Item = [f32; 2]> {
        let capacities = self.supports.capacities(self.loading.external(soil), soil);
        capacities.map(|limits| limits.map(|limit| limit as f32 / self.stress_unit))
    }

    /// Factorises B' W D B, given each element's moduli and each link's stiffness.
    pub(crate) fn factorise(
        &self,
        moduli: impl Fn(usize) -> Moduli,
        stiffnesses: impl Iterator<Item = f32>,
    ) -> Result<Factor, SingularStiffness> {
        let springs: Vec<_> =
            self.supports.links.iter().map(|link| &link.terms).zip(stiffnesses).collect();
        Factor::new(
            &stiffness::assemble(&self.elements, &self.fixed_dofs, moduli, &springs),
            &self.fixed_dofs,
        )
    }

    /// The nodal forces on the skeleton, in the mesh's numbering and the slope's unit of stress.
    pub fn forces(&self, soil: &Soil) -> Vec<[f64; 2]> {
        self.loading.forces(soil)
    }

    /// Puts nodal values in the mesh's numbering.
    pub(crate) fn in_mesh_order(&self, values: &[[f32; 2]]) -> Vec<[f32; 2]> {
        self.numbers[..self.mesh_nodes].iter().map(|&number| values[number as usize]).collect()
    }
}

fn renumbered<T: Copy + Default>(numbers: &[u32], values: impl Iterator<Item = T>) -> Vec<T> {
    let mut ordered = vec![T::default(); numbers.len()];
    numbers.iter().zip(values).for_each(|(&number, value)| ordered[number as usize] = value);
    ordered
}
