//! A curved envelope, by way of its tangent at each Gauss point.
//!
//! The stress returns to the tangent, which is a Mohr-Coulomb line, and the point of contact then takes
//! one Newton step toward where that stress's circle would touch. A contact is held as the logarithm of
//! the base of the curve's power.
//!
//! A tangent lies outside the curve, so the bound cannot use it. But the square of the shear strength is
//! convex in the normal stress, for Hoek and Brown's curve and for powers of at least a half. So the
//! parabola that touches at the same point lies inside, and the bound is that parabola's.

use slipfield_lanes::Vector;
use slipfield_slope::{Curve, CurveKind};

use super::mohr_coulomb::MohrCoulomb;
use super::{Criterion, DissipationRates, Envelope, StressUnit, YieldingSoil};
use crate::{Controls, Metric, Returned, TINY, YieldSurface};

/// A contact comes no nearer to the tip than this share of the apex regularisation, and goes no further
/// than the exponential of this. The search may shrink the regularisation to a 64th. If the nearest tangent
/// then stood further out than that, a stress at the tip would never come inside the curve.
const NEAREST: f32 = 0.25 / 64.0;
const FURTHEST: f32 = 14.0;
/// The most that a contact falls in one step.
const LONGEST_FALL: f32 = 1.5;
/// Covers the rounding of the exponentials.
const ROUNDING_GUARD: f32 = 1e-4;
/// Kappa sin^2(phi) for a curve, whose tangent turns as it dilates.
const BULK_RATIO: f32 = 0.4;
/// What the tip counts as for the regularisation, as a share of the unit of stress, since the tangent
/// there is so steep.
const APEX: f32 = 0.1;

/// A curve's parameters are its scale, exponent and offset. Cohesion adds to the offset.
impl Envelope for CurveKind {
    fn in_crack(&self) -> Option<Criterion> {
        Some(Criterion::Curved(*self))
    }

    fn scaled(
        &self,
        [scale, exponent, offset]: [f32; 3],
        cohesion: f32,
        crack_pressure: f32,
        unit: &mut StressUnit,
    ) -> [f32; 3] {
        [
            scale * unit.of_power_law(exponent),
            exponent,
            (offset + cohesion + crack_pressure) / unit.unit,
        ]
    }

    fn typical_line(&self, _: [f32; 2], parameters: [f32; 3], overburden: f32) -> [f32; 2] {
        let [scale, exponent, offset] = parameters.map(f64::from);
        let contact =
            Curve { kind: *self, scale, exponent, offset }.tangent(offset + f64::from(overburden));
        [contact.cohesion() as f32, contact.tan_friction as f32]
    }

    fn apex(&self, [cohesion, _]: [f32; 2], offset: f32) -> f32 {
        offset + cohesion + APEX
    }

    fn frictional_bulk_ratio(&self, _: f32) -> f32 {
        BULK_RATIO
    }

    fn metric(&self, usual: Metric, _: f32, _: f32) -> Metric {
        Metric { nearest_contact: (NEAREST * usual.regularisation).ln().max(-20.0), ..usual }
    }

    fn cohesion_per_pressure(&self, _: f32) -> f32 {
        1.0
    }

    fn dissipation_rates(&self, integrals: [f64; 4], soil: &YieldingSoil) -> DissipationRates {
        let [by_factor, by_log_scale, by_exponent, by_offset] = integrals;
        let by_parameters = [
            by_log_scale / soil.parameters[0],
            by_exponent + by_log_scale * soil.stress_unit.ln(),
            by_offset / soil.stress_unit,
        ];
        DissipationRates {
            by_factor,
            by_cohesion: by_parameters[2],
            by_tan_friction: 0.0,
            by_parameters,
        }
    }
}

/// The tangent to a curve at one point, at reduced strength.
#[derive(Clone, Copy)]
pub struct Tangent<V> {
    line: MohrCoulomb<V, true>,
    contact: V,
    nearest: f32,
    normal: V,
    shear: V,
    tan_friction: V,
    /// The rise of the shear strength with the logarithm of the curve's scale.
    gain: V,
    /// The centre of the circle that touches here at reduced strength, and its rise with the contact.
    centre: V,
    centre_rate: V,
    /// The fall of ln tan(phi) with the contact.
    turning: V,
    factor: V,
}

