use slipfield_slope::Point;

/// A line of one slice, within one material, along which a property is averaged.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Support {
    /// Counted from the left.
    pub slice: usize,
    /// The material's number.
    pub material: usize,
    /// The slice's base, or the part of its centre line in this material.
    pub ends: [Point; 2],
}

/// The soil along a slice's base.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Strength {
    /// c.
    pub cohesion: f64,
    /// tan(phi).
    pub tan_friction: f64,
    /// Pore pressure over the weight of the soil above; none where the water table gives it.
    pub ru: Option<f64>,
    /// The intercept d and tan(psi) of the isotropically consolidated undrained envelope, if the
    /// soil does not drain during rapid drawdown.
    pub undrained: Option<[f64; 2]>,
}

/// One realisation's soil.
pub trait Soil {
    /// Averaged along a base.
    fn strength(&self, base: &Support) -> Strength;
    /// Averaged along part of a centre line.
    fn unit_weight(&self, column: &Support) -> f64;
}
