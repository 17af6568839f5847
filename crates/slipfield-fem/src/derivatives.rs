//! The derivatives of an eight-node element's field along xi and eta, at its four Gauss points.
//!
//! The element is symmetric, so sums and differences give them in half the operations of a product
//! with the shape functions' gradients. The field is bilinear, plus a bulge on each side. With signs
//! a and b for a point's xi and eta, three times the derivative along xi is
//!
//! 3/4 tilt + taper + b sqrt(3)/4 twist - a sqrt(3) bulge - a b (the taper along eta).
//!
//! The tilt and the twist are the corners' sums with signs a and a b. The bulge is the sum of those of
//! the two sides that run along xi, and the taper is the difference of the other two.

use slipfield_lanes::Vector;

/// Derivatives here are this many times the true ones.
pub const SCALE: f64 = 3.0;
/// The operations in the derivatives of one field.
pub const OPERATIONS: usize = 35;
const ROOT_THREE: f32 = 1.732_050_8;

/// The derivatives along xi and eta at each Gauss point, from the values at the nodes.
#[inline(always)]
pub fn at_points<V: Vector>(values: [V; 8]) -> [[V; 2]; 4] {
    let [a, b, c, d, below, right, above, left] = values;
    let [total, tilt_xi, tilt_eta, twist] = signed_sums([a, b, c, d]);
    let twist = twist.times(ROOT_THREE / 4.0);
    let taper_xi = (right - left).plus(-0.5, tilt_xi);
    let taper_eta = (above - below).plus(-0.5, tilt_eta);
    let bulge_xi = (below + above).plus(-0.5, total).times(ROOT_THREE);
    let bulge_eta = (left + right).plus(-0.5, total).times(ROOT_THREE);
    let xi = at_corners([taper_xi.plus(0.75, tilt_xi), twist, bulge_xi, taper_eta]);
    let eta = at_corners([taper_eta.plus(0.75, tilt_eta), twist, bulge_eta, taper_xi]);
    // For eta the two axes change places, and so do the second and fourth corners.
    [[xi[0], eta[0]], [xi[1], eta[3]], [xi[2], eta[2]], [xi[3], eta[1]]]
}

/// The transpose of [`at_points`].
#[inline(always)]
pub fn transposed<V: Vector>([a, b, c, d]: [[V; 2]; 4]) -> [V; 8] {
    let [level_xi, hollow_xi, twist_xi, flare_eta] = signed_sums([a[0], b[0], c[0], d[0]]);
    let [level_eta, twist_eta, hollow_eta, flare_xi] = signed_sums([a[1], b[1], c[1], d[1]]);
    let taper_xi = level_xi - flare_xi;
    let taper_eta = level_eta - flare_eta;
    let bulge_xi = hollow_xi.times(-ROOT_THREE);
    let bulge_eta = hollow_eta.times(-ROOT_THREE);
    let total = (bulge_xi + bulge_eta).times(-0.5);
    let tilt_xi = level_xi.times(0.75).plus(-0.5, taper_xi);
    let tilt_eta = level_eta.times(0.75).plus(-0.5, taper_eta);
    let twist = (twist_xi + twist_eta).times(ROOT_THREE / 4.0);
    let low = total - tilt_eta;
    let high = total + tilt_eta;
    let low_step = tilt_xi - twist;
    let high_step = tilt_xi + twist;
    [
        low - low_step,
        low + low_step,
        high + high_step,
        high - high_step,
        bulge_xi - taper_eta,
        bulge_eta + taper_xi,
        bulge_xi + taper_eta,
        bulge_eta - taper_xi,
    ]
}

/// The sums over the corners, with the signs 1, a, b and a b.
#[inline(always)]
fn signed_sums<V: Vector>([first, second, third, fourth]: [V; 4]) -> [V; 4] {
    let low = first + second;
    let high = third + fourth;
    let low_step = second - first;
    let high_step = third - fourth;
    [low + high, low_step + high_step, high - low, high_step - low_step]
}

/// Evaluates level + b twist - a bulge - a b taper at each corner's signs.
#[inline(always)]
fn at_corners<V: Vector>([level, twist, bulge, taper]: [V; 4]) -> [V; 4] {
    let low = level - twist;
    let high = level + twist;
    let low_fall = bulge - taper;
    let high_fall = bulge + taper;
    [low + low_fall, low - low_fall, high - high_fall, high + high_fall]
}
