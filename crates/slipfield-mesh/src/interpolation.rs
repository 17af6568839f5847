//! The serendipity shape functions of an eight-node [`Quadrilateral`](crate::Quadrilateral), and
//! the 2 x 2 Gauss rule. Gauss point k lies toward corner k, at 1 / sqrt(3) of the way from the centre.

use std::array::from_fn;

use slipfield_slope::Point;
use slipfield_slope::geometry::cross;

use crate::Mesh;

/// The shape functions of one element.
pub const NODES: usize = 8;
/// The points of the Gauss rule.
pub const GAUSS_POINTS: usize = 4;

const NODE_POSITIONS: [Point; NODES] =
    [[-1., -1.], [1., -1.], [1., 1.], [-1., 1.], [0., -1.], [1., 0.], [0., 1.], [-1., 0.]];

/// An element's shape functions at one Gauss point.
pub struct GaussPoint {
    /// The point's coordinates.
    pub position: Point,
    /// The value of each node's function.
    pub values: [f64; NODES],
    /// The gradient of each node's function.
    pub gradients: [Point; NODES],
    /// The gradients of xi and eta, which are the inverse of the Jacobian.
    pub natural_gradients: [Point; 2],
    /// The determinant of the Jacobian, which is the area that the point stands for.
    pub weight: f64,
}

impl Mesh {
    /// An element's Gauss points, with lengths in element sizes from the mesh's first node.
    pub fn gauss_points(&self, element: usize) -> [GaussPoint; GAUSS_POINTS] {
        let scaled = |node: u32| {
            from_fn(|axis| {
                (self.nodes[node as usize][axis] - self.nodes[0][axis]) / self.element_size
            })
        };
        gauss_points(self.elements[element].map(scaled))
    }
}

/// The Gauss points of the element whose nodes have these coordinates.
pub fn gauss_points(nodes: [Point; NODES]) -> [GaussPoint; GAUSS_POINTS] {
    from_fn(|point| {
        let at = NODE_POSITIONS[point].map(|corner| corner / 3f64.sqrt());
        let shapes = NODE_POSITIONS.map(|node| shape(node, at));
        let derivative = |along: usize, of: usize| -> f64 {
            (0..NODES).map(|k| shapes[k].1[along] * (nodes[k][of] - nodes[0][of])).sum()
        };
        let jacobian = [0, 1].map(|along| [0, 1].map(|of| derivative(along, of)));
        let [[x_xi, y_xi], [x_eta, y_eta]] = jacobian;
        let weight = x_xi * y_eta - x_eta * y_xi;
        let gradient = |[xi, eta]: Point| {
            [(y_eta * xi - y_xi * eta) / weight, (x_xi * eta - x_eta * xi) / weight]
        };
        GaussPoint {
            position: [0, 1].map(|axis| (0..NODES).map(|k| shapes[k].0 * nodes[k][axis]).sum()),
            values: shapes.map(|shape| shape.0),
            gradients: shapes.map(|shape| gradient(shape.1)),
            natural_gradients: [[1.0, 0.0], [0.0, 1.0]].map(gradient),
            weight,
        }
    })
}

/// The shape functions at a point of an element that has straight sides. One that is just outside is
/// moved onto it.
pub fn values_at(corners: [Point; 4], point: Point) -> [f64; NODES] {
    const NEWTON_STEPS: usize = 12;
    let mut at = [0.0; 2];
    for _ in 0..NEWTON_STEPS {
        let mut miss = [0.0; 2];
        let mut by_xi = [0.0; 2];
        let mut by_eta = [0.0; 2];
        for (corner, [a, b]) in corners.iter().zip(NODE_POSITIONS) {
            let across = 1.0 + a * at[0];
            let up = 1.0 + b * at[1];
            for axis in 0..2 {
                let offset = (corner[axis] - point[axis]) / 4.0;
                miss[axis] += across * up * offset;
                by_xi[axis] += a * up * offset;
                by_eta[axis] += b * across * offset;
            }
        }
        let step = [cross(miss, by_eta), cross(by_xi, miss)];
        at = [0, 1].map(|k| (at[k] - step[k] / cross(by_xi, by_eta)).clamp(-1.0, 1.0));
    }
    NODE_POSITIONS.map(|node| shape(node, at).0)
}

/// The serendipity function of the node at (a, b), and its gradient, at (xi, eta).
fn shape([a, b]: Point, [xi, eta]: Point) -> (f64, Point) {
    let across = 1.0 + a * xi;
    let up = 1.0 + b * eta;
    if a == 0.0 {
        ((1.0 - xi * xi) * up / 2.0, [-xi * up, b * (1.0 - xi * xi) / 2.0])
    } else if b == 0.0 {
        ((1.0 - eta * eta) * across / 2.0, [a * (1.0 - eta * eta) / 2.0, -eta * across])
    } else {
        let gradient =
            [a * up * (2.0 * a * xi + b * eta) / 4.0, b * across * (a * xi + 2.0 * b * eta) / 4.0];
        (across * up * (a * xi + b * eta - 1.0) / 4.0, gradient)
    }
}
