//! The twenty-node brick with 2 x 2 x 2 integration, as an eight-node quadrilateral drawn out along z.
//!
//! ```text
//!   11 -- 14 -- 10     Nodes 0 to 7 are the quadrilateral's at zeta = -1, and 8 to 15 the same at
//!   /|         /|      zeta = 1. Nodes 16 to 19 lie halfway between the corners. Each holds its rise
//! 19 15      18 13     over the mean of its two neighbours, which spans the same functions as the
//! /  |       /  |      usual basis, and lets the work be done in the plane:
//! 3 --- 6 --- 2 9
//! |  /        | /        u = (near + far) / 2 + zeta (far - near) / 2 + (1 - zeta^2) rise,
//! 7 16        5 17
//! |/          |/       where the rise is bilinear. Gauss points 2 k and 2 k + 1 lie on the near and
//! 0 --- 4 --- 1        the far side of the quadrilateral's point k.
//! ```
//!
//! Stress is (p, (sxx - syy) / 2, (szz - p) sqrt(3) / 2, sxy, syz, szx), with tension positive. The last
//! five are the deviator, and their length is the root of J2. Strain is its conjugate.

use std::array::from_fn;

use faer::Mat;
use slipfield_lanes::Vector;
use slipfield_mesh::Mesh;

pub const NODES: usize = 20;
pub const GAUSS_POINTS: usize = 8;
/// Zeta at the Gauss points, which is 1 / sqrt(3).
pub const THIRD_ROOT: f32 = 0.577_350_26;
/// The value of 1 - zeta^2 at the Gauss points, which is also its mean.
pub const RISE: f32 = 2.0 / 3.0;

/// A stress or strain at each Gauss point of one brick.
pub type AtPoints<V> = [[V; 6]; GAUSS_POINTS];

/// What the kernels need of an element of the section, which all its bricks share. Lengths are in element sizes.
pub struct CrossSection {
    /// The area that each Gauss point stands for.
    pub areas: [f32; 4],
    /// The shape functions, by node and then by Gauss point.
    pub values: [[f32; 4]; 8],
    /// The bilinear shape functions of the rises.
    pub bilinear: [[f32; 4]; 4],
    /// Half the gradient of each shape function.
    half_gradients: [[[f32; 2]; 4]; 8],
}

/// One brick, drawn out from an element of the section.
#[derive(Clone, Copy)]
pub struct Brick<'a> {
    pub section: &'a CrossSection,
    /// The nodes, in the solver's numbering.
    pub nodes: &'a [u32; NODES],
    pub length: f32,
}

/// A corner's part of a field that is bilinear, from the parts of the eight nodes.
pub fn at_corner(by_node: impl Fn(usize) -> f64, corner: usize) -> f64 {
    by_node(corner) + (by_node(corner + 4) + by_node((corner + 3) % 4 + 4)) / 2.0
}

impl CrossSection {
    pub fn new(mesh: &Mesh, element: usize) -> Self {
        let points = mesh.gauss_points(element);
        Self {
            areas: from_fn(|point| points[point].weight as f32),
            values: from_fn(|node| from_fn(|point| points[point].values[node] as f32)),
            bilinear: from_fn(|corner| {
                from_fn(|point| at_corner(|node| points[point].values[node], corner) as f32)
            }),
            half_gradients: from_fn(|node| {
                from_fn(|point| points[point].gradients[node].map(|slope| slope as f32 / 2.0))
            }),
        }
    }
}

