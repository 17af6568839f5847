//! The power curve τ = a (σn + offset)^b.

use super::{Curve, CurveKind, Tangent};
use crate::Property;

#[inline]
pub fn curve(value: impl Fn(Property) -> f64) -> Curve {
    Curve {
        kind: CurveKind::Power,
        scale: value(Property::PowerScale),
        exponent: value(Property::PowerExponent),
        offset: value(Property::PowerOffset),
    }
}

/// The tangent where σn + offset is `base`.
#[inline]
pub fn tangent(curve: &Curve, base: f64) -> Tangent {
    let [shear, tan_friction] = curve.law(base);
    Tangent { normal: base - curve.offset, shear, tan_friction, normal_rate: 1.0 }
}
