//! The mesh as a network: a control volume about each corner, and links that carry water between them.
//!
//! Each quadrilateral is cut into two linear triangles, along the diagonal that keeps its own link
//! positive. On a rectangle that link vanishes, which leaves the five-point stencil.

use std::sync::Arc;

use slipfield_mesh::{Cell, Mesh};
use slipfield_slope::geometry::{area, between, minus};
use slipfield_slope::{Hydraulics, Point, Triangulation};

use crate::retention::Curve;

/// A diagonal's weight under this is rounding.
const NEGLIGIBLE: f64 = 1e-7;
/// The default front, in element sizes. A link spreads it by as much again.
const FRONT: f64 = 0.5;
/// Dry soil gives up this share of its pores for each slope's height of suction. With no storage at
/// all, no step in time would be short enough to steady its head.
const RESIDUAL_STORAGE: f64 = 1e-4;

pub struct Network {
    /// The triangles, of which element k has 2k and 2k + 1.
    pub triangulation: Arc<Triangulation>,
    /// For each corner of the mesh, its number here.
    pub numbers: Vec<u32>,
    pub links: Vec<Link>,
    /// The links that meet at each node.
    pub links_at: Vec<Vec<u32>>,
    /// For each node, the head over which all its links and stores are saturated.
    pub tops: Vec<f64>,
    /// The storage of each node; empty for a steady flow.
    pub stores: Vec<Vec<Storage>>,
    /// The area of each control volume, with the curve of one of its soils.
    pub areas: Vec<(f64, usize)>,
    pub curves: Vec<Curve>,
    /// The share of its pores that dry soil gives up, per unit head.
    residual_storage: f64,
    /// Each element's permeability tensor, per unit of its permeability: xx, xy and yy.
    pub tensors: Vec<[f64; 3]>,
}

/// An edge, within soils of one retention curve.
pub struct Link {
    pub nodes: [u32; 2],
    pub curve: usize,
    /// The elevation of the link's middle.
    pub level: f64,
    /// The elevation of the highest middle of a side in the triangles beside the link.
    pub highest_level: f64,
    /// The elements whose permeabilities, times these weights, sum to the link's transmissibility.
    pub parts: [(u32, f64); 2],
}

/// The part of a control volume in one material, over its node or under it.
pub struct Storage {
    material: usize,
    is_above: bool,
    pub curve: usize,
    /// The elevation of the part's centre.
    pub level: f64,
    area: f64,
    /// What the part gives up as it drains, and what it takes in per unit head once saturated.
    pub capacities: [f64; 2],
}

impl Network {
    /// Cuts a mesh into control volumes, given the `soils` of its materials.
    pub fn new(mesh: &Mesh, soils: &[Hydraulics], height: f64, is_transient: bool) -> Self {
        let mut numbers = vec![u32::MAX; mesh.nodes.len()];
        let mut nodes = Vec::new();
        for &corner in mesh.elements.iter().flat_map(Cell::corners) {
            if numbers[corner as usize] == u32::MAX {
                numbers[corner as usize] = nodes.len() as u32;
                nodes.push(mesh.nodes[corner as usize]);
            }
        }
        let curve_of = |soil: &Hydraulics| {
            soils.iter().take_while(|other| other.retention != soil.retention).count()
        };
        let curves: Vec<usize> = soils.iter().map(curve_of).collect();
        let by_material: Vec<_> = soils.iter().map(tensor).collect();
        let mut links =
            Links { all: Vec::with_capacity(3 * nodes.len()), at: vec![Vec::new(); nodes.len()] };
        let mut triangles = Vec::new();
        let mut areas = vec![(0.0, 0); nodes.len()];
        let mut stores: Vec<Vec<Storage>> =
            nodes.iter().filter(|_| is_transient).map(|_| Vec::new()).collect();
        for (element, &material) in mesh.materials.iter().enumerate() {
            let corners: [u32; 4] =
                std::array::from_fn(|k| numbers[mesh.elements[element][k] as usize]);
            triangles.extend(links.add_quadrilateral(
                &nodes,
                corners,
                element as u32,
                by_material[material],
                curves[material],
            ));
            let places = mesh.corners(element);
            let centre = mesh.centre(element);
            for (k, node) in corners.map(|node| node as usize).into_iter().enumerate() {
                let [next, previous] =
                    [1, 3].map(|step| between(places[k], places[(k + step) % 4], 0.5));
                let part = area(&[places[k], next, centre, previous]);
                areas[node] = (areas[node].0 + part, curves[material]);
                if let Some(stores) = stores.get_mut(node) {
                    let soil = &soils[material];
                    add_storage(
                        stores,
                        Storage {
                            material,
                            is_above: centre[1] > places[k][1],
                            curve: curves[material],
                            level: (centre[1] + places[k][1]) / 2.0,
                            area: part,
                            capacities: [soil.drainable_porosity, soil.specific_storage]
                                .map(|each| each * part),
                        },
                    );
                }
            }
        }
        let top = |own: &Vec<u32>| {
            own.iter()
                .map(|&link| links.all[link as usize].highest_level)
                .fold(f64::NEG_INFINITY, f64::max)
        };
        Self {
            tops: links.at.iter().map(top).collect(),
            triangulation: Triangulation::new(nodes, triangles).into(),
            numbers,
            links: links.all,
            links_at: links.at,
            stores,
            areas,
            residual_storage: RESIDUAL_STORAGE / height,
            curves: soils
                .iter()
                .map(|soil| Curve::new(soil.retention, FRONT * mesh.element_size))
                .collect(),
            tensors: mesh.materials.iter().map(|&material| by_material[material]).collect(),
        }
    }

