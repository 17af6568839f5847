//! What the splitting knows of one element, whatever the realisation.

use slipfield_settings::elements::Criterion;

/// One element's D = G diag(kappa, 1, 1).
#[derive(Clone)]
pub struct Metric {
    /// G, in proportion to the strength, so that weak and strong soil converge together.
    pub shear: f32,
    /// Kappa.
    pub bulk_ratio: f32,
    /// The apex regularisation: a little pressure that friction is denied while iterating. At the
    /// cone's apex no error at all is admissible, so without it a crack or a loose surface would
    /// hold the bound at zero.
    pub regularisation: f32,
    /// The same for a crack: the least compression that it must have while iterating.
    pub least_compression: f32,
    /// Infinite for associated flow.
    pub tan_dilation: f32,
    /// The most tension that it can hold, if that is cut off.
    pub tensile_strength: Option<f32>,
    /// Its yield surface.
    pub criterion: Criterion,
    /// For a curve.
    pub nearest_contact: f32,
}
