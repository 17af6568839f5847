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

use crate::derivatives;

pub const NODES: usize = 8;
pub const GAUSS_POINTS: usize = 4;
/// In B u, and in its transpose. An addition counts as one.
pub const MULTIPLY_ADDS: usize = 2 * derivatives::OPERATIONS + 10 * GAUSS_POINTS;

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
    /// The gradients of xi and eta, which are the inverse of the Jacobian.
    pub natural_gradients: [Point; 2],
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
    /// By Gauss point: the gradients of xi and eta, over the scale of the derivatives along them.
    natural_gradients: [[[f32; 2]; 2]; GAUSS_POINTS],
    /// The same times the weight.
    weighted_gradients: [[[f32; 2]; 2]; GAUSS_POINTS],
    /// Those of the shape functions, by node and then by Gauss point.
    gradients: Box<[[[f32; 2]; GAUSS_POINTS]; NODES]>,
}

impl Element {
    pub fn new(nodes: [u32; NODES], points: &[GaussPoint; GAUSS_POINTS]) -> Self {
        let natural = |point: &GaussPoint, times: f64| {
            let scaled = |part: f64| (part * times / derivatives::SCALE) as f32;
            point.natural_gradients.map(|gradient| gradient.map(scaled))
        };
        Self {
            nodes,
            weights: from_fn(|point| points[point].weight as f32),
            natural_gradients: points.each_ref().map(|point| natural(point, 1.0)),
            weighted_gradients: points.each_ref().map(|point| natural(point, point.weight)),
            gradients: Box::new(from_fn(|node| {
                from_fn(|point| points[point].gradients[node].map(|g| g as f32))
            })),
        }
    }

    /// B u.
    #[inline(always)]
    pub fn strain<V: Vector>(&self, zero: V, displacement: &[[V; 2]]) -> AtPoints<V> {
        let of_x = self.gradient::<V, 0>(zero, displacement);
        let of_y = self.gradient::<V, 1>(zero, displacement);
        let mut strain = [[zero; 3]; GAUSS_POINTS];
        for point in 0..GAUSS_POINTS {
            let ([xx, xy], [yx, yy]) = (of_x[point], of_y[point]);
            strain[point] = [xx + yy, xx - yy, xy + yx];
        }
        strain
    }

    /// Of the displacement along one axis, at each Gauss point.
    #[inline(always)]
    fn gradient<V: Vector, const AXIS: usize>(
        &self,
        zero: V,
        displacement: &[[V; 2]],
    ) -> [[V; 2]; GAUSS_POINTS] {
        let mut values = [zero; NODES];
        for (value, &node) in values.iter_mut().zip(&self.nodes) {
            *value = displacement[node as usize][AXIS];
        }
        let mut gradients = derivatives::at_points(values);
        for (gradient, [xi, eta]) in gradients.iter_mut().zip(&self.natural_gradients) {
            let [by_xi, by_eta] = *gradient;
            *gradient =
                [by_xi.times(xi[0]).plus(eta[0], by_eta), by_xi.times(xi[1]).plus(eta[1], by_eta)];
        }
        gradients
    }

    /// Adds B' W s to the nodal forces.
    #[inline(always)]
    pub fn add_forces<V: Vector>(&self, stress: AtPoints<V>, forces: &mut [[V; 2]]) {
        self.add_forces_along::<V, 0>(&stress, forces);
        self.add_forces_along::<V, 1>(&stress, forces);
    }

    #[inline(always)]
    fn add_forces_along<V: Vector, const AXIS: usize>(
        &self,
        stress: &AtPoints<V>,
        forces: &mut [[V; 2]],
    ) {
        let mut fluxes = [[stress[0][0]; 2]; GAUSS_POINTS];
        for (point, &[mean, half_difference, shear]) in stress.iter().enumerate() {
            let normal = if AXIS == 0 { mean + half_difference } else { mean - half_difference };
            for (flux, gradient) in fluxes[point].iter_mut().zip(&self.weighted_gradients[point]) {
                *flux = normal.times(gradient[AXIS]).plus(gradient[1 - AXIS], shear);
            }
        }
        for (&node, force) in self.nodes.iter().zip(derivatives::transposed(fluxes)) {
            let sum = &mut forces[node as usize][AXIS];
            *sum = *sum + force;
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
    use slipfield_lanes::{InstructionSet, Job};
    use slipfield_slope::geometry::{area, between};

    struct Products;

    impl Job for Products {
        type Output = ();

        fn run<V: Vector>(self, zero: V) {
            let points = gauss_points(distorted());
            let element = Element::new(from_fn(|node| node as u32), &points);
            let unit = |place: usize, of: usize| zero.splat(f32::from(place == of));
            for (node, axis) in (0..2 * NODES).map(|dof| (dof / 2, dof % 2)) {
                let moved: [[V; 2]; NODES] =
                    from_fn(|k| from_fn(|j| unit(2 * k + j, 2 * node + axis)));
                let strain = element.strain(zero, &moved);
                for (point, part) in (0..3 * GAUSS_POINTS).map(|k| (k / 3, k % 3)) {
                    let [dx, dy] = points[point].gradients[node];
                    let entry = [[dx, dx, dy], [dy, -dy, dx]][axis][part];
                    let mut forces = [[zero; 2]; NODES];
                    element.add_forces(
                        from_fn(|k| from_fn(|j| unit(3 * k + j, 3 * point + part))),
                        &mut forces,
                    );
                    let [strain, force] = [strain[point][part], forces[node][axis]]
                        .map(|found| f64::from(found.lanes()[0]));
                    assert!(
                        (strain - entry).abs() < 1e-6
                            && (force - points[point].weight * entry).abs() < 1e-6
                    );
                }
            }
        }
    }

    const CORNERS: [Point; 4] = [[0.0, 0.0], [3.0, 0.5], [2.0, 2.0], [-0.5, 1.0]];

    fn distorted() -> [Point; NODES] {
        from_fn(
            |k| if k < 4 { CORNERS[k] } else { between(CORNERS[k - 4], CORNERS[(k + 1) % 4], 0.5) },
        )
    }

    #[test]
    fn every_entry_of_b_and_its_transpose_is_that_of_the_shape_functions() {
        InstructionSet::Scalar.run(Products);
    }

    #[test]
    fn a_distorted_element_has_its_area_and_reproduces_a_linear_field() {
        let nodes = distorted();
        let points = gauss_points(nodes);
        assert!(
            (points.iter().map(|point| point.weight).sum::<f64>() - area(&CORNERS)).abs() < 1e-12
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
