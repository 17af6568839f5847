//! The Mohr-Coulomb surface at reduced strength, and the return mapping onto it.
//!
//! With p the mean stress (tension positive) and tau the radius of Mohr's circle, a stress is
//! admissible when tau + p sin(phi) <= c cos(phi), for c / F and tan(phi) / F.
//!
//! Flow is associated. A dilation angle below phi is allowed for by Davis's reduced strength, with
//! both angles taken after reduction by F (variant B of Tschuchnigg, Schweiger and Sloan, 2015).
//! That is the same as reducing by a larger factor, F (1 - sin psi sin phi) / (cos psi cos phi).

use slipfield_lanes::Vector;

use super::{Criterion, DissipationRates, Envelope, YieldingSoil};
use crate::{Controls, Metric, Returned, TINY, YieldSurface};

/// The step of the differences that give the derivatives of S, as a share of F.
const STEP: f64 = 1e-5;

/// The straight envelope, shear strength = c + normal stress x tan(phi).
pub struct Line;

impl Envelope for Line {
    fn in_crack(&self) -> Option<Criterion> {
        Some(Criterion::MohrCoulomb)
    }

    fn dissipation_rates(&self, integrals: [f64; 4], soil: &YieldingSoil) -> DissipationRates {
        let whole = dissipation_rates(integrals, soil.tans, soil.factor, soil.stress_unit);
        let by_share = f64::from(soil.cohesion_share < 1.0) * whole.by_cohesion * soil.cohesion;
        DissipationRates {
            by_factor: whole.by_factor,
            by_cohesion: soil.cohesion_share * whole.by_cohesion,
            by_tan_friction: whole.by_tan_friction + soil.crack_pressure * whole.by_cohesion,
            by_parameters: [by_share, 0.0, 0.0],
        }
    }
}

/// The derivatives of the plastic work of soil with no crack, given its tangents of friction and dilation.
///
/// The yield condition is tau S + p tan(phi) <= c, where S is F times the secant of the reduced angle.
/// With lambda its plastic multiplier, the work changes by lambda (dc - p dtan - tau dS).
pub fn dissipation_rates(
    [rate, on_mean, on_shear, _]: [f64; 4],
    [tan, tan_dilation]: [f64; 2],
    factor: f64,
    stress_unit: f64,
) -> DissipationRates {
    let secant = |tan: f64, factor: f64| scaled_secant(tan, tan_dilation, factor);
    let here = secant(tan, factor);
    let step = STEP * factor;
    let by_factor = (secant(tan, factor + step) - here) / step;
    let by_tan = (secant(tan + step, factor) - here) / step;
    DissipationRates {
        by_factor: on_shear * by_factor / here,
        by_cohesion: rate / here / stress_unit,
        by_tan_friction: -(on_mean + on_shear * by_tan) / here,
        by_parameters: [0.0; 3],
    }
}

/// S, with Davis's larger factor where the soil dilates less than its friction.
fn scaled_secant(tan: f64, tan_dilation: f64, factor: f64) -> f64 {
    let dilation = tan.min(tan_dilation);
    let larger = (tan.hypot(factor) * dilation.hypot(factor) - tan * dilation) / factor;
    tan.hypot(larger)
}

/// One element's surface. With `FRICTION` off, phi is known to be zero and its terms are skipped.
#[derive(Clone, Copy)]
pub struct MohrCoulomb<V, const FRICTION: bool> {
    cohesion: V,
    tan_friction: V,
    /// The reduced c cos(phi), less the regularisation.
    pub(crate) radius: V,
    /// What the regularisation takes off the radius.
    pub(crate) regularisation: V,
    /// The sine of phi, at reduced strength.
    pub(crate) sin: V,
    /// Kappa sin(phi): the fall in p per unit fall in tau, along the return.
    pub(crate) dilation: V,
    /// The share of an excess of shear that the return takes off tau, 1 / (1 + kappa sin^2(phi)).
    softness: V,
    /// The mean stress at the tip of the cone.
    pub(crate) apex: V,
    /// The square of Davis's larger factor, less F^2.
    davis_excess: V,
    /// The greatest squared bound. Davis's excess holds only up to the present F.
    squared_cap: V,
    /// How fast the strength falls with ln F, as a share of itself.
    pub(crate) sensitivity: V,
    tensile_strength: Option<f32>,
    /// The largest principal stress allowed while iterating.
    tension_limit: V,
    /// How far the tension limit is under the tensile strength.
    least_compression: V,
    /// Kappa, the bulk modulus over the shear modulus.
    bulk_ratio: f32,
}

