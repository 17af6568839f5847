//! A material that cannot fail, such as bedrock or a wall.

use slipfield_lanes::Vector;

use super::{Criterion, DissipationRates, Envelope, Strength, YieldingSoil};
use crate::{Metric, Returned, YieldSurface};

/// The shear modulus, against the median of the soil's.
const SHEAR_MODULUS: f32 = 100.0;
/// Kappa, the bulk modulus over the shear modulus.
const BULK_RATIO: f32 = 2.0;

/// The envelope, and the yield surface, that admits every stress.
#[derive(Clone, Copy)]
pub struct Rigid;

impl Envelope for Rigid {
    fn strength(&self) -> Strength {
        Strength::Infinite
    }

    fn in_crack(&self) -> Option<Criterion> {
        None
    }

    fn metric(&self, usual: Metric, _: f32, _: f32) -> Metric {
        Metric { shear: SHEAR_MODULUS, bulk_ratio: BULK_RATIO, ..usual }
    }

    fn dissipation_rates(&self, _: [f64; 4], _: &YieldingSoil) -> DissipationRates {
        DissipationRates::default()
    }
}

impl<V: Vector> YieldSurface<V> for Rigid {
    const DILATES: bool = true;

    #[inline(always)]
    fn return_mapping(&self, stress @ [_, a, b]: [V; 3]) -> Returned<V> {
        let zero = a.splat(0.0);
        Returned {
            stress,
            flow: [zero; 3],
            stress_shear: a.mul_add(a, b * b).sqrt(),
            flow_shear: zero,
        }
    }

    #[inline(always)]
    fn squared_safety(&self, [p, ..]: [V; 3]) -> V {
        p.splat(f32::MAX)
    }

    /// A rigid material could do any amount of work. Twice its present shear stands for that, and
    /// vanishes with its strain.
    #[inline(always)]
    fn greatest_work(&self, returned: &Returned<V>, _: [V; 3], distortion: V) -> V {
        (returned.stress_shear * distortion).times(2.0)
    }

    #[inline(always)]
    fn work_rate_by_log_factor(&self, returned: &Returned<V>) -> V {
        returned.flow_shear
    }

    #[inline(always)]
    fn flow_integrands(&self, returned: &Returned<V>) -> [V; 4] {
        [returned.flow_shear; 4]
    }
}
