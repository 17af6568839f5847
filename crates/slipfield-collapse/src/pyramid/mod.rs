//! The Mohr-Coulomb pyramid at reduced strength, and the return mapping onto it.
//!
//! The largest Mohr's circle obeys the rule of plane strain. A trial stress returns straight to a face,
//! unless it meets an edge on the way, where two principal stresses are equal. It then goes down that
//! edge, as far as the apex.
//!
//! Stress is (p, (sxx - syy) / 2, (szz - p) sqrt(3) / 2, sxy, syz, szx), with tension positive. The last
//! five are the deviator, and their length is the root of J2.

mod principal;

use slipfield_lanes::Vector;

use crate::envelope::mohr_coulomb::MohrCoulomb;
use crate::{Controls, Metric, YieldSurface};
pub use principal::dot;
use principal::{INVERSE_ROOT_THREE, Principal, ROOT_THREE, circle};

/// The duality gap holds the mean stress fixed. In a solid, frictional soil goes on gaining pressure by arching
/// long after its shear has settled, so the gap is raised by this times sin(phi). Without that, the search
/// stops up to 0.9% under the semidefinite program's FS.
const CONFINEMENT: f32 = 6.0;

/// One brick's surface. With `FRICTION` off, phi is known to be zero and its terms are skipped.
pub struct Pyramid<V, const FRICTION: bool>(MohrCoulomb<V, FRICTION>);

/// What is taken off a trial stress to leave an admissible one.
pub struct SolidReturn<V> {
    /// The plastic flow g.
    pub flow: [V; 6],
    /// The plastic multiplier of the faces.
    pub multiplier: V,
    /// The centre of the admissible stress's largest Mohr's circle.
    pub centre: V,
    /// The radius of the admissible stress's largest Mohr's circle.
    pub radius: V,
}

/// The five deviatoric components of a stress or strain.
#[inline(always)]
pub fn deviator<V: Vector>(&[_, deviator @ ..]: &[V; 6]) -> [V; 5] {
    deviator
}

impl<V: Vector, const FRICTION: bool> Pyramid<V, FRICTION> {
    /// Reduces c and tan(phi) by the F of each lane.
    #[inline(always)]
    pub fn new(strength: [V; 2], controls: Controls<V>, metric: &Metric) -> Self {
        Self(MohrCoulomb::new(strength, controls, metric))
    }

    /// Returns a trial stress to the nearest admissible one in the metric diag(1 / kappa, 1, ..., 1).
    #[inline(always)]
    pub fn return_mapping(&self, trial: &[V; 6]) -> SolidReturn<V> {
        let mean = trial[0];
        let deviator = deviator(trial);
        let zero = mean.splat(0.0);
        let half = mean.splat(0.5);
        let MohrCoulomb { radius, sin, dilation, apex, .. } = self.0;
        let Principal { sign, along, across, axial } = Principal::new(&deviator);
        let (mut flow, multiplier, [centre, left], [flow_along, flow_across]);
        flow = [zero; 6];
        if FRICTION {
            // The far edge is 60 degrees round, and the same formulae hold when measured from it.
            let [far_along, far_across] = mirrored([along, across]);
            let meets_the_far = (across + far_across) * (sin * sign) + (across - far_across);
            let edge = meets_the_far.if_positive(zero - sign, sign);
            let from_edge = [
                meets_the_far.if_positive(far_along, along),
                meets_the_far.if_positive(far_across, across),
            ];
            let normal = [self.normal_along(edge), half.plus(-0.5, sin * edge)];
            let on_edge = normal[0].mul_add(from_edge[0], mean * sin - radius);
            let stiffness = normal[0].mul_add(normal[0], dilation * sin);
            let stays_on_face = from_edge[1] * stiffness - on_edge * normal[1];
            let of_face = stays_on_face.if_positive(normal[1], zero);
            multiplier = (of_face.mul_add(from_edge[1], on_edge)
                / of_face.mul_add(of_face, stiffness))
            .max(zero);
            let taken = [
                (multiplier * normal[0]).min(from_edge[0]),
                (multiplier * normal[1]).min(from_edge[1]),
            ];
            let from_far = mirrored(taken);
            flow[0] = (multiplier * dilation).max(mean - apex);
            [flow_along, flow_across] = [
                meets_the_far.if_positive(from_far[0], taken[0]),
                meets_the_far.if_positive(from_far[1], taken[1]),
            ];
            [centre, left] = circle(edge, from_edge[0] - taken[0], from_edge[1] - taken[1]);
        } else {
            let on_edge = along.times(ROOT_THREE / 2.0) - radius;
            multiplier = on_edge.plus(0.5, across).max(on_edge.times(4.0 / 3.0)).max(zero);
            [flow_along, flow_across] =
                [multiplier.times(ROOT_THREE / 2.0), (multiplier * half).min(across)];
            [centre, left] = circle(sign, along - flow_along, across - flow_across);
        }
        let of_deviator = flow_across / across;
        let of_axial = flow_along / along - of_deviator;
        for k in 0..5 {
            flow[k + 1] = of_deviator.mul_add(deviator[k], of_axial * axial[k]);
        }
        SolidReturn { flow, multiplier, centre: centre + (mean - flow[0]), radius: left }
    }