impl<V: Vector, const FRICTION: bool> MohrCoulomb<V, FRICTION> {
    /// Reduces a cell's c and tan(phi) by the F of each lane.
    #[inline(always)]
    pub fn new([cohesion, tan_friction]: [V; 2], controls: Controls<V>, metric: &Metric) -> Self {
        let factor = controls.factor;
        let zero = factor.splat(0.0);
        let one = factor.splat(1.0);
        let tensile_strength = metric.tensile_strength;
        // The top of a crack has little more compression to give, so its share never passes one.
        let least_compression = controls.regularisation.min(one).times(metric.least_compression);
        let tension_limit = one.splat(tensile_strength.unwrap_or(f32::MAX)) - least_compression;
        let bulk_ratio = metric.bulk_ratio;
        if !FRICTION {
            let radius = cohesion / factor;
            return Self {
                cohesion,
                tan_friction,
                radius,
                regularisation: zero,
                sin: zero,
                dilation: zero,
                softness: one,
                apex: zero,
                davis_excess: zero,
                squared_cap: zero,
                sensitivity: one,
                tensile_strength,
                tension_limit,
                least_compression,
                bulk_ratio,
            };
        }
        let squared_factor = factor * factor;
        let mut davis_excess = zero;
        let mut squared_cap = one.splat(f32::MAX);
        if metric.tan_dilation.is_finite() {
            let tan_dilation = tan_friction.min(one.splat(metric.tan_dilation));
            let secants = tan_friction.mul_add(tan_friction, squared_factor)
                * tan_dilation.mul_add(tan_dilation, squared_factor);
            let larger = (secants.sqrt() - tan_friction * tan_dilation) / factor;
            davis_excess = (larger * larger - squared_factor).max(zero);
            squared_cap = squared_factor;
        }
        let inverse_secant =
            one / tan_friction.mul_add(tan_friction, squared_factor + davis_excess).sqrt();
        let sin = tan_friction * inverse_secant;
        let dilation = sin.times(metric.bulk_ratio);
        let withheld = tan_friction.times(metric.regularisation) * controls.regularisation;
        Self {
            cohesion,
            tan_friction,
            radius: (cohesion - withheld) * inverse_secant,
            regularisation: withheld * inverse_secant,
            sin,
            dilation,
            softness: one / dilation.mul_add(sin, one),
            apex: (cohesion - withheld) / tan_friction.max(one.splat(TINY)),
            davis_excess,
            squared_cap,
            sensitivity: squared_factor * inverse_secant * inverse_secant,
            tensile_strength,
            tension_limit,
            least_compression,
            bulk_ratio,
        }
    }

    /// Where the return to the cone leaves too much tension, returns instead to the line
    /// tau + p = limit, between its corner with the cone and the axis.
    #[inline(always)]
    fn cut_off(&self, [p, shear]: [V; 2], (flow_shear, flow_mean): (V, V)) -> (V, V) {
        let limit = self.tension_limit;
        let kappa = self.bulk_ratio;
        let corner = (limit - self.radius) / (p.splat(1.0) - self.sin).max(p.splat(1e-6));
        let mean = p.plus(-kappa / (1.0 + kappa), shear + p - limit).max(corner).min(limit);
        let tension = (p - flow_mean) + (shear - flow_shear) - limit;
        (
            tension.if_positive(shear - (limit - mean), flow_shear),
            tension.if_positive(p - mean, flow_mean),
        )
    }

