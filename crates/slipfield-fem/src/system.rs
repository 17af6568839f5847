//! The mesh made ready for the solvers: nodes renumbered, quantities scaled to be near one.

use std::array::from_fn;

use slipfield_slope::Slope;

use crate::element::{self, Element, Moduli, NODES};
use crate::loading::{Loading, WorkRates};
use crate::mechanism::Survey;
use crate::stiffness::{self, Factor};
use crate::{Material, Mesh, Settings, SingularStiffness, Soil, ordering};

/// What every realisation and both solvers share. Lengths are in element sizes.
pub struct System {
    pub elements: Vec<Element>,
    /// The unit of stress: the weight of a column as high as the slope.
    pub stress_unit: f32,
    pub length_unit: f64,
    pub survey: Survey,
    /// The soil at its mean values, once for each face toward which an earthquake acts.
    pub means: Vec<Soil>,
    /// By element.
    pub materials: Vec<Material>,
    /// From the ground down to each element's centre, in the slope's own units.
    pub depths: Vec<f32>,
    /// For each element that can hold no tension, the crack's extra pressure there in the slope's own water.
    pub cracks: Vec<Option<f32>>,
    /// The solver's number for each node of the mesh.
    numbers: Vec<u32>,
    fixed_dofs: Vec<[bool; 2]>,
    pub loading: Loading,
    mesh_elements: Vec<[u32; NODES]>,
}

impl System {
    pub fn new(slope: &Slope, mesh: &Mesh, mean: &Soil, settings: &Settings) -> Self {
        let numbers = ordering::number_nodes(mesh);
        let scaled = |node: u32| {
            from_fn(|axis| {
                (mesh.nodes[node as usize][axis] - mesh.nodes[0][axis]) / mesh.element_size
            })
        };
        let points: Vec<_> =
            mesh.elements.iter().map(|nodes| element::gauss_points(nodes.map(scaled))).collect();
        let element = |(nodes, points): (&[u32; NODES], _)| {
            Element::new(nodes.map(|node| numbers[node as usize]), points)
        };
        let depth = |element: usize| {
            let [x, y] = mesh.centre(element);
            (slope.surface().elevation(x) - y).max(0.01 * mesh.element_size) as f32
        };
        let stress_unit =
            mean.unit_weight.iter().copied().fold(0.0, f32::max) * slope.height() as f32;
        let loading = Loading::new(slope, mesh, mean, &points);
        Self {
            elements: mesh.elements.iter().zip(&points).map(element).collect(),
            stress_unit,
            length_unit: mesh.element_size,
            survey: Survey::new(slope, mesh),
            means: (0..loading.accelerations.len())
                .map(|face| Soil { face, ..mean.clone() })
                .collect(),
            materials: mesh.materials.iter().map(|&number| settings.material(number)).collect(),
            depths: (0..mesh.elements.len()).map(depth).collect(),
            cracks: loading.cracks.clone(),
            fixed_dofs: renumbered(&numbers, mesh.fixed_dofs.iter().copied()),
            numbers,
            loading,
            mesh_elements: mesh.elements.clone(),
        }
    }

    pub fn node_count(&self) -> usize {
        self.fixed_dofs.len()
    }

    /// The nodal forces on the soil's skeleton.
    pub fn load(&self, soil: &Soil) -> Vec<[f32; 2]> {
        let (forces, scale) =
            (self.loading.forces(&self.mesh_elements, soil), 1.0 / f64::from(self.stress_unit));
        renumbered(
            &self.numbers,
            forces.iter().map(|force| force.map(|part| (part * scale) as f32)),
        )
    }

    /// Of the load of [`Self::load`], on a velocity in the solver's numbering.
    pub fn work_rates(&self, soil: &Soil, velocity: &[[f32; 2]]) -> WorkRates {
        let scaled =
            |parts: [f32; 2]| parts.map(|part| f64::from(part) / f64::from(self.stress_unit));
        let velocity: Vec<_> = self.in_mesh_order(velocity).into_iter().map(scaled).collect();
        self.loading.work_rates(&self.mesh_elements, soil, &velocity)
    }

    /// Each element's c and tan(phi).
    pub fn strength(&self, soil: &Soil) -> impl Iterator<Item = [f32; 2]> {
        let scale = 1.0 / self.stress_unit;
        let cracks = self.loading.cracks_in(soil.water.as_deref());
        let elements = soil.cohesion.iter().zip(&soil.tan_friction).enumerate();
        elements.map(move |(k, (cohesion, &tan))| {
            [(cohesion + cracks[k].unwrap_or(0.0) * tan) * scale, tan]
        })
    }

    /// Factorises B' W D B, given each element's moduli.
    pub fn factorise(&self, moduli: impl Fn(usize) -> Moduli) -> Result<Factor, SingularStiffness> {
        Factor::new(
            &stiffness::assemble(&self.elements, &self.fixed_dofs, moduli),
            &self.fixed_dofs,
        )
    }

    /// Nodal values in the mesh's numbering.
    pub fn in_mesh_order(&self, values: &[[f32; 2]]) -> Vec<[f32; 2]> {
        self.numbers.iter().map(|&number| values[number as usize]).collect()
    }
}

fn renumbered<T: Copy + Default>(numbers: &[u32], values: impl Iterator<Item = T>) -> Vec<T> {
    let mut ordered = vec![T::default(); numbers.len()];
    numbers.iter().zip(values).for_each(|(&number, value)| ordered[number as usize] = value);
    ordered
}
