//! What the slices ask of a realisation.

use slipfield_slope::{Point, UndrainedEnvelope, Water};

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
    /// The cohesion c.
    pub cohesion: f64,
    /// tan(phi).
    pub tan_friction: f64,
    /// Pore pressure over the weight of the soil above; none where the water table gives it.
    pub ru: Option<f64>,
    /// None for a soil that drains during rapid drawdown.
    pub undrained: Option<UndrainedEnvelope>,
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
    fn strength(&self, base: &Support) -> Strength;
    /// Averaged along part of a centre line.
    fn unit_weight(&self, column: &Support) -> f64;
    /// With these, a search passes over slopes that are too low to fail.
    fn extremes(&self, material: usize) -> Extremes;

    /// In place of the slope's own.
    fn water(&self) -> Option<&Water> {
        None
    }

    /// What being under water adds to [`Self::unit_weight`].
    fn weight_from(&self, _water: &Water, _column: &Support) -> f64 {
        0.0
    }

    /// What suction adds to the cohesion of a base.
    fn cohesion_from(&self, _water: &Water, _base: &Support) -> f64 {
        0.0
    }
}