    /// The square of a proven bound on the largest F at which a stress is admissible.
    #[inline(always)]
    pub fn squared_safety(&self, stress: &[V; 6]) -> V {
        let [centre, radius] = Principal::new(&deviator(stress)).circle();
        self.0.squared_safety([stress[0] + centre, radius, radius.splat(0.0)])
    }

    /// The most work in shear that a stress with this `mean` could do on a strain, which is at a corner.
    #[inline(always)]
    pub fn greatest_work(&self, mean: V, strain: &[V; 5]) -> V {
        let Principal { sign, along, across, .. } = Principal::new(strain);
        if !FRICTION {
            return (self.0.radius * along).times(2.0 * INVERSE_ROOT_THREE);
        }
        let [far_along, _] = mirrored([along, across]);
        let at_corners =
            (along / self.normal_along(sign)).max(far_along / self.normal_along(sign.times(-1.0)));
        (self.0.radius + self.0.regularisation - mean * self.0.sin) * at_corners
    }

    /// The factor on the duality gap, for the strength that confinement may still add.
    #[inline(always)]
    pub fn confinement(&self) -> V {
        self.0.sin.splat(1.0).plus(CONFINEMENT, self.0.sin)
    }

    /// How fast the work on the flow falls with ln F.
    #[inline(always)]
    pub fn work_rate_by_log_factor(&self, returned: &SolidReturn<V>) -> V {
        let work = returned.multiplier * returned.radius;
        if FRICTION { work * self.0.sensitivity } else { work }
    }

    /// What the regularisation takes off the work on the flow.
    #[inline(always)]
    pub fn regularisation_work(&self, returned: &SolidReturn<V>) -> V {
        self.flow_integrands(returned)[0] * self.0.regularisation
    }

    /// What the gradient of FS integrates: the rate of plastic shear alone, and times the circle's centre and radius.
    #[inline(always)]
    pub fn flow_integrands(&self, returned: &SolidReturn<V>) -> [V; 3] {
        let at_apex =
            returned.flow[0] / self.0.dilation.max(returned.radius.splat(f32::MIN_POSITIVE));
        let rate = returned.multiplier.max(at_apex);
        [rate, rate * returned.centre, rate * returned.radius]
    }

    /// The part of a face's normal along the edge that has this sign.
    #[inline(always)]
    fn normal_along(&self, sign: V) -> V {
        sign.splat(ROOT_THREE / 2.0).plus(INVERSE_ROOT_THREE / 2.0, sign * self.0.sin)
    }
}

/// A point of the deviatoric plane, measured from the other edge of its face.
#[inline(always)]
fn mirrored<V: Vector>([along, across]: [V; 2]) -> [V; 2] {
    [along.plus(ROOT_THREE, across).times(0.5), (along.times(ROOT_THREE) - across).times(0.5)]
}

#[cfg(test)]
mod tests {
    use faer::{Mat, Side};
    use rand::{RngExt, SeedableRng};
    use rand_xoshiro::Xoshiro256PlusPlus;
    use slipfield_lanes::{InstructionSet, Job};
    use slipfield_settings::elements::Criterion;