    pub fn nodes(&self) -> &[Point] {
        &self.triangulation.nodes
    }

    /// The water that a node's control volume holds at a head, and its derivative.
    #[inline]
    pub fn stored(&self, node: usize, head: f64) -> [f64; 2] {
        let add = |[water, capacity]: [f64; 2], store: &Storage| {
            let pressure_head = head - store.level;
            let [pores, elastic] = store.capacities;
            let [saturation, slope] = self.curves[store.curve].saturation(pressure_head);
            let elastic =
                if pressure_head >= 0.0 { elastic } else { pores * self.residual_storage };
            [
                water + pores * saturation + elastic * pressure_head,
                capacity + pores * slope + elastic,
            ]
        };
        self.stores[node].iter().fold([0.0; 2], add)
    }
}

struct Links {
    all: Vec<Link>,
    at: Vec<Vec<u32>>,
}

impl Links {
    /// Adds the links of an element, and gives its two triangles.
    fn add_quadrilateral(
        &mut self,
        nodes: &[Point],
        corners: [u32; 4],
        element: u32,
        tensor: [f64; 3],
        curve: usize,
    ) -> [[u32; 3]; 2] {
        // The diagonal is the side opposite the middle corner of each.
        let halves =
            |first: usize| [0, 2].map(|half| [0, 1, 2].map(|k| corners[(first + half + k) % 4]));
        let weights =
            |triangle: [u32; 3]| side_weights(triangle.map(|node| nodes[node as usize]), tensor);
        let diagonal =
            |halves: [[u32; 3]; 2]| halves.map(|half| weights(half)[1]).iter().sum::<f64>();
        let triangles = halves(usize::from(diagonal(halves(0)) < -NEGLIGIBLE));
        let has_diagonal = diagonal(triangles) > NEGLIGIBLE;
        for triangle in triangles {
            let ends =
                |opposite: usize| [triangle[(opposite + 1) % 3], triangle[(opposite + 2) % 3]];
            let levels = [0, 1, 2]
                .map(|k| ends(k).map(|node| nodes[node as usize][1] / 2.0).iter().sum::<f64>());
            let highest_level = levels.into_iter().fold(f64::NEG_INFINITY, f64::max);
            for (k, weight) in
                weights(triangle).into_iter().enumerate().filter(|&(k, _)| k != 1 || has_diagonal)
            {
                self.add(Link {
                    nodes: ends(k),
                    curve,
                    level: levels[k],
                    highest_level,
                    parts: [(element, weight), (element, 0.0)],
                });
            }
        }
        triangles
    }

    /// The triangle on an edge's other side runs along it the other way.
    fn add(&mut self, link: Link) {
        let [from, to] = link.nodes;
        let is_twin = |&&other: &&u32| {
            self.all[other as usize].nodes == [to, from]
                && self.all[other as usize].curve == link.curve
        };
        if let Some(&twin) = self.at[from as usize].iter().find(is_twin) {
            let twin = &mut self.all[twin as usize];
            twin.parts[1] = link.parts[0];
            twin.highest_level = twin.highest_level.max(link.highest_level);
        } else {
            link.nodes.iter().for_each(|&node| self.at[node as usize].push(self.all.len() as u32));
            self.all.push(link);
        }
    }
}

/// For the side opposite each corner, minus the entry of a linear triangle's conductivity matrix.
fn side_weights(corners: [Point; 3], [xx, xy, yy]: [f64; 3]) -> [f64; 3] {
    let sides = [0, 1, 2].map(|k| minus(corners[(k + 2) % 3], corners[(k + 1) % 3]));
    let four_areas = 4.0 * area(&corners);
    [0, 1, 2].map(|k| {
        let [ax, ay] = sides[(k + 1) % 3];
        let [bx, by] = sides[(k + 2) % 3];
        -(xx * ay * by - xy * (ax * by + ay * bx) + yy * ax * bx) / four_areas
    })
}

fn tensor(soil: &Hydraulics) -> [f64; 3] {
    let (sin, cos) = soil.bedding_angle.sin_cos();
    let ratio = soil.permeability_ratio;
    [cos * cos + ratio * sin * sin, (1.0 - ratio) * sin * cos, sin * sin + ratio * cos * cos]
}

fn add_storage(stores: &mut Vec<Storage>, new: Storage) {
    let is_like =
        |store: &&mut Storage| (store.material, store.is_above) == (new.material, new.is_above);
    let Some(store) = stores.iter_mut().find(is_like) else { return stores.push(new) };
    store.area += new.area;
    store.level += (new.level - store.level) * new.area / store.area;
    store.capacities = [0, 1].map(|k| store.capacities[k] + new.capacities[k]);
}