impl Brick<'_> {
    /// The volume that a Gauss point stands for.
    #[inline(always)]
    pub fn weight(&self, point: usize) -> f32 {
        self.section.areas[point / 2] * self.length / 2.0
    }

    /// The strain B u at each Gauss point.
    #[inline(always)]
    pub fn strain<V: Vector>(&self, zero: V, velocity: &[[V; 3]]) -> AtPoints<V> {
        let x = self.gradient(zero, velocity, 0);
        let y = self.gradient(zero, velocity, 1);
        let z = self.gradient(zero, velocity, 2);
        let mut strain = [[zero; 6]; GAUSS_POINTS];
        for (point, strain) in strain.iter_mut().enumerate() {
            let [xx, xy, xz] = x[point];
            let [yx, yy, yz] = y[point];
            let [zx, zy, zz] = z[point];
            let in_plane = xx + yy;
            *strain = [
                in_plane + zz,
                xx - yy,
                (zz + zz - in_plane).times(THIRD_ROOT),
                xy + yx,
                yz + zy,
                zx + xz,
            ];
        }
        strain
    }

    /// Adds B' W s to the nodal forces.
    #[inline(always)]
    pub fn add_forces<V: Vector>(&self, zero: V, stress: &AtPoints<V>, forces: &mut [[V; 3]]) {
        let mut rows = [[[zero; 3]; GAUSS_POINTS]; 3];
        for (point, &[mean, half_difference, along, xy, yz, zx]) in stress.iter().enumerate() {
            let in_plane = mean.plus(-THIRD_ROOT, along);
            rows[0][point] = [in_plane + half_difference, xy, zx];
            rows[1][point] = [xy, in_plane - half_difference, yz];
            rows[2][point] = [zx, yz, mean.plus(2.0 * THIRD_ROOT, along)];
        }
        for (axis, tractions) in rows.iter().enumerate() {
            self.add_along(zero, tractions, axis, forces);
        }
    }

    /// The gradient of one component of a velocity, at each Gauss point.
    #[inline(always)]
    fn gradient<V: Vector>(
        &self,
        zero: V,
        velocity: &[[V; 3]],
        axis: usize,
    ) -> [[V; 3]; GAUSS_POINTS] {
        let CrossSection { values, bilinear, half_gradients, .. } = self.section;
        let mut sums = [zero; 8];
        let mut differences = [zero; 8];
        let mut rises = [zero; 4];
        for node in 0..8 {
            let near = velocity[self.nodes[node] as usize][axis];
            let far = velocity[self.nodes[node + 8] as usize][axis];
            sums[node] = far + near;
            differences[node] = far - near;
        }
        for corner in 0..4 {
            rises[corner] = velocity[self.nodes[corner + 16] as usize][axis];
        }
        for corner in 0..4 {
            sums[corner] = sums[corner].plus(2.0 * RISE, rises[corner]);
            sums[corner + 4] = sums[corner + 4].plus(RISE, rises[corner] + rises[(corner + 1) % 4]);
        }
        let mut gradient = [[zero; 3]; GAUSS_POINTS];
        for point in 0..4 {
            let mut middle = [zero; 2];
            let mut tilt = [zero; 2];
            let mut stretch = zero;
            let mut bend = zero;
            for node in 0..8 {
                let [dx, dy] = half_gradients[node][point];
                middle = [middle[0].plus(dx, sums[node]), middle[1].plus(dy, sums[node])];
                tilt = [tilt[0].plus(dx, differences[node]), tilt[1].plus(dy, differences[node])];
                stretch = stretch.plus(values[node][point], differences[node]);
            }
            for corner in 0..4 {
                bend = bend.plus(bilinear[corner][point], rises[corner]);
            }
            for (side, zeta) in [-THIRD_ROOT, THIRD_ROOT].into_iter().enumerate() {
                gradient[2 * point + side] = [
                    middle[0].plus(zeta, tilt[0]),
                    middle[1].plus(zeta, tilt[1]),
                    stretch.plus(-4.0 * zeta, bend).times(1.0 / self.length),
                ];
            }
        }
        gradient
    }

    /// Adds the transpose of [`Self::gradient`], with the weights, to the forces along one axis.
    #[inline(always)]
    fn add_along<V: Vector>(
        &self,
        zero: V,
        tractions: &[[V; 3]; GAUSS_POINTS],
        axis: usize,
        forces: &mut [[V; 3]],
    ) {
        let CrossSection { values, bilinear, half_gradients, .. } = self.section;
        let mut sums = [zero; 8];
        let mut differences = [zero; 8];
        let mut rises = [zero; 4];
        for point in 0..4 {
            let near = tractions[2 * point];
            let far = tractions[2 * point + 1];
            let weight = self.weight(2 * point);
            let middle = [(far[0] + near[0]).times(weight), (far[1] + near[1]).times(weight)];
            let tilt = [
                (far[0] - near[0]).times(weight * THIRD_ROOT),
                (far[1] - near[1]).times(weight * THIRD_ROOT),
            ];
            let stretch = (far[2] + near[2]).times(weight / self.length);
            let bend = (near[2] - far[2]).times(4.0 * THIRD_ROOT * weight / self.length);
            for node in 0..8 {
                let [dx, dy] = half_gradients[node][point];
                sums[node] = sums[node].plus(dx, middle[0]).plus(dy, middle[1]);
                differences[node] = differences[node]
                    .plus(dx, tilt[0])
                    .plus(dy, tilt[1])
                    .plus(values[node][point], stretch);
            }
            for corner in 0..4 {
                rises[corner] = rises[corner].plus(bilinear[corner][point], bend);
            }
        }
        for node in 0..8 {
            let near = &mut forces[self.nodes[node] as usize][axis];
            *near = *near + (sums[node] - differences[node]);
            let far = &mut forces[self.nodes[node + 8] as usize][axis];
            *far = *far + (sums[node] + differences[node]);
        }
        for corner in 0..4 {
            let beside = sums[corner + 4] + sums[(corner + 3) % 4 + 4];
            let halfway = &mut forces[self.nodes[corner + 16] as usize][axis];
            *halfway = (*halfway + rises[corner]).plus(2.0 * RISE, sums[corner]).plus(RISE, beside);
        }
    }

    /// B' W D B, for D = diag(bulk, shear, ..., shear), from the very numbers that the kernels use.
    pub fn stiffness(&self, bulk: f64, shear: f64) -> Mat<f64> {
        let gradients: [[[f64; 3]; NODES]; GAUSS_POINTS] =
            from_fn(|point| from_fn(|node| self.shape_gradient(node, point)));
        let mut stiffness = Mat::zeros(3 * NODES, 3 * NODES);
        for (row, column) in (0..NODES).flat_map(|row| (0..NODES).map(move |column| (row, column)))
        {
            let mut products = [[0.0; 3]; 3];
            for (point, gradients) in gradients.iter().enumerate() {
                for (i, j) in (0..3).flat_map(|i| (0..3).map(move |j| (i, j))) {
                    products[i][j] +=
                        f64::from(self.weight(point)) * gradients[row][i] * gradients[column][j];
                }
            }
            let trace = products[0][0] + products[1][1] + products[2][2];
            for (i, j) in (0..3).flat_map(|i| (0..3).map(move |j| (i, j))) {
                stiffness[(3 * row + i, 3 * column + j)] = (bulk - 2.0 / 3.0 * shear)
                    * products[i][j]
                    + shear * (products[j][i] + f64::from(i == j) * trace);
            }
        }
        stiffness
    }

    fn shape_gradient(&self, node: usize, point: usize) -> [f64; 3] {
        let CrossSection { values, bilinear, half_gradients, .. } = self.section;
        let zeta = f64::from(THIRD_ROOT) * [-1.0, 1.0][point % 2];
        let half = |node: usize, axis: usize| f64::from(half_gradients[node][point / 2][axis]);
        let per_length = f64::from(1.0 / self.length);
        if let Some(corner) = node.checked_sub(16) {
            let [dx, dy] = [0, 1]
                .map(|axis| 2.0 * f64::from(RISE) * at_corner(|node| half(node, axis), corner));
            return [dx, dy, -4.0 * zeta * f64::from(bilinear[corner][point / 2]) * per_length];
        }
        let side = [-1.0, 1.0][node / 8];
        let [dx, dy] = [0, 1].map(|axis| (1.0 + side * zeta) * half(node % 8, axis));
        [dx, dy, side * f64::from(values[node % 8][point / 2]) * per_length]
    }
}