    use super::*;

    const KAPPA: f32 = 7.0;

    /// Returns a trial stress at a given tan(phi), with c = 1 and F = 1.
    struct Return(f32, [f32; 6]);

    impl Job for Return {
        type Output = [f32; 6];

        fn run<V: Vector>(self, zero: V) -> [f32; 6] {
            let metric = Metric {
                shear: 1.0,
                bulk_ratio: KAPPA,
                regularisation: 0.0,
                least_compression: 0.0,
                tan_dilation: f32::INFINITY,
                tensile_strength: None,
                criterion: Criterion::MohrCoulomb,
                nearest_contact: 0.0,
            };
            let strength = [1.0, self.0].map(|value| zero.splat(value));
            let trial = self.1.map(|part| zero.splat(part));
            let returned = if self.0 > 0.0 {
                Pyramid::<V, true>::new(strength, Controls::new(zero), &metric)
                    .return_mapping(&trial)
            } else {
                Pyramid::<V, false>::new(strength, Controls::new(zero), &metric)
                    .return_mapping(&trial)
            };
            std::array::from_fn(|k| self.1[k] - returned.flow[k].lanes()[0])
        }
    }

    /// The excess of the largest Mohr's circle over the envelope, by a general routine for eigenvalues.
    fn excess(stress: [f32; 6], tan: f32) -> f64 {
        let [p, a, c, xy, yz, zx] = stress.map(f64::from);
        let third = c / 3f64.sqrt();
        let rows = [[p + a - third, xy, zx], [xy, p - a - third, yz], [zx, yz, p + 2.0 * third]];
        let values =
            Mat::from_fn(3, 3, |i, j| rows[i][j]).self_adjoint_eigenvalues(Side::Lower).unwrap();
        let (sin, cos) = f64::from(tan).atan().sin_cos();
        (values[2] - values[0] + (values[2] + values[0]) * sin) / 2.0 - cos
    }

    /// A third of them have two equal principal values, or all but, about any axis.
    fn trial(rng: &mut Xoshiro256PlusPlus, kind: usize) -> [f32; 6] {
        let mut trial: [f32; 6] = std::array::from_fn(|_| rng.random_range(-3.0..3.0));
        if kind.is_multiple_of(3) {
            let [_, x, y, z, size, _] = trial.map(|part| part / 2.0);
            let deviator = [
                (x * x - y * y) / 2.0,
                (2.0 * z * z - x * x - y * y) * INVERSE_ROOT_THREE / 2.0,
                x * y,
                y * z,
                z * x,
            ];
            let noise = [0.0, 1e-6, 1e-3][kind / 3 % 3];
            (0..5).for_each(|k| trial[k + 1] = size * deviator[k] + noise * trial[k + 1]);
        }
        trial
    }

    #[test]
    fn the_return_is_admissible_and_no_admissible_stress_is_nearer() {
        let mut rng = Xoshiro256PlusPlus::seed_from_u64(3);
        for tan in [0.0, 0.1, 0.6, 2.0] {
            let trials = (0..600)
                .map(|kind| trial(&mut rng, kind))
                .chain([[0.0; 6], [5.0, 0.0, 0.0, 0.0, 0.0, 0.0]]);
            let pairs: Vec<_> = trials
                .map(|trial| (trial, InstructionSet::available()[0].run(Return(tan, trial))))
                .collect();
            for (trial, stress) in &pairs {
                assert!(
                    (excess(*stress, tan) - excess(*trial, tan).min(0.0)).abs() < 1e-5,
                    "{tan}: {trial:?}"
                );
                let toward = |other: &[f32; 6]| {
                    (0..6)
                        .map(|k| {
                            (trial[k] - stress[k]) * (other[k] - stress[k])
                                / if k == 0 { KAPPA } else { 1.0 }
                        })
                        .sum::<f32>()
                };
                assert!(pairs.iter().all(|(_, other)| toward(other) < 1e-4), "{tan}: {trial:?}");
            }
        }
    }
}
