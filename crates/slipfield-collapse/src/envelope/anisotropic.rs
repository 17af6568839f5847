//! Undrained strength that differs between compression and extension (Davis and Christian 1971).
//!
//! Tresca's circle is moved along the axis of (sxx - syy) / 2. A slip inclined at a then has the strength
//! radius + centre sin 2a, just as it has in the methods of slices.

use slipfield_lanes::Vector;

use super::{Criterion, DissipationRates, Envelope, YieldingSoil};
use crate::{Returned, TINY, YieldSurface};

/// The envelope whose cohesion is the strength in compression. Its first parameter is the ratio of
/// the strength in extension to that.
pub struct ShiftedCircle;

impl Envelope for ShiftedCircle {
    /// Soil that may crack has the least of its strengths in every direction.
    fn in_crack(&self) -> Option<Criterion> {
        Some(Criterion::MohrCoulomb)
    }

    fn least_share(&self, [ratio, ..]: [f32; 3]) -> f32 {
        ratio.min(1.0)
    }

    fn dissipation_rates(
        &self,
        [size, along, ..]: [f64; 4],
        soil: &YieldingSoil,
    ) -> DissipationRates {
        let &YieldingSoil { factor, stress_unit, cohesion, parameters: [ratio, ..], .. } = soil;
        let [compression, extension] =
            [1.0, -1.0].map(|sign| (size + sign * along) / (2.0 * factor * stress_unit));
        let by_cohesion = compression + ratio * extension;
        DissipationRates {
            by_factor: cohesion * by_cohesion / factor,
            by_cohesion,
            by_tan_friction: 0.0,
            by_parameters: [cohesion * extension, 0.0, 0.0],
        }
    }
}

/// The shifted circle, at reduced strength.
#[derive(Clone, Copy)]
pub struct Anisotropic<V> {
    radius: V,
    centre: V,
    factor: V,
}

impl<V: Vector> Anisotropic<V> {
    /// Takes the strength in compression, the ratio of that in extension to it, and F.
    #[inline(always)]
    pub fn new(in_compression: V, ratio: V, factor: V) -> Self {
        let half = (in_compression / factor).times(0.5);
        Self { radius: half + half * ratio, centre: half - half * ratio, factor }
    }
}

impl<V: Vector> YieldSurface<V> for Anisotropic<V> {
    const DILATES: bool = false;

    #[inline(always)]
    fn return_mapping(&self, [p, a, b]: [V; 3]) -> Returned<V> {
        let zero = p.splat(0.0);
        let from_centre = a - self.centre;
        let shear = from_centre.mul_add(from_centre, b.mul_add(b, p.splat(TINY))).sqrt();
        let flow_shear = (shear - self.radius).max(zero);
        let share = flow_shear / shear;
        let flow = [zero, from_centre * share, b * share];
        // Along the flow, so that the product of the two is the work.
        let stress_shear = self.radius + self.centre * from_centre / shear;
        Returned { stress: [p, a - flow[1], b - flow[2]], flow, stress_shear, flow_shear }
    }

    #[inline(always)]
    fn squared_safety(&self, [p, a, b]: [V; 3]) -> V {
        let squared_shear = a.mul_add(a, b.mul_add(b, p.splat(TINY)));
        let along = a * self.centre;
        let room = self.radius * self.radius - self.centre * self.centre;
        let safety = self.factor * (along + along.mul_add(along, squared_shear * room).sqrt())
            / squared_shear;
        safety * safety
    }

    #[inline(always)]
    fn greatest_work(&self, _: &Returned<V>, strain: [V; 3], distortion: V) -> V {
        self.radius.mul_add(distortion, self.centre * strain[1])
    }

    #[inline(always)]
    fn work_rate_by_log_factor(&self, returned: &Returned<V>) -> V {
        returned.flow_shear * returned.stress_shear
    }

    /// The flow's size, and its part in compression.
    #[inline(always)]
    fn flow_integrands(&self, returned: &Returned<V>) -> [V; 4] {
        [returned.flow_shear, returned.flow[1], returned.flow[0], returned.flow[0]]
    }
}
