//! The mesh made ready for the solvers: nodes renumbered, quantities scaled to be near one.

use std::array::from_fn;

use slipfield_slope::Slope;

use crate::element::{self, Element, NODES};
use crate::factor::{self, Factor, SingularStiffness};
use crate::mechanism::Survey;
use crate::{Material, Mesh, Settings, Soil};

/// What every realisation and both solvers share. Lengths are in element sizes.
pub struct System {
    pub elements: Vec<Element>,
    /// The solver's number for each node of the mesh.
    pub numbers: Vec<u32>,
    /// The unit of stress: the weight of a column as high as the slope.
    pub stress_unit: f32,
    pub length_unit: f64,
    pub survey: Survey,
    /// The soil at its mean values.
    pub mean: Soil,
    /// By element.
    pub materials: Vec<Material>,
    /// From the ground down to each element's centre, in the slope's own units.
    pub depths: Vec<f32>,
    held: Vec<[bool; 2]>,
    /// Each node's share of its element's area.
    tributary_areas: Vec<[f32; NODES]>,
}

impl System {
    pub fn new(slope: &Slope, mesh: &Mesh, mean: &Soil, settings: &Settings) -> Self {
        let numbers = factor::number_nodes(mesh);
        let mut held = vec![[false; 2]; numbers.len()];
        for (&number, &supports) in numbers.iter().zip(&mesh.held) {
            held[number as usize] = supports;
        }
        let scaled = |node: u32| {
            from_fn(|axis| {
                (mesh.nodes[node as usize][axis] - mesh.nodes[0][axis]) / mesh.element_size
            })
        };
        let (elements, tributary_areas) = (mesh.elements.iter())
            .map(|nodes| {
                let points = element::gauss_points(nodes.map(scaled));
                let share =
                    |node| points.iter().map(|at| at.weight * at.values[node]).sum::<f64>() as f32;
                (Element::new(nodes.map(|node| numbers[node as usize]), &points), from_fn(share))
            })
            .unzip();
        let depth = |element: usize| {
            let [x, y] = mesh.centre(element);
            (slope.surface().elevation(x) - y).max(0.01 * mesh.element_size) as f32
        };
        let heaviest = mean.unit_weight.iter().copied().fold(0.0, f32::max);
        Self {
            elements,
            numbers,
            stress_unit: heaviest * slope.height() as f32,
            length_unit: mesh.element_size,
            survey: Survey::new(slope, mesh),
            mean: mean.clone(),
            materials: mesh.materials.iter().map(|&number| settings.material(number)).collect(),
            depths: (0..mesh.elements.len()).map(depth).collect(),
            held,
            tributary_areas,
        }
    }

    pub fn node_count(&self) -> usize {
        self.held.len()
    }

    /// The nodal forces on the soil's skeleton.
    pub fn load(&self, soil: &Soil) -> Vec<[f32; 2]> {
        let mut load = vec![[0.0; 2]; self.node_count()];
        let scale = self.length_unit as f32 / self.stress_unit;
        for ((element, areas), &weight) in
            self.elements.iter().zip(&self.tributary_areas).zip(&soil.unit_weight)
        {
            for (&node, &area) in element.nodes.iter().zip(areas) {
                load[node as usize][1] -= area * weight * scale;
            }
        }
        load
    }

    /// Each element's c and tan(phi).
    pub fn strength(&self, soil: &Soil) -> impl Iterator<Item = [f32; 2]> {
        let scale = 1.0 / self.stress_unit;
        soil.cohesion
            .iter()
            .zip(&soil.tan_friction)
            .map(move |(cohesion, &tan)| [cohesion * scale, tan])
    }

    /// Factorises B' W D B, given each element's bulk and shear moduli.
    pub fn factorise(
        &self,
        moduli: impl Fn(usize) -> [f64; 2],
    ) -> Result<Factor, SingularStiffness> {
        Factor::new(&self.elements, &self.held, moduli)
    }

    /// Nodal values in the mesh's numbering.
    pub fn in_mesh_order(&self, values: &[[f32; 2]]) -> Vec<[f32; 2]> {
        self.numbers.iter().map(|&number| values[number as usize]).collect()
    }
}
