//! What the splitting knows of one cell, whatever the realisation.

use slipfield_settings::elements::Criterion;

/// One cell's elastic modulus in the splitting, D = G diag(kappa, 1, ..., 1), with its regularisation.
#[derive(Clone)]
pub struct Metric {
    /// The shear modulus G, in proportion to the strength, so that weak and strong soil converge together.
    pub shear: f32,
    /// Kappa, the bulk modulus over the shear modulus.
    pub bulk_ratio: f32,
    /// The apex regularisation: a little pressure that friction is denied while iterating. At the
    /// cone's apex no error at all is admissible, so without it a crack or a loose surface would
    /// hold the bound at zero.
    pub regularisation: f32,
    /// The regularisation of a crack: the least compression that it must have while iterating.
    pub least_compression: f32,
    /// The tangent of the dilation angle, which is infinite for associated flow.
    pub tan_dilation: f32,
    /// The most tension that the soil can hold, if that is cut off.
    pub tensile_strength: Option<f32>,
    /// The shape of the yield surface.
    pub criterion: Criterion,
    /// The least point of contact of a tangent to a curved envelope, as a logarithm.
    pub nearest_contact: f32,
}
