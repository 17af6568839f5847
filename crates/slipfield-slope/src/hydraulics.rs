//! How a soil conducts and stores water.

/// A soil's hydraulic properties, except its saturated permeability, which may be random.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Hydraulics {
    /// The permeability across the bedding, over that along it.
    pub permeability_ratio: f64,
    /// The angle of the bedding, anticlockwise from horizontal, in radians.
    pub bedding_angle: f64,
    /// The fall of permeability and saturation with suction.
    pub retention: Retention,
    /// The water that a unit volume gives up as it drains.
    pub drainable_porosity: f64,
    /// The water that a unit volume of saturated soil takes in per unit rise of head.
    pub specific_storage: f64,
}

/// Relative permeability kr and effective saturation Se, against the suction head s.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Retention {
    /// The shape of kr(s) and Se(s).
    pub curve: RetentionCurve,
    /// The least value of kr.
    pub minimum: f64,
}

/// The shape of a [`Retention`].
#[derive(Debug, Clone, Copy, PartialEq)]
#[allow(missing_docs, reason = "the formulas name the fields")]
pub enum RetentionCurve {
    /// kr and Se fall linearly over a `width` of suction head, which by default follows the mesh.
    Linear { width: Option<f64> },
    /// Se = (1 + (alpha s)^n)^-m with m = 1 - 1 / n, and Mualem's kr (van Genuchten 1980).
    VanGenuchten { alpha: f64, n: f64 },
    /// kr = 1 / (1 + alpha s^n) (Gardner 1958). Se equals kr, or falls linearly over a `width`.
    Gardner { alpha: f64, n: f64, width: Option<f64> },
    /// kr = Se = exp(-alpha s).
    Exponential { alpha: f64 },
}

impl Default for Retention {
    fn default() -> Self {
        Self { curve: RetentionCurve::Linear { width: None }, minimum: 1e-8 }
    }
}

impl Default for Hydraulics {
    fn default() -> Self {
        Self {
            permeability_ratio: 1.0,
            bedding_angle: 0.0,
            retention: Retention::default(),
            drainable_porosity: 0.0,
            specific_storage: 0.0,
        }
    }
}
