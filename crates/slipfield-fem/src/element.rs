//! The eight-node quadrilateral with 2 x 2 integration.
//!
//! Strain is (exx + eyy, exx - eyy, gxy) and stress is ((sxx + syy)/2, (sxx - syy)/2, sxy), with
//! tension positive. The first entry of each is the volumetric part, the other two the shear.

use std::array::from_fn;

use slipfield_lanes::Vector;
pub use slipfield_mesh::interpolation::{GAUSS_POINTS, GaussPoint, NODES};

use crate::derivatives;

/// The multiply-adds in B u, and as many in its transpose. An addition counts as one.
pub const MULTIPLY_ADDS: usize = 2 * derivatives::OPERATIONS + 10 * GAUSS_POINTS;

/// A stress or strain at each Gauss point of one element.
pub type AtPoints<V> = [[V; 3]; GAUSS_POINTS];

/// Elastic moduli in plane strain.
#[derive(Clone, Copy)]
pub struct Moduli {
    /// The mean in-plane stress per unit volumetric strain.
    pub bulk: f64,
    pub shear: f64,
}

/// What the kernels need of an element.
pub struct Element {
    /// The nodes, in the solver's numbering.
    pub nodes: [u32; NODES],
    pub weights: [f32; GAUSS_POINTS],
    /// The gradients of xi and eta at each Gauss point, over the scale of the derivatives along them.
    natural_gradients: [[[f32; 2]; 2]; GAUSS_POINTS],
    /// The natural gradients times the weights.
    weighted_gradients: [[[f32; 2]; 2]; GAUSS_POINTS],
    /// The gradients of the shape functions, by node and then by Gauss point.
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

    /// The strain B u at each Gauss point.
    #[inline(always)]
    pub fn strain<V: Vector>(&self, zero: V, displacement: &[[V; 2]]) -> AtPoints<V> {
        let of_x = self.gradient::<V, 0>(zero, displacement);
        let of_y = self.gradient::<V, 1>(zero, displacement);
        let mut strain = [[zero; 3]; GAUSS_POINTS];
        for point in 0..GAUSS_POINTS {
            let [xx, xy] = of_x[point];
            let [yx, yy] = of_y[point];
            strain[point] = [xx + yy, xx - yy, xy + yx];
        }
        strain
    }

    /// The gradient of the displacement along one axis, at each Gauss point.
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
    use slipfield_mesh::interpolation::gauss_points;
    use slipfield_slope::Point;
    use slipfield_slope::geometry::between;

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
}
