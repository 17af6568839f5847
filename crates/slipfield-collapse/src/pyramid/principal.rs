//! A deviator's principal values, with no branch and no eigenvector.
//!
//! One principal value always stands well apart from the other two, and follows from the Lode angle.
//! The part of the deviator that is symmetric about its axis is then a polynomial in the deviator. What
//! is left is half the difference of the other two, so nothing is lost where those are equal.

use slipfield_lanes::Vector;

pub const ROOT_THREE: f32 = 1.732_050_8;
pub const INVERSE_ROOT_THREE: f32 = 0.577_350_26;
/// Keeps a zero J2 from being divided by, even when it is raised to the power of one and a half.
const LEAST_SQUARE: f32 = 1e-20;
/// The coefficients of cos(acos(r) / 3) from r = 0 to 1, to 8e-8, by falling powers of r.
const COSINE_OF_A_THIRD: [f32; 7] = [
    -0.001_024_204_9,
    0.005_054_695_7,
    -0.012_511_306,
    0.023_770_548,
    -0.047_973_87,
    0.166_658_6,
    0.866_025_5,
];

/// A deviator in its own deviatoric plane. The principal values are `sign` times 2 along / sqrt(3), and
/// -along / sqrt(3) plus and minus `across`.
pub struct Principal<V> {
    /// One where the value that stands apart is the greatest, and minus one where it is the least.
    pub sign: V,
    /// The length of the `axial` part.
    pub along: V,
    /// The length of the deviator less its axial part.
    pub across: V,
    pub axial: [V; 5],
}

/// The scalar product of two deviators.
#[inline(always)]
pub fn dot<V: Vector>(a: &[V; 5], b: &[V; 5]) -> V {
    a[0].mul_add(b[0], a[1].mul_add(b[1], a[2] * b[2])) + a[3].mul_add(b[3], a[4] * b[4])
}

impl<V: Vector> Principal<V> {
    #[inline(always)]
    pub fn new(deviator: &[V; 5]) -> Self {
        let one = deviator[0].splat(1.0);
        let square = squared(deviator);
        let second = dot(deviator, deviator) + one.splat(LEAST_SQUARE);
        let size = second.sqrt();
        let third = dot(deviator, &square).times(ROOT_THREE);
        let sign = third.if_positive(one, one.splat(-1.0));
        let lode = (sign * third / (second * size)).min(one);
        let mut cosine = one.splat(COSINE_OF_A_THIRD[0]);
        for coefficient in &COSINE_OF_A_THIRD[1..] {
            cosine = cosine.mul_add(lode, one.splat(*coefficient));
        }
        let along = size * cosine;
        let apart = (sign * along).times(2.0 * INVERSE_ROOT_THREE);
        let scale = apart.times(1.5)
            / (second * (cosine * cosine).mul_add(one.splat(4.0), one.splat(-1.0)));
        let mut axial = square;
        let mut rest = square;
        for k in 0..5 {
            axial[k] = apart.mul_add(deviator[k], square[k]) * scale;
            rest[k] = deviator[k] - axial[k];
        }
        Self { sign, along, across: (dot(&rest, &rest) + one.splat(LEAST_SQUARE)).sqrt(), axial }
    }

    /// The centre of the largest Mohr's circle, less the mean stress, and its radius.
    #[inline(always)]
    pub fn circle(&self) -> [V; 2] {
        circle(self.sign, self.along, self.across)
    }
}

/// The centre and radius of the largest Mohr's circle of a deviator with these [`Principal`] values.
#[inline(always)]
pub fn circle<V: Vector>(sign: V, along: V, across: V) -> [V; 2] {
    [
        (sign * (along.times(INVERSE_ROOT_THREE) - across)).times(0.5),
        across.plus(ROOT_THREE, along).times(0.5),
    ]
}

/// The deviator of the tensor's square.
#[inline(always)]
fn squared<V: Vector>(&[a, c, xy, yz, zx]: &[V; 5]) -> [V; 5] {
    let third = c.times(INVERSE_ROOT_THREE);
    let yz_squared = yz * yz;
    let zx_squared = zx * zx;
    let in_plane = third.times(-2.0);
    [
        (in_plane * a).plus(0.5, zx_squared - yz_squared),
        (c * c - a.mul_add(a, xy * xy))
            .plus(0.5, yz_squared + zx_squared)
            .times(INVERSE_ROOT_THREE),
        in_plane.mul_add(xy, yz * zx),
        (third - a).mul_add(yz, xy * zx),
        (third + a).mul_add(zx, xy * yz),
    ]
}
