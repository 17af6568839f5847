//! A soil's strength and weight at a place, from its properties. The solvers, the field file and
//! the pictures all take them from here, so that they cannot disagree.

use num_traits::{AsPrimitive, Float};

use crate::envelope::shansep;
use crate::{Anisotropy, Curve, Hydraulics, Point, Property, StrengthModel, Water};

/// How a soil that has no time to drain is described.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Undrained {
    /// The soil has this undrained strength, in rapid drawdown and in an earthquake.
    Envelope(UndrainedEnvelope),
    /// The pore pressure coefficient B-bar: in rapid drawdown, the pore pressure falls by this
    /// share of the weight taken off.
    BBar(f64),
}

impl Undrained {
    /// The undrained envelope. `None` if the soil is described by B-bar.
    pub fn envelope(self) -> Option<UndrainedEnvelope> {
        if let Self::Envelope(envelope) = self { Some(envelope) } else { None }
    }
}

/// The envelope of isotropically consolidated undrained tests, τ = d + σ tan(ψ). Here σ is the
/// effective normal stress on the failure plane at consolidation (Duncan, Wright and Wong 1990).
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct UndrainedEnvelope {
    /// The intercept d.
    pub intercept: f64,
    /// The slope tan(ψ).
    pub tan_slope: f64,
}

/// The strength that suction adds, min(suction, limit) tan(φb) (Fredlund, Morgenstern and Widger
/// 1978).
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Suction {
    /// The rate tan(φb) at which strength rises with suction.
    pub tan_angle: f64,
    /// The most suction that counts, as a stress.
    pub limit: f64,
}

/// Where [`Property::CohesionGradient`] acts.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct CohesionTrend {
    /// The elevation below which the cohesion changes with depth.
    pub below: f64,
    /// The elevation below which the cohesion is constant again.
    pub until: f64,
    /// Whether a random cohesion scales the whole trend, and does not only shift it.
    pub is_proportional: bool,
}

impl CohesionTrend {
    fn depth(&self, elevation: f64) -> f64 {
        (self.below - elevation.max(self.until)).max(0.0)
    }
}

/// A soil or a rock.
///
/// Its methods take `drawn`, which gives a realisation's value of each random property at the place
/// in question, and none for the rest. They work in the caller's precision.
#[derive(Debug, Clone, PartialEq)]
pub struct SoilModel {
    /// The mean of each property, in the order of [`Property::ALL`]. It is zero for one that is not
    /// given.
    pub means: [f64; Property::ALL.len()],
    /// The model that gives the material its strength.
    pub strength_model: StrengthModel,
    /// The angle of the material's [`Anisotropy`], if it has any.
    pub anisotropy_angle: Option<f64>,
    /// The tension cut-off, if the material has one.
    pub tensile_strength: Option<f64>,
    /// The range of elevations over which cohesion changes with depth, if it does.
    pub trend: Option<CohesionTrend>,
    /// Whether ru, and not the water table, gives the pore pressure.
    pub has_ru: bool,
    /// The undrained behaviour. `None` for a soil that drains freely.
    pub undrained: Option<Undrained>,
    /// The tangent of the dilation angle, if that is given.
    pub tan_dilation: Option<f64>,
    /// The saturated unit weight, less the unit weight above the water table.
    pub saturated_gain: f64,
    /// The strength that suction adds, if it adds any.
    pub suction: Option<Suction>,
    /// The properties that a seepage analysis needs.
    pub hydraulics: Hydraulics,
}

impl SoilModel {
    /// A property's mean.
    #[inline]
    pub fn mean(&self, property: Property) -> f64 {
        self.means[property as usize]
    }

    /// The cohesion at an elevation, with any rise with depth.
    #[inline]
    pub fn cohesion<T: Real>(&self, elevation: f64, drawn: impl Fn(Property) -> Option<T>) -> T {
        let at_top = self.value(Property::Cohesion, &drawn);
        (at_top + self.rise_of_cohesion(elevation, &drawn)).max(T::zero())
    }

