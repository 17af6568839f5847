//! The elements over a point.

use std::collections::HashMap;

use slipfield_slope::Point;

use slipfield_mesh::Mesh;

pub struct Overburden<'a> {
    mesh: &'a Mesh,
    /// The elements that reach into each vertical strip of one element size.
    strips: HashMap<i64, Vec<u32>>,
}

impl<'a> Overburden<'a> {
    pub fn new(mesh: &'a Mesh) -> Self {
        let mut strips: HashMap<i64, Vec<u32>> = HashMap::new();
        for element in 0..mesh.elements.len() {
            let mut reached = mesh.corners(element).map(|[x, _]| strip(mesh, x));
            reached.sort();
            (reached[0]..=reached[3])
                .for_each(|strip| strips.entry(strip).or_default().push(element as u32));
        }
        Self { mesh, strips }
    }

    /// Each element on the vertical above a point, with the length of the vertical in it.
    pub fn above(&self, [x, y]: Point) -> Vec<(u32, f32)> {
        let length_in = |&element: &u32| {
            let corners = self.mesh.corners(element as usize);
            let sides = (0..4)
                .map(|k| [corners[k], corners[(k + 1) % 4]])
                .filter(|[a, b]| (a[0] <= x) != (b[0] <= x));
            // Going anticlockwise, the top runs left and the bottom right.
            let signed_height = |[a, b]: [Point; 2]| {
                (a[0] - b[0]).signum()
                    * (a[1] + (b[1] - a[1]) * (x - a[0]) / (b[0] - a[0]) - y).max(0.0)
            };
            (element, sides.map(signed_height).sum::<f64>() as f32)
        };
        self.strips
            .get(&strip(self.mesh, x))
            .into_iter()
            .flatten()
            .map(length_in)
            .filter(|part| part.1 > 0.0)
            .collect()
    }
}

fn strip(mesh: &Mesh, x: f64) -> i64 {
    ((x - mesh.nodes[0][0]) / mesh.element_size).floor() as i64
}
