//! Vertical lines through the mesh, along which a velocity field is read.

use slipfield_slope::{Polyline, Slope};

use slipfield_mesh::{Cell, Mesh};

/// A place where a vertical crosses half an element's side.
#[derive(Clone, Copy)]
pub struct Sample {
    pub y: f64,
    nodes: [u32; 2],
    /// How far along from the first node to the second.
    share: f32,
}

impl Sample {
    pub fn read(&self, nodal: &[f32]) -> f32 {
        let [a, b] = self.nodes.map(|node| nodal[node as usize]);
        a + self.share * (b - a)
    }
}

pub struct Vertical {
    pub x: f64,
    /// The width of the strip that the vertical stands for.
    pub width: f64,
    /// The samples, from the base up to the ground.
    pub samples: Vec<Sample>,
}

pub struct GridElement {
    pub corners: [u32; 4],
    /// The area, in squared element sizes.
    pub area: f32,
    pub material: usize,
}

pub struct SamplingGrid {
    pub verticals: Vec<Vertical>,
    pub ground: Polyline,
    pub height: f64,
    pub element_size: f64,
    pub elements: Vec<GridElement>,
}

impl SamplingGrid {
    pub fn new(slope: &Slope, mesh: &Mesh) -> Self {
        let mut verticals = verticals(slope, mesh);
        for element in &mesh.elements {
            for nodes in
                element.sides().flat_map(|[start, middle, end]| [[start, middle], [middle, end]])
            {
                let [a, b] = nodes.map(|node| mesh.nodes[node as usize]);
                let [first, end] = [a[0].min(b[0]), a[0].max(b[0])]
                    .map(|x| verticals.partition_point(|vertical| vertical.x < x));
                for vertical in &mut verticals[first..end] {
                    let share = ((vertical.x - a[0]) / (b[0] - a[0])).clamp(0.0, 1.0);
                    vertical.samples.push(Sample {
                        y: a[1] + share * (b[1] - a[1]),
                        nodes,
                        share: share as f32,
                    });
                }
            }
        }
        for vertical in &mut verticals {
            vertical.samples.sort_by(|a, b| a.y.total_cmp(&b.y));
            vertical.samples.dedup_by(|a, b| a.y - b.y < 1e-6 * mesh.element_size);
        }
        let summary = |(k, nodes): (usize, &[u32; 8])| {
            let area = mesh.area(k) / mesh.element_size.powi(2);
            GridElement {
                corners: [nodes[0], nodes[1], nodes[2], nodes[3]],
                area: area as f32,
                material: mesh.materials[k],
            }
        };
        Self {
            verticals,
            ground: slope.surface().clone(),
            height: slope.height(),
            element_size: mesh.element_size,
            elements: mesh.elements.iter().enumerate().map(summary).collect(),
        }
    }
}

/// The verticals, two to the smallest element that they cross, with no samples yet.
fn verticals(slope: &Slope, mesh: &Mesh) -> Vec<Vertical> {
    let [left, right] = slope.sides();
    let count = (2.0 * (right - left) / mesh.element_size).round().max(2.0) as usize;
    let spacing = (right - left) / count as f64;
    let strip = |k: usize| {
        let [from, to] = [k, k + 1].map(|edge| left + edge as f64 * spacing);
        let parts =
            (mesh.element_size / mesh.size_within([[from, f64::MIN], [to, f64::MAX]])).round();
        (0..parts as usize).map(move |part| Vertical {
            x: left + (k as f64 + (part as f64 + 0.5) / parts) * spacing,
            width: spacing / parts,
            samples: Vec::new(),
        })
    };
    (0..count).flat_map(strip).collect()
}
