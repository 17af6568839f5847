//! What the splitting asks of a yield surface.

use slipfield_lanes::Vector;

/// Keeps a zero from being divided by.
pub const TINY: f32 = 1e-30;

/// A trial stress split into an admissible stress and the plastic flow that is left over.
pub struct Returned<V> {
    /// The admissible stress s.
    pub stress: [V; 3],
    /// The plastic flow g.
    pub flow: [V; 3],
    /// The size of the shear part of the stress.
    pub stress_shear: V,
    /// The size of the shear part of the flow.
    pub flow_shear: V,
}

/// A convex set of admissible stresses, at the present F.
pub trait YieldSurface<V: Vector>: Copy {
    /// Whether the flow, or the error of that, changes the soil's volume.
    const DILATES: bool;

    /// Whether the surface is a tangent to a curve, whose point of contact moves as the stress does.
    const HAS_CONTACT: bool = false;

    /// Whether this component of the flow can be other than zero.
    #[inline(always)]
    fn flows(component: usize) -> bool {
        Self::DILATES || component > 0
    }

    /// Returns to the nearest admissible stress in the metric diag(1 / kappa, 1, 1).
    fn return_mapping(&self, trial: [V; 3]) -> Returned<V>;

    /// The square of a proven bound on the largest F at which a stress is admissible; not positive if there is none.
    fn squared_safety(&self, stress: [V; 3]) -> V;

    /// The most work in shear that an admissible stress could do on a strain, whose shear has the
    /// size `distortion`.
    fn greatest_work(&self, returned: &Returned<V>, strain: [V; 3], distortion: V) -> V;

    /// How fast the work on the flow falls with ln F.
    fn work_rate_by_log_factor(&self, returned: &Returned<V>) -> V;

    /// What the regularisation takes off the work on the flow.
    #[inline(always)]
    fn regularisation_work(&self, returned: &Returned<V>) -> V {
        returned.flow_shear.splat(0.0)
    }

    /// What the gradient of FS integrates over an element.
    fn flow_integrands(&self, returned: &Returned<V>) -> [V; 4];

    /// The point at which a curve's next tangent is to touch it.
    #[inline(always)]
    fn next_contact(&self, returned: &Returned<V>) -> V {
        returned.flow_shear
    }
}
