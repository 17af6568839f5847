//! Anisotropic undrained strength.

/// An undrained strength that depends on the inclination α of the slip surface:
/// su(α) = su (cos²(α - angle) + ratio sin²(α - angle)).
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Anisotropy {
    /// The strength at right angles to `angle`, over the strength at `angle`.
    pub ratio: f64,
    /// The inclination at which the strength is su, in radians. It is positive where the slip
    /// surface falls in the direction of sliding.
    pub angle: f64,
}

impl Anisotropy {
    /// su(α) / su, from the sine and the cosine of α.
    #[inline]
    pub fn share(&self, sin: f64, cos: f64) -> f64 {
        let (own_sin, own_cos) = self.angle.sin_cos();
        1.0 + (self.ratio - 1.0) * (sin * own_cos - cos * own_sin).powi(2)
    }
}
