//! The settings that each lane's search gives to the next iteration.

use slipfield_lanes::Vector;

/// Over-relaxation of the splitting, which converges for any value below 2.
const RELAXATION: f32 = 1.8;

/// What each lane asks of an iteration.
#[derive(Clone, Copy)]
pub struct Controls<V> {
    /// The strength reduction factor F.
    pub factor: V,
    /// Multiplies g, e and u first, to change the step size.
    pub rescale: V,
    /// Multiplies each element's regularisation.
    pub regularisation: V,
    /// The share of each link's typical force by which its hard limits are drawn in.
    pub margin: V,
    /// The most by which a shear stress may yet rise, for the duality gap.
    pub shear_headroom: V,
    /// How far t moves along e - g, the way from s to balance.
    pub relaxation: f32,
}

impl<V: Vector> Controls<V> {
    /// The controls of lanes that hold nothing yet.
    pub fn new(zero: V) -> Self {
        let one = zero.splat(1.0);
        Self {
            factor: one,
            rescale: one,
            regularisation: one,
            margin: zero,
            shear_headroom: one,
            relaxation: RELAXATION,
        }
    }
}
