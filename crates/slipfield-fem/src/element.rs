//! The eight-node quadrilateral with 2 x 2 integration.
//!
//! ```text
//! 3 --- 6 --- 2      The corners run anticlockwise, and then the middles of the sides.
//! |  x     x  |      Gauss point k (x) lies toward corner k, at 1 / sqrt(3) of the way
//! 7           5      from the centre.
//! |  x     x  |
//! 0 --- 4 --- 1
//! ```
//!
//! Strain is (exx + eyy, exx - eyy, gxy) and stress is ((sxx + syy)/2, (sxx - syy)/2, sxy), with
//! tension positive. The first entry of each is the volumetric part, the other two the shear.

use std::array::from_fn;

use slipfield_slope::Point;
use slipfield_slope::geometry::cross;

use slipfield_lanes::Vector;

pub const NODES: usize = 8;
pub const GAUSS_POINTS: usize = 4;
/// In B u, and in its transpose.
pub const MULTIPLY_ADDS: usize = 4 * NODES * GAUSS_POINTS;

/// A stress or strain at each Gauss point of one element.
pub type AtPoints<V> = [[V; 3]; GAUSS_POINTS];

const NODE_POSITIONS: [Point; NODES] =
    [[-1., -1.], [1., -1.], [1., 1.], [-1., 1.], [0., -1.], [1., 0.], [0., 1.], [-1., 0.]];

/// An element's shape functions at one Gauss point.
pub struct GaussPoint {
    /// Where it is.
    pub position: Point,
    /// By node.
    pub values: [f64; NODES],
    /// Likewise.
    pub gradients: [Point; NODES],
    /// The determinant of the Jacobian, which is the area that the point stands for.
    pub weight: f64,
}

/// Of the element with these nodes.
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
        let (mut miss, mut by_xi, mut by_eta) = ([0.0; 2], [0.0; 2], [0.0; 2]);
        for (corner, [a, b]) in corners.iter().zip(NODE_POSITIONS) {
            let (across, up) = (1.0 + a * at[0], 1.0 + b * at[1]);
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
    let (across, up) = (1.0 + a * xi, 1.0 + b * eta);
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

/// Elastic moduli in plane strain.
#[derive(Clone, Copy)]
pub struct Moduli {
    /// The mean in-plane stress per unit volumetric strain.
    pub bulk: f64,
    pub shear: f64,
}

/// What the kernels need of an element.
pub struct Element {
    /// In the solver's numbering.
    pub nodes: [u32; NODES],
    pub weights: [f32; GAUSS_POINTS],
    /// By node, then by Gauss point.
    pub gradients: [[[f32; 2]; GAUSS_POINTS]; NODES],
}

impl Element {
    pub fn new(nodes: [u32; NODES], points: &[GaussPoint; GAUSS_POINTS]) -> Self {
        Self {
            nodes,
            weights: from_fn(|point| points[point].weight as f32),
            gradients: from_fn(|node| {
                from_fn(|point| points[point].gradients[node].map(|g| g as f32))
            }),
        }
    }

    /// B u.
    #[inline(always)]
    pub fn strain<V: Vector>(&self, zero: V, displacement: &[[V; 2]]) -> AtPoints<V> {
        let mut sums = [[zero; 3]; GAUSS_POINTS];
        for (&node, gradients) in self.nodes.iter().zip(&self.gradients) {
            let [u, v] = displacement[node as usize];
            for ([xx, yy, xy], &[dx, dy]) in sums.iter_mut().zip(gradients) {
                (*xx, *yy, *xy) = (xx.plus(dx, u), yy.plus(dy, v), xy.plus(dy, u).plus(dx, v));
            }
        }
        for [xx, yy, _] in &mut sums {
            (*xx, *yy) = (*xx + *yy, *xx - *yy);
        }
        sums
    }

    /// Adds B' W s to the nodal forces.
    #[inline(always)]
    pub fn add_forces<V: Vector>(&self, mut stress: AtPoints<V>, forces: &mut [[V; 2]]) {
        for (stress, &weight) in stress.iter_mut().zip(&self.weights) {
            let [mean, half_difference, xy] = *stress;
            let (xx, yy) = (mean + half_difference, mean - half_difference);
            *stress = [xx.times(weight), yy.times(weight), xy.times(weight)];
        }
        for (&node, gradients) in self.nodes.iter().zip(&self.gradients) {
            let [mut x, mut y] = forces[node as usize];
            for (&[xx, yy, xy], &[dx, dy]) in stress.iter().zip(gradients) {
                (x, y) = (x.plus(dx, xx).plus(dy, xy), y.plus(dy, yy).plus(dx, xy));
            }
            forces[node as usize] = [x, y];
        }
    }

    /// The block of B' W D B that couples two nodes, for D = diag(bulk, shear, shear).
    pub fn stiffness(
        &self,
        [row, column]: [usize; 2],
        Moduli { bulk, shear }: Moduli,
    ) -> [[f64; 2]; 2] {
        let mut block = [[0.0; 2]; 2];
        for point in 0..GAUSS_POINTS {
            let [[ax, ay], [bx, by]] =
                [row, column].map(|node| self.gradients[node][point].map(f64::from));
            let weight = f64::from(self.weights[point]);
            block[0][0] += weight * ((bulk + shear) * ax * bx + shear * ay * by);
            block[0][1] += weight * ((bulk - shear) * ax * by + shear * ay * bx);
            block[1][0] += weight * ((bulk - shear) * ay * bx + shear * ax * by);
            block[1][1] += weight * ((bulk + shear) * ay * by + shear * ax * bx);
        }
        block
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use slipfield_slope::geometry::{area, between};

    #[test]
    fn a_distorted_element_has_its_area_and_reproduces_a_linear_field() {
        let corners = [[0.0, 0.0], [3.0, 0.5], [2.0, 2.0], [-0.5, 1.0]];
        let nodes: [Point; 8] = from_fn(|k| {
            if k < 4 { corners[k] } else { between(corners[k - 4], corners[(k + 1) % 4], 0.5) }
        });
        let points = gauss_points(nodes);
        assert!(
            (points.iter().map(|point| point.weight).sum::<f64>() - area(&corners)).abs() < 1e-12
        );
        for point in points {
            let field = nodes.map(|[x, y]| 2.0 * x - 5.0 * y);
            let slope =
                [0, 1].map(|axis| (0..8).map(|k| point.gradients[k][axis] * field[k]).sum::<f64>());
            assert!((slope[0] - 2.0).abs() < 1e-12 && (slope[1] + 5.0).abs() < 1e-12);
            assert!((point.values.iter().sum::<f64>() - 1.0).abs() < 1e-12);
        }
    }
}
