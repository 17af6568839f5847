//! Strength envelopes other than Mohr-Coulomb's line. Here a stress is effective, and positive in
//! compression. FS always divides the shear strength on a plane.

/// What gives a material its strength.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub enum StrengthModel {
    /// Cohesion and friction.
    #[default]
    MohrCoulomb,
    /// A curve.
    Curved(CurveKind),
    /// An undrained strength that follows the effective overburden (SHANSEP).
    Consolidated,
    /// It cannot fail.
    Rigid,
}

/// What a [`Curve`]'s power law gives.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum CurveKind {
    /// The shear strength, from the normal stress.
    Power,
    /// The difference of the principal stresses, from the lesser of them.
    HoekBrown,
}

/// The law `scale (stress + offset)^exponent`.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Curve {
    /// What it relates.
    pub kind: CurveKind,
    /// In units of stress to the power of one less the exponent.
    pub scale: f64,
    /// At most one, so that the curve is concave.
    pub exponent: f64,
    /// The tensile strength.
    pub offset: f64,
}

/// A point of an envelope, with its tangent.
#[derive(Debug, Clone, Copy)]
pub struct Contact {
    /// The normal stress.
    pub normal: f64,
    /// The shear strength.
    pub shear: f64,
    /// The tangent's slope.
    pub tan_friction: f64,
    /// How fast the normal stress rises with the base of the power.
    pub normal_rate: f64,
}

/// An undrained strength that depends on the inclination of the slip.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Anisotropy {
    /// The strength at right angles to `angle`, over that at it.
    pub ratio: f64,
    /// In radians, positive where the slip falls in the direction of sliding.
    pub angle: f64,
}

impl Curve {
    /// The generalised criterion of Hoek, Carranza-Torres and Corkum (2002).
    pub fn hoek_brown(intact_strength: f64, gsi: f64, mi: f64, disturbance: f64) -> Self {
        let mb = mi * ((gsi - 100.0) / (28.0 - 14.0 * disturbance)).exp();
        let s = ((gsi - 100.0) / (9.0 - 3.0 * disturbance)).exp();
        let exponent = 0.5 + ((-gsi / 15.0).exp() - (-20f64 / 3.0).exp()) / 6.0;
        Self {
            kind: CurveKind::HoekBrown,
            scale: intact_strength * (mb / intact_strength).powf(exponent),
            exponent,
            offset: s * intact_strength / mb,
        }
    }

    /// Where the stress plus the offset is `base`, which must be positive.
    #[inline]
    pub fn contact(&self, base: f64) -> Contact {
        let power = self.scale * base.powf(self.exponent);
        let slope = self.exponent * power / base;
        if self.kind == CurveKind::Power {
            let normal = base - self.offset;
            return Contact { normal, shear: power, tan_friction: slope, normal_rate: 1.0 };
        }
        // Balmer's (1952) point on the circle, where the greater stress rises 1 + slope times as fast.
        let (root, share) = ((1.0 + slope).sqrt(), 1.0 / (2.0 + slope));
        let spreading = self.exponent + (1.0 - self.exponent) * slope * share;
        Contact {
            normal: base - self.offset + power * share,
            shear: power * root * share,
            tan_friction: slope / (2.0 * root),
            normal_rate: 1.0 + power / base * share * spreading,
        }
    }
}

impl Contact {
    /// The tangent's intercept.
    #[inline]
    pub fn cohesion(&self) -> f64 {
        self.shear - self.normal * self.tan_friction
    }
}

impl Anisotropy {
    /// The share of the cohesion that a slip of this inclination has.
    #[inline]
    pub fn share(&self, sin: f64, cos: f64) -> f64 {
        let (own_sin, own_cos) = self.angle.sin_cos();
        1.0 + (self.ratio - 1.0) * (sin * own_cos - cos * own_sin).powi(2)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_contact_lies_on_hoek_and_browns_circle_and_is_tangent_to_it() {
        let curve = Curve::hoek_brown(30_000.0, 5.0, 2.0, 0.0);
        // The constants are those of Hammah and others (2005).
        let major = |minor: f64| minor + 3e4 * (0.06722 * minor / 3e4 + 2.605e-5).powf(0.6192);
        for minor in [0.0, 30.0, 400.0] {
            let Contact { normal, shear, tan_friction, normal_rate } =
                curve.contact(minor + curve.offset);
            let (centre, radius) = ((major(minor) + minor) / 2.0, (major(minor) - minor) / 2.0);
            assert!(((normal - centre).hypot(shear) / radius - 1.0).abs() < 1e-3);
            assert!(((centre - normal) / shear / tan_friction - 1.0).abs() < 1e-3);
            let next = curve.contact(minor + curve.offset + 1e-5);
            assert!(((next.normal - normal) / 1e-5 / normal_rate - 1.0).abs() < 1e-4);
            assert!(
                ((next.shear - shear) / (next.normal - normal) / tan_friction - 1.0).abs() < 1e-4
            );
        }
    }
}
