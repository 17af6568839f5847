//! The settings that each lane's search gives to the next iteration.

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
    /// How far t moves along e - g, the way from s to balance.
    pub relaxation: f32,
}