impl<V: Vector> Tangent<V> {
    /// Touches the curve where the base of its power is exp(`contact`), by the formulas of [`Curve::contact`].
    #[inline(always)]
    pub fn new(
        kind: CurveKind,
        [scale, exponent, offset]: [V; 3],
        contact: V,
        controls: Controls<V>,
        metric: &Metric,
    ) -> Self {
        let one = scale.splat(1.0);
        let base = exp(contact);
        let power = scale * exp(exponent * contact);
        let flattening = one - exponent;
        let slope = exponent * power / base;
        let mut normal = base - offset;
        let mut shear = power;
        let mut tan_friction = slope;
        let mut gain = power;
        let mut normal_rate = base;
        let mut product_rate = exponent - flattening;
        let mut turning = flattening;
        match kind {
            CurveKind::Power => {}
            CurveKind::HoekBrown => {
                let root = (one + slope).sqrt();
                let share = one / (one + one + slope);
                let lag = power * share;
                let half_cosine = one.times(0.5) / root;
                normal = normal + lag;
                shear = lag * root;
                tan_friction = slope * half_cosine;
                gain = power * half_cosine;
                normal_rate = lag.mul_add((flattening * slope).mul_add(share, exponent), base);
                product_rate = exponent - (flattening * share).times(2.0);
                turning =
                    flattening * (half_cosine * half_cosine).mul_add(one + one, one.times(0.5));
            }
        }
        let lead = shear * tan_friction / (controls.factor * controls.factor);
        Self {
            line: MohrCoulomb::new([shear - normal * tan_friction, tan_friction], controls, metric),
            contact,
            nearest: metric.nearest_contact,
            normal,
            shear,
            tan_friction,
            gain,
            centre: (normal + lead).plus(metric.regularisation, controls.regularisation),
            centre_rate: lead.mul_add(product_rate, normal_rate),
            turning,
            factor: controls.factor,
        }
    }
}

impl<V: Vector> YieldSurface<V> for Tangent<V> {
    const DILATES: bool = true;
    const HAS_CONTACT: bool = true;

    #[inline(always)]
    fn return_mapping(&self, trial: [V; 3]) -> Returned<V> {
        self.line.return_mapping(trial)
    }

    #[inline(always)]
    fn squared_safety(&self, stress @ [p, a, b]: [V; 3]) -> V {
        let zero = p.splat(0.0);
        let squared_shear = a.mul_add(a, b.mul_add(b, p.splat(TINY)));
        let rise = (self.shear * self.tan_friction).times(2.0);
        let at_centre = (self.shear * self.shear - rise * (p + self.normal)).max(zero);
        let room = at_centre * at_centre - rise * rise * squared_shear;
        let safety =
            (at_centre + room.max(zero).sqrt()).times(0.5 - ROUNDING_GUARD) / squared_shear;
        self.line.unless_cracked(stress, squared_shear, room.if_positive(safety, zero))
    }

    #[inline(always)]
    fn greatest_work(&self, returned: &Returned<V>, strain: [V; 3], distortion: V) -> V {
        self.line.greatest_work(returned, strain, distortion)
    }

    #[inline(always)]
    fn work_rate_by_log_factor(&self, returned: &Returned<V>) -> V {
        self.line.work_rate_by_log_factor(returned)
    }

    #[inline(always)]
    fn regularisation_work(&self, returned: &Returned<V>) -> V {
        self.line.regularisation_work(returned)
    }

    /// The work's fall with F; and its rise with ln scale, with the exponent, and with the offset.
    #[inline(always)]
    fn flow_integrands(&self, returned: &Returned<V>) -> [V; 4] {
        let secant = self.tan_friction.mul_add(self.tan_friction, self.factor * self.factor).sqrt();
        let rate = self.line.plastic_multiplier(returned) / secant;
        let by_scale = rate * self.gain;
        [
            rate * returned.stress_shear * self.factor / secant,
            by_scale,
            by_scale * self.contact,
            rate * self.tan_friction,
        ]
    }

    #[inline(always)]
    fn next_contact(&self, returned: &Returned<V>) -> V {
        let zero = self.contact.splat(0.0);
        let one = self.contact.splat(1.0);
        // A flatter tangent dilates less, and so returns to a lower pressure.
        let stiffness =
            self.line.pressure_per_turn(returned).mul_add(self.turning, self.centre_rate);
        let step = (zero - returned.stress[0] - self.centre) / stiffness;
        // The base grows exponentially with the contact, so a long step up is shortened as a logarithm would be.
        let step = (step / one.plus(0.5, step.max(zero))).max(zero.splat(-LONGEST_FALL));
        (self.contact + step).max(zero.splat(self.nearest)).min(zero.splat(FURTHEST))
    }
}

/// The exponential, by squaring a Taylor polynomial, since the lanes have only correctly rounded
/// operations. It is good to 1e-5 from -20 to 20.
#[inline(always)]
fn exp<V: Vector>(exponent: V) -> V {
    const SQUARINGS: u32 = 6;
    let small = exponent.times(1.0 / (1 << SQUARINGS) as f32);
    let mut power = small.splat(1.0 / 720.0);
    for coefficient in [1.0 / 120.0, 1.0 / 24.0, 1.0 / 6.0, 0.5, 1.0, 1.0] {
        power = power.mul_add(small, small.splat(coefficient));
    }
    for _ in 0..SQUARINGS {
        power = power * power;
    }
    power
}