    /// The part of the cohesion that is owed to depth.
    #[inline]
    pub fn rise_of_cohesion<T: Real>(
        &self,
        elevation: f64,
        drawn: impl Fn(Property) -> Option<T>,
    ) -> T {
        self.trend.map_or(T::zero(), |trend| {
            let rise =
                self.value(Property::CohesionGradient, &drawn) * T::of(trend.depth(elevation));
            if trend.is_proportional {
                rise * self.value(Property::Cohesion, drawn) / T::of(self.mean(Property::Cohesion))
            } else {
                rise
            }
        })
    }

    /// The friction tan(φ), whether it is given as an angle or as a tangent.
    #[inline]
    pub fn tan_friction<T: Real>(&self, drawn: impl Fn(Property) -> Option<T>) -> T {
        let angle = self.value(Property::FrictionAngle, &drawn);
        if angle > T::zero() {
            angle.to_radians().tan()
        } else {
            self.value(Property::TanFriction, &drawn)
        }
    }

    /// The curved envelope. `None` if the envelope is straight.
    #[inline]
    pub fn curve(&self, drawn: impl Fn(Property) -> Option<f64>) -> Option<Curve> {
        match self.strength_model {
            StrengthModel::Curved(kind) => {
                Some(Curve::new(kind, |property| self.value(property, &drawn)))
            }
            StrengthModel::MohrCoulomb | StrengthModel::Consolidated | StrengthModel::Rigid => None,
        }
    }

    /// SHANSEP's undrained strength under an effective `overburden` (Ladd and Foott 1974). It is
    /// zero for any other strength model.
    #[inline]
    pub fn consolidated_strength(
        &self,
        overburden: f64,
        drawn: impl Fn(Property) -> Option<f64>,
    ) -> f64 {
        match self.strength_model {
            StrengthModel::Consolidated => {
                shansep::undrained_strength(overburden, |property| self.value(property, &drawn))
            }
            StrengthModel::MohrCoulomb | StrengthModel::Curved(_) | StrengthModel::Rigid => 0.0,
        }
    }

    /// The anisotropy of the undrained strength. `None` if the strength is the same in every
    /// direction.
    #[inline]
    pub fn anisotropy(&self, drawn: impl Fn(Property) -> Option<f64>) -> Option<Anisotropy> {
        Some(Anisotropy {
            angle: self.anisotropy_angle?,
            ratio: self.value(Property::AnisotropyRatio, drawn),
        })
    }

    /// Whether the material has no strength at its mean properties, like a fluid.
    pub fn lacks_strength(&self) -> bool {
        match self.strength_model {
            StrengthModel::MohrCoulomb => {
                let rate = self.mean(Property::CohesionGradient).max(0.0);
                self.tan_friction::<f64>(|_| None) + self.mean(Property::Cohesion) + rate == 0.0
            }
            StrengthModel::Curved(_) | StrengthModel::Consolidated | StrengthModel::Rigid => false,
        }
    }

    /// The total unit weight.
    #[inline]
    pub fn unit_weight<T: Real>(&self, drawn: impl Fn(Property) -> Option<T>) -> T {
        self.value(Property::UnitWeight, drawn)
    }

    /// The unit weight that saturation adds to a cell or a line of this `material`, given its
    /// corners.
    #[inline]
    pub fn saturated_weight_gain(&self, water: &Water, material: usize, corners: &[Point]) -> f64 {
        if self.saturated_gain == 0.0 {
            0.0
        } else {
            self.saturated_gain * water.saturated_share(material, corners)
        }
    }

    /// The cohesion that suction adds at a point.
    #[inline]
    pub fn suction_cohesion(&self, water: &Water, material: usize, point: Point) -> f64 {
        self.suction.map_or(0.0, |Suction { tan_angle, limit }| {
            let suction = -water.unit_weight * water.pressure_head(material, point);
            if suction.is_finite() { tan_angle * suction.clamp(0.0, limit) } else { 0.0 }
        })
    }

