//! The materials that F does not touch: one that cannot fail, and one with no strength.

use slipfield_lanes::Vector;

use super::surface::{Returned, Surface};

#[derive(Clone, Copy)]
pub struct Rigid;

/// It iterates with no strength. No iterate has exactly no shear, so its bound is for a fluid that has a little.
#[derive(Clone, Copy)]
pub struct Fluid {
    pub tolerated_shear: f32,
}

impl<V: Vector> Surface<V> for Rigid {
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

    /// It could do any amount. Twice its present shear stands for that, and vanishes with its strain.
    #[inline(always)]
    fn greatest_work(&self, returned: &Returned<V>, _: [V; 3], distortion: V) -> V {
        (returned.stress_shear * distortion).times(2.0)
    }

    #[inline(always)]
    fn weakening(&self, returned: &Returned<V>) -> V {
        returned.flow_shear
    }

    #[inline(always)]
    fn flow_integrands(&self, returned: &Returned<V>) -> [V; 4] {
        [returned.flow_shear; 4]
    }
}

impl<V: Vector> Surface<V> for Fluid {
    const DILATES: bool = false;

    /// Its flow's size is given as zero, since it does no work and so should not set the step size.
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
    fn weakening(&self, returned: &Returned<V>) -> V {
        returned.stress_shear
    }

    #[inline(always)]
    fn flow_integrands(&self, returned: &Returned<V>) -> [V; 4] {
        [returned.stress_shear; 4]
    }
}
