//! Strength envelopes other than the Mohr-Coulomb line, each in its own file.
//!
//! Stresses are effective, and positive in compression. The factor of safety always divides the
//! shear strength on a plane.

mod anisotropy;
mod hoek_brown;
mod power;
pub(crate) mod shansep;

use crate::Property;
pub use anisotropy::Anisotropy;

/// The model that gives a material its strength.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub enum StrengthModel {
    /// τ = c + σn tan(φ).
    #[default]
    MohrCoulomb,
    /// A curved envelope.
    Curved(CurveKind),
    /// SHANSEP (Ladd and Foott 1974): su = ratio · σv · OCR^m, where σv is the effective overburden.
    Consolidated,
    /// A material that cannot fail.
    Rigid,
}

/// A kind of curved envelope, which says what the power law of a [`Curve`] relates.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum CurveKind {
    /// A power curve: τ = scale (σn + offset)^exponent.
    Power,
    /// The generalised Hoek-Brown criterion (Hoek, Carranza-Torres and Corkum 2002), written as
    /// σ1 - σ3 = scale (σ3 + offset)^exponent.
    HoekBrown,
}

/// A curved envelope, as the power law `scale (stress + offset)^exponent`.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Curve {
    /// Which stresses the law relates.
    pub kind: CurveKind,
    /// The coefficient, in units of stress to the power of `1 - exponent`.
    pub scale: f64,
    /// The exponent. It is at most one, so that the envelope is concave.
    pub exponent: f64,
    /// The tensile strength, at which the envelope has its tip.
    pub offset: f64,
}

/// A point of an envelope in the plane of σn and τ, and the tangent there.
#[derive(Debug, Clone, Copy)]
pub struct Tangent {
    /// The normal stress σn.
    pub normal: f64,
    /// The shear strength τ.
    pub shear: f64,
    /// The slope of the tangent, which is the instantaneous tan(φ).
    pub tan_friction: f64,
    /// The derivative of σn by the base of the power law.
    pub normal_rate: f64,
}

impl Curve {
    /// The envelope of a material whose properties have these values.
    #[inline]
    pub(crate) fn new(kind: CurveKind, value: impl Fn(Property) -> f64) -> Self {
        match kind {
            CurveKind::Power => power::curve(value),
            CurveKind::HoekBrown => hoek_brown::curve(value),
        }
    }

    /// The tangent where the base of the power law, `stress + offset`, has this positive value.
    #[inline]
    pub fn tangent(&self, base: f64) -> Tangent {
        match self.kind {
            CurveKind::Power => power::tangent(self, base),
            CurveKind::HoekBrown => hoek_brown::tangent(self, base),
        }
    }

    /// The value and the derivative of the power law.
    #[inline]
    fn law(&self, base: f64) -> [f64; 2] {
        let power = self.scale * base.powf(self.exponent);
        [power, self.exponent * power / base]
    }
}

impl Tangent {
    /// The intercept of the tangent, which is the instantaneous cohesion.
    #[inline]
    pub fn cohesion(&self) -> f64 {
        self.shear - self.normal * self.tan_friction
    }
}
