//! The soil of one realisation, as the methods of slices read it.

use slipfield_slope::{Anisotropy, Curve, External, Point, Undrained, Water};

/// A line of one slice, within one material, along which a property is averaged.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Segment {
    /// The slice's index from the left, or `usize::MAX` for a line that belongs to no slice.
    pub slice: usize,
    /// The material's number.
    pub material: usize,
    /// The ends of the slice's base, or of the part of its centre line that is in this material.
    pub ends: [Point; 2],
}

/// The soil along a slice's base.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Strength {
    /// The cohesion c.
    pub cohesion: f64,
    /// The friction tan(φ).
    pub tan_friction: f64,
    /// The pore pressure ratio. `None` where the water gives the pore pressure.
    pub ru: Option<f64>,
    /// The undrained behaviour. `None` for a soil that drains freely.
    pub undrained: Option<Undrained>,
}

/// The ways in which a base's strength departs from its Mohr-Coulomb [`Strength`]. The default has
/// none.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub struct Envelope {
    /// A curved envelope, which takes the place of friction.
    pub curve: Option<Curve>,
    /// The dependence of the cohesion on the base's inclination.
    pub anisotropy: Option<Anisotropy>,
    /// A tension cut-off.
    pub tensile_strength: Option<f64>,
    /// The tangent of the dilation angle, if the flow is not associated.
    pub tan_dilation: Option<f64>,
    /// Whether the base has a [`Soil::consolidated_strength`].
    pub is_consolidated: bool,
}

/// A material's least favourable values anywhere in one realisation.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Extremes {
    /// The least cohesion, whether drained or undrained.
    pub least_cohesion: f64,
    /// The greatest total unit weight.
    pub greatest_unit_weight: f64,
}

/// One realisation's soil.
pub trait Soil {
    /// The strength, averaged along a base.
    fn strength(&self, base: &Segment) -> Strength;
    /// The total unit weight, averaged along part of a centre line.
    fn unit_weight(&self, column: &Segment) -> f64;
    /// A material's extreme values, with which a search passes over slopes that are too low to
    /// fail.
    fn extremes(&self, material: usize) -> Extremes;

    /// The realisation's water, if it differs from the slope's own.
    fn water(&self) -> Option<&Water> {
        None
    }

    /// The realisation's loads, shaking and supports, if they differ from the slope's own.
    fn external(&self) -> Option<&External> {
        None
    }

    /// The envelope of a base. `None` for plain Mohr-Coulomb soil.
    fn envelope(&self, _base: &Segment) -> Option<Envelope> {
        None
    }

    /// The cohesion that consolidation under an effective overburden adds to a base.
    fn consolidated_strength(&self, _base: &Segment, _overburden: f64) -> f64 {
        0.0
    }

    /// A perturbation of the pore pressure on a base, with which the derivative of FS is found.
    fn extra_pore_pressure(&self, _base: &Segment) -> f64 {
        0.0
    }

    /// The unit weight that saturation adds to [`Self::unit_weight`].
    fn saturated_weight_gain(&self, _water: &Water, _column: &Segment) -> f64 {
        0.0
    }

    /// The cohesion that suction adds to a base.
    fn suction_cohesion(&self, _water: &Water, _base: &Segment) -> f64 {
        0.0
    }
}
