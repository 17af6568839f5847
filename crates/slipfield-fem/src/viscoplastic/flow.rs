//! Mohr-Coulomb viscoplastic flow in plane strain, with the out-of-plane stress.
//!
//! Stress is (p, (sxx - syy)/2, sxy, szz), where p is the mean of the in-plane stresses.

use slipfield_lanes::Vector;

const TINY: f32 = 1e-30;
/// Where the sine of the Lode angle passes 0.49, Smith and Griffiths round off the potential's
/// corner with a cone. This is that limit on |2 s2 - s1 - s3| / (s1 - s3).
const CORNER: f32 = 0.973_597;

/// One element's reduced strength and its elasticity.
#[derive(Clone, Copy)]
pub struct Flow<V> {
    /// The radius of Mohr's circle at no mean stress, c cos(phi).
    radius: V,
    sin_friction: V,
    sin_dilation: V,
    /// The time step times the shear modulus.
    step: V,
    /// Lame's first constant over the shear modulus.
    lame_ratio: f32,
}

impl<V: Vector> Flow<V> {
    #[inline(always)]
    pub fn new([radius, sin_friction, sin_dilation]: [V; 3], step: V, lame_ratio: f32) -> Self {
        Self { radius, sin_friction, sin_dilation, step, lame_ratio }
    }

    /// Takes from the stress what one time step's plastic strain relaxes.
    #[inline(always)]
    pub fn relax(&self, [p, a, b, z]: [V; 4]) -> [V; 4] {
        let zero = p.splat(0.0);
        let one = p.splat(1.0);
        let squared_shear = a.mul_add(a, b.mul_add(b, p.splat(TINY)));
        let shear = squared_shear.sqrt();
        let above = z - (p + shear);
        let below = (p - shear) - z;
        let largest = z.max(p + shear);
        let least = z.min(p - shear);
        let span = largest - least;
        let sum = largest + least;
        let overstress = (sum.mul_add(self.sin_friction, span).times(0.5) - self.radius).max(zero);

        // The potential's gradient as (exx + eyy, the in-plane shear over `shear`, ezz).
        let on_largest = (one + self.sin_dilation).times(0.5);
        let on_least = (self.sin_dilation - one).times(0.5);
        let on_major = above.if_positive(zero, on_largest);
        let on_minor = below.if_positive(zero, on_least);
        let on_face = [
            on_major + on_minor,
            (on_major - on_minor) / shear,
            self.sin_dilation - on_major - on_minor,
        ];

        // Twice the middle principal stress, less the other two.
        let lode = (p + p + z).times(2.0) - sum.times(3.0);
        let out_of_plane = z - p;
        let deviator = (out_of_plane * out_of_plane).plus(3.0, squared_shear).sqrt();
        let lean = lode.if_positive(self.sin_dilation, zero - self.sin_dilation);
        let on_deviator = (p.splat(0.75) - lean.times(0.25)) / deviator;
        let swell = self.sin_dilation.times(1.0 / 3.0);
        let along_z = (on_deviator * out_of_plane).times(2.0 / 3.0);
        let on_corner = [swell + swell - along_z, on_deviator + on_deviator, swell + along_z];

        let cornered = lode.max(zero - lode) - span.times(CORNER);
        let amount = overstress * self.step;
        let in_plane = amount * cornered.if_positive(on_corner[0], on_face[0]);
        let turning = amount * cornered.if_positive(on_corner[1], on_face[1]);
        let normal = amount * cornered.if_positive(on_corner[2], on_face[2]);
        let pressure = (in_plane + normal).times(self.lame_ratio);
        [p - pressure - in_plane, a - a * turning, b - b * turning, z - pressure - normal - normal]
    }

    /// Soil that does not dilate has no flow that could bring a stress back from beyond the apex, and
    /// would never settle. It opens instead.
    #[inline(always)]
    pub fn open(&self, [p, a, b, z]: [V; 4]) -> [V; 4] {
        let beyond = (p + p + z).times(1.0 / 3.0) * self.sin_friction - self.radius;
        let apex = self.radius / self.sin_friction.max(p.splat(TINY));
        let zero = p.splat(0.0);
        [
            beyond.if_positive(apex, p),
            beyond.if_positive(zero, a),
            beyond.if_positive(zero, b),
            beyond.if_positive(apex, z),
        ]
    }

    /// Opens a crack across the major in-plane stress, by enough to bring that down to zero.
    #[inline(always)]
    pub fn crack(&self, [p, a, b, z]: [V; 4]) -> [V; 4] {
        let shear = a.mul_add(a, b.mul_add(b, p.splat(TINY))).sqrt();
        let opening = (p + shear).max(p.splat(0.0)).times(1.0 / (2.0 + self.lame_ratio));
        let turning = (opening / shear).min(p.splat(1.0));
        [
            p.plus(-1.0 - self.lame_ratio, opening),
            a - a * turning,
            b - b * turning,
            z.plus(-self.lame_ratio, opening),
        ]
    }
}