    /// The derivative of [`Self::suction_cohesion`] by the total head at the point.
    pub fn strength_per_head(&self, water: &Water, material: usize, point: Point) -> f64 {
        let suction = -water.unit_weight * water.pressure_head(material, point);
        let is_counted = |own: &Suction| {
            !self.has_ru && water.follows_heads(material) && (0.0..own.limit).contains(&suction)
        };
        self.suction.filter(is_counted).map_or(0.0, |own| -water.unit_weight * own.tan_angle)
    }

    /// The derivative of [`Self::saturated_weight_gain`] by an equal rise of head at all the
    /// corners.
    pub fn weight_per_head(&self, water: &Water, material: usize, corners: &[Point]) -> f64 {
        if self.saturated_gain == 0.0 || !water.follows_heads(material) {
            return 0.0;
        }
        let heads = || corners.iter().map(|&corner| water.submergence(material, corner));
        let sum = |part: fn(f64) -> f64| heads().map(part).sum::<f64>();
        let wet = sum(|head| head.max(0.0));
        let dry = sum(|head| (-head).max(0.0));
        let wet_corners = sum(|head| f64::from(head > 0.0));
        let rate = wet_corners * dry + (corners.len() as f64 - wet_corners) * wet;
        self.saturated_gain * rate / (wet + dry).powi(2).max(f64::MIN_POSITIVE)
    }

    /// The pore pressure ratio. `None` where the water gives the pore pressure.
    #[inline]
    pub fn ru<T: Real>(&self, drawn: impl Fn(Property) -> Option<T>) -> Option<T> {
        self.has_ru.then(|| self.value(Property::Ru, drawn))
    }

    /// The value of any property at an elevation. The friction angle and its tangent are
    /// consistent, whichever was given.
    pub fn acting<T: Real>(
        &self,
        property: Property,
        elevation: f64,
        drawn: impl Fn(Property) -> Option<T>,
    ) -> T {
        match property {
            Property::Cohesion => self.cohesion(elevation, drawn),
            Property::TanFriction => self.tan_friction(drawn),
            Property::FrictionAngle => {
                self.value(property, &drawn)
                    + self.value(Property::TanFriction, &drawn).atan().to_degrees()
            }
            Property::Ru => self.ru(drawn).unwrap_or(T::zero()),
            _ => self.value(property, drawn),
        }
    }

    /// The basic property (cohesion, tan(φ), unit weight or ru) through which `property` acts, and
    /// the derivative of the basic one by `property`.
    pub fn acts_through(
        &self,
        property: Property,
        elevation: f64,
        drawn: impl Fn(Property) -> Option<f64>,
    ) -> (Property, f64) {
        let rise_with_unit = || {
            self.rise_of_cohesion(elevation, |other| {
                if other == property { Some(1.0) } else { drawn(other) }
            })
        };
        match property {
            Property::CohesionGradient => (Property::Cohesion, rise_with_unit()),
            Property::Cohesion if self.trend.is_some_and(|trend| trend.is_proportional) => {
                (property, 1.0 + rise_with_unit())
            }
            Property::FrictionAngle => {
                let cosine = self.value(property, &drawn).to_radians().cos();
                (Property::TanFriction, 1f64.to_radians() / cosine.powi(2))
            }
            _ => (property, 1.0),
        }
    }

    #[inline]
    fn value<T: Real>(&self, property: Property, drawn: impl Fn(Property) -> Option<T>) -> T {
        drawn(property).unwrap_or(T::of(self.mean(property)))
    }
}

/// A floating-point precision. Finite elements work in `f32`, and slices in `f64`.
pub trait Real: Float {
    /// Rounds a value to this precision.
    fn of(value: f64) -> Self;
}

impl<T: Float + 'static> Real for T
where
    f64: AsPrimitive<T>,
{
    #[inline]
    fn of(value: f64) -> Self {
        value.as_()
    }
}
