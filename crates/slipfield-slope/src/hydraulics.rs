//! How a soil conducts and stores water.

/// How a soil passes and stores water, but for its permeability, which may be random.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Hydraulics {
    /// The permeability across the bedding, over that along it.
    pub permeability_ratio: f64,
    /// Of the bedding, anticlockwise from level, in radians.
    pub bedding_angle: f64,
    /// What suction does.
    pub retention: Retention,
    /// The water that a unit volume gives up as it drains.
    pub drainable_porosity: f64,
    /// What it takes in per unit rise of head, once saturated.
    pub specific_storage: f64,
}

/// Relative permeability kr and effective saturation Se, against the suction head s.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Retention {
    /// Their shape.
    pub curve: RetentionCurve,
    /// The least kr.
    pub minimum: f64,
}

/// The shape of a [`Retention`].
#[derive(Debug, Clone, Copy, PartialEq)]
#[allow(missing_docs, reason = "the formulas name the fields")]
pub enum RetentionCurve {
    /// Both fall straight over a width, which by default follows the mesh.
    Linear { width: Option<f64> },
    /// Se = (1 + (alpha s)^n)^-m with m = 1 - 1 / n, and Mualem's kr (van Genuchten 1980).
    VanGenuchten { alpha: f64, n: f64 },
    /// kr = 1 / (1 + alpha s^n) (Gardner 1958). Se is the same, or falls straight over a width.
    Gardner { alpha: f64, n: f64, width: Option<f64> },
    /// Both are exp(-alpha s).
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
