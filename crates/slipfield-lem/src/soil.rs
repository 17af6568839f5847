//! What the slices ask of a realisation.

use slipfield_slope::{Anisotropy, Curve, External, Point, Undrained, Water};

/// A line of one slice, within one material, along which a property is averaged.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Segment {
    /// Counted from the left; `usize::MAX` if it belongs to no slice.
    pub slice: usize,
    /// The material's number.
    pub material: usize,
    /// The slice's base, or the part of its centre line in this material.
    pub ends: [Point; 2],
}

/// The soil along a slice's base.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Strength {
    /// The cohesion c.
    pub cohesion: f64,
    /// tan(phi).
    pub tan_friction: f64,
    /// Pore pressure over the weight of the soil above; none where the water table gives it.
    pub ru: Option<f64>,
    /// None for a soil that drains freely.
    pub undrained: Option<Undrained>,
}

/// What a base has besides its [`Strength`]. The default has nothing.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub struct Envelope {
    /// It takes the place of friction.
    pub curve: Option<Curve>,
    /// Of the cohesion.
    pub anisotropy: Option<Anisotropy>,
    /// The most tension that it can hold.
    pub tensile_strength: Option<f64>,
    /// The tangent of its dilation angle, if its flow is not associated.
    pub tan_dilation: Option<f64>,
    /// Whether it has a [`Soil::consolidated_strength`].
    pub is_consolidated: bool,
}

/// The worst that a material is anywhere in one realisation.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Extremes {
    /// Drained or undrained.
    pub least_cohesion: f64,
    /// Total weight per unit volume.
    pub greatest_unit_weight: f64,
}

/// One realisation's soil.
pub trait Soil {
    /// Averaged along a base.
    fn strength(&self, base: &Segment) -> Strength;
    /// Averaged along part of a centre line.
    fn unit_weight(&self, column: &Segment) -> f64;
    /// With these, a search passes over slopes that are too low to fail.
    fn extremes(&self, material: usize) -> Extremes;

    /// In place of the slope's own.
    fn water(&self) -> Option<&Water> {
        None
    }

    /// Likewise.
    fn external(&self) -> Option<&External> {
        None
    }

    /// None for plain Mohr-Coulomb soil.
    fn envelope(&self, _base: &Segment) -> Option<Envelope> {
        None
    }

    /// What an effective overburden adds to the cohesion of a base.
    fn consolidated_strength(&self, _base: &Segment, _overburden: f64) -> f64 {
        0.0
    }

    /// Added to the pore pressure on a base, to find how FS depends on it.
    fn extra_pore_pressure(&self, _base: &Segment) -> f64 {
        0.0
    }

    /// What being under water adds to [`Self::unit_weight`].
    fn saturated_weight_gain(&self, _water: &Water, _column: &Segment) -> f64 {
        0.0
    }

    /// What suction adds to the cohesion of a base.
    fn suction_cohesion(&self, _water: &Water, _base: &Segment) -> f64 {
        0.0
    }
}