    /// The part of a flow that is normal to the cone, measured by its shear. At the apex the soil
    /// dilates more than it shears, and what opens a crack does not count.
    #[inline(always)]
    pub(crate) fn plastic_multiplier(&self, returned: &Returned<V>) -> V {
        let shear = returned.flow_shear;
        let dilation = returned.flow[0].times(1.0 / self.bulk_ratio);
        if self.tensile_strength.is_some() {
            let on_the_cone = (shear - dilation) / (shear.splat(1.0) - self.sin);
            return on_the_cone.min(shear).max(shear.splat(0.0));
        }
        shear.max(dilation / self.sin.max(shear.splat(TINY)))
    }

    /// How fast the pressure that a stress returns to rises with ln tan(phi), along an envelope.
    #[inline(always)]
    pub(crate) fn pressure_per_turn(&self, returned: &Returned<V>) -> V {
        returned.flow_shear * self.dilation * self.sensitivity * self.softness
    }

    /// A squared `safety`, or zero where the stress has more tension than the soil can hold.
    #[inline(always)]
    pub(crate) fn unless_cracked(&self, [p, ..]: [V; 3], squared_shear: V, safety: V) -> V {
        let Some(limit) = self.tensile_strength else { return safety };
        (p + squared_shear.sqrt() - p.splat(limit)).if_positive(p.splat(0.0), safety)
    }
}

impl<V: Vector, const FRICTION: bool> YieldSurface<V> for MohrCoulomb<V, FRICTION> {
    const DILATES: bool = FRICTION;

    #[inline(always)]
    fn return_mapping(&self, [p, a, b]: [V; 3]) -> Returned<V> {
        let zero = p.splat(0.0);
        let shear = a.mul_add(a, b.mul_add(b, p.splat(TINY))).sqrt();
        let (flow_shear, flow_mean) = if FRICTION {
            let excess = (p.mul_add(self.sin, shear) - self.radius).max(zero) * self.softness;
            let flow = (excess.min(shear), (excess * self.dilation).max(p - self.apex));
            if self.tensile_strength.is_some() { self.cut_off([p, shear], flow) } else { flow }
        } else {
            ((shear - self.radius).max(zero), zero)
        };
        let share = flow_shear / shear;
        let flow = [flow_mean, a * share, b * share];
        let stress = [p - flow[0], a - flow[1], b - flow[2]];
        Returned { stress, flow, stress_shear: shear - flow_shear, flow_shear }
    }

    #[inline(always)]
    fn squared_safety(&self, stress @ [p, a, b]: [V; 3]) -> V {
        let squared_shear = a.mul_add(a, b.mul_add(b, p.splat(TINY)));
        if !FRICTION {
            return self.cohesion * self.cohesion / squared_shear;
        }
        let strength = (self.cohesion - p * self.tan_friction).max(p.splat(0.0));
        let associated =
            strength * strength / squared_shear - self.tan_friction * self.tan_friction;
        self.unless_cracked(
            stress,
            squared_shear,
            (associated - self.davis_excess).min(self.squared_cap),
        )
    }

    #[inline(always)]
    fn greatest_work(&self, returned: &Returned<V>, _: [V; 3], distortion: V) -> V {
        let mean = returned.stress[0];
        if !FRICTION {
            return self.radius * distortion;
        }
        (self.radius + self.regularisation - mean * self.sin)
            .min(self.tension_limit + self.least_compression - mean)
            * distortion
    }

    #[inline(always)]
    fn work_rate_by_log_factor(&self, returned: &Returned<V>) -> V {
        let work = returned.flow_shear * returned.stress_shear;
        if FRICTION { work * self.sensitivity } else { work }
    }

    #[inline(always)]
    fn regularisation_work(&self, returned: &Returned<V>) -> V {
        let on_the_cone = self.plastic_multiplier(returned);
        if self.tensile_strength.is_none() {
            return on_the_cone * self.regularisation;
        }
        let whole = returned.flow_shear.max(returned.flow[0].times(1.0 / self.bulk_ratio));
        on_the_cone.mul_add(self.regularisation, (whole - on_the_cone) * self.least_compression)
    }

    /// The rate of plastic shear: alone, times p, and times tau.
    #[inline(always)]
    fn flow_integrands(&self, returned: &Returned<V>) -> [V; 4] {
        let rate = self.plastic_multiplier(returned);
        [rate, rate * returned.stress[0], rate * returned.stress_shear, rate]
    }
}
