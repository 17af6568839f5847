//! The generalised Hoek-Brown criterion (Hoek, Carranza-Torres and Corkum 2002):
//!
//! ```text
//! σ1 = σ3 + σci (mb σ3 / σci + s)^a
//! mb = mi exp((GSI - 100) / (28 - 14 D))
//! s  = exp((GSI - 100) / (9 - 3 D))
//! a  = 1/2 + (exp(-GSI / 15) - exp(-20 / 3)) / 6
//! ```

use super::{Curve, CurveKind, Tangent};
use crate::Property;

#[inline]
pub fn curve(value: impl Fn(Property) -> f64) -> Curve {
    of_rock_mass(
        value(Property::IntactStrength),
        value(Property::Gsi),
        value(Property::Mi),
        value(Property::Disturbance),
    )
}

fn of_rock_mass(intact_strength: f64, gsi: f64, mi: f64, disturbance: f64) -> Curve {
    let mb = mi * ((gsi - 100.0) / (28.0 - 14.0 * disturbance)).exp();
    let s = ((gsi - 100.0) / (9.0 - 3.0 * disturbance)).exp();
    let exponent = 0.5 + ((-gsi / 15.0).exp() - (-20f64 / 3.0).exp()) / 6.0;
    Curve {
        kind: CurveKind::HoekBrown,
        scale: intact_strength * (mb / intact_strength).powf(exponent),
        exponent,
        offset: s * intact_strength / mb,
    }
}

/// The tangent to Mohr's circle where σ3 + offset is `base`, by Balmer's (1952) relations.
#[inline]
pub fn tangent(curve: &Curve, base: f64) -> Tangent {
    // The derivative of σ1 by σ3 is 1 + slope.
    let [deviator, slope] = curve.law(base);
    let root = (1.0 + slope).sqrt();
    let share = 1.0 / (2.0 + slope);
    let spreading = curve.exponent + (1.0 - curve.exponent) * slope * share;
    Tangent {
        normal: base - curve.offset + deviator * share,
        shear: deviator * root * share,
        tan_friction: slope / (2.0 * root),
        normal_rate: 1.0 + deviator / base * share * spreading,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_tangent_touches_hoek_and_browns_circle() {
        let curve = of_rock_mass(30_000.0, 5.0, 2.0, 0.0);
        // The constants are those of Hammah and others (2005).
        let major = |minor: f64| minor + 3e4 * (0.06722 * minor / 3e4 + 2.605e-5).powf(0.6192);
        for minor in [0.0, 30.0, 400.0] {
            let Tangent { normal, shear, tan_friction, normal_rate } =
                curve.tangent(minor + curve.offset);
            let centre = (major(minor) + minor) / 2.0;
            let radius = (major(minor) - minor) / 2.0;
            assert!(((normal - centre).hypot(shear) / radius - 1.0).abs() < 1e-3);
            assert!(((centre - normal) / shear / tan_friction - 1.0).abs() < 1e-3);
            let next = curve.tangent(minor + curve.offset + 1e-5);
            assert!(((next.normal - normal) / 1e-5 / normal_rate - 1.0).abs() < 1e-4);
            assert!(
                ((next.shear - shear) / (next.normal - normal) / tan_friction - 1.0).abs() < 1e-4
            );
        }
    }
}
