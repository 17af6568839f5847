//! A material with weight and no strength.

use slipfield_lanes::Vector;

use super::{Criterion, DissipationRates, Envelope, Strength, YieldingSoil};
use crate::{Metric, Returned, YieldSurface};

/// The shear that is allowed in the bound, as a share of the tolerance times the typical strength.
const TOLERATED_SHEAR: f32 = 0.1;

/// The envelope that admits only pressure.
pub struct NoStrength;

impl Envelope for NoStrength {
    fn strength(&self) -> Strength {
        Strength::Zero
    }

    fn in_crack(&self) -> Option<Criterion> {
        None
    }

    fn metric(&self, usual: Metric, tolerance: f32, typical_strength: f32) -> Metric {
        Metric { regularisation: TOLERATED_SHEAR * tolerance * typical_strength, ..usual }
    }

    fn dissipation_rates(&self, _: [f64; 4], _: &YieldingSoil) -> DissipationRates {
        DissipationRates::default()
    }
}

/// The surface of a fluid. No iterate has exactly no shear, so the bound is for a fluid that has a little.
#[derive(Clone, Copy)]
pub struct Fluid {
    tolerated_shear: f32,
}

impl Fluid {
    /// Takes the shear that the bound tolerates from the metric's regularisation.
    #[inline(always)]
    pub fn new(metric: &Metric) -> Self {
        Self { tolerated_shear: metric.regularisation }
    }
}

impl<V: Vector> YieldSurface<V> for Fluid {
    const DILATES: bool = false;

    /// The flow's size is given as zero, since it does no work and so should not set the step size.
    #[inline(always)]
    fn return_mapping(&self, [p, a, b]: [V; 3]) -> Returned<V> {
        let zero = p.splat(0.0);
        Returned {
            stress: [p, zero, zero],
            flow: [zero, a, b],
            stress_shear: zero,
            flow_shear: zero,
        }
    }

    #[inline(always)]
    fn squared_safety(&self, [p, a, b]: [V; 3]) -> V {
        let excess = a.mul_add(a, b * b) - p.splat(self.tolerated_shear.powi(2));
        excess.if_positive(p.splat(0.0), p.splat(f32::MAX))
    }

    #[inline(always)]
    fn greatest_work(&self, returned: &Returned<V>, _: [V; 3], _: V) -> V {
        returned.stress_shear
    }

    #[inline(always)]
    fn work_rate_by_log_factor(&self, returned: &Returned<V>) -> V {
        returned.stress_shear
    }

    #[inline(always)]
    fn flow_integrands(&self, returned: &Returned<V>) -> [V; 4] {
        [returned.stress_shear; 4]
    }
}
