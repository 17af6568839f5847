//! The elastic constants of the splitting. Collapse does not depend on them, so they are chosen
//! for speed, from the mean soil, and one factorisation serves every realisation.

use crate::SingularStiffness;
use crate::Soil;
use crate::element::Moduli;
use crate::stiffness::Factor;
use crate::system::System;

/// Kappa where there is no friction. Eight-node elements have a pressure mode, strongest along
/// the fixed base, that converges only as fast as kappa is large.
const UNDRAINED_BULK_RATIO: f32 = 1e6;
/// Kappa sin^2(phi) where there is friction, which weighs dilation like shear.
const FRICTIONAL_BULK_RATIO: f32 = 2.0;
/// The range of the shear modulus about its median.
const STIFFNESS_RANGE: [f32; 2] = [0.005, 20.0];
/// A crack opens as very frictional soil dilates, so its kappa takes tan^2(phi) as at least this.
const CRACK_TAN_SQUARED: f32 = 0.1;
/// The apex regularisation, as a share of the tolerance times an element's overburden and c cot(phi).
const REGULARISATION: f32 = 0.05;
/// A crack carries so little of the load that it can afford this many times the usual regularisation.
const CRACK_REGULARISATION: f32 = 10.0;
/// But it may ask for only this share of an element's overburden. Near the ground, with water in the
/// crack, there is little more to be had, and the skin would be lifted off.
const CRACK_OVERBURDEN: f32 = 0.03;

/// One element's D = G diag(kappa, 1, 1).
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
    /// Whether it can hold no tension.
    pub may_crack: bool,
}

pub struct Operator {
    pub metrics: Vec<Metric>,
    pub factor: Factor,
    /// Whether strength depends on the mean stress anywhere.
    pub has_friction: bool,
    /// The median strength under the overburden.
    pub typical_strength: f32,
}

impl Operator {
    pub fn new(system: &System, mean: &Soil, tolerance: f64) -> Result<Self, SingularStiffness> {
        let overburden = |k: usize| mean.unit_weight[k] * system.depths[k] / system.stress_unit;
        let strengths: Vec<f32> = system
            .strength(mean)
            .enumerate()
            .map(|(k, [c, tan])| c + tan * overburden(k))
            .collect();
        let mut sorted = strengths.clone();
        sorted.sort_by(f32::total_cmp);
        let typical_strength = sorted[sorted.len() / 2].max(1e-9);
        let typical = mean.tan_friction.iter().zip(&system.materials);
        let tans: Vec<f32> =
            typical.map(|(tan, material)| tan.max(material.stray_tan_friction)).collect();
        let metric = |(k, tan): (usize, &f32)| {
            let cohesion = mean.cohesion[k] / system.stress_unit;
            let tan_squared = if system.cracks[k].is_some() {
                (tan * tan).max(CRACK_TAN_SQUARED)
            } else {
                tan * tan
            };
            let regularisation =
                REGULARISATION * tolerance as f32 * (overburden(k) + (cohesion / tan).min(1.0));
            Metric {
                shear: (strengths[k] / typical_strength)
                    .clamp(STIFFNESS_RANGE[0], STIFFNESS_RANGE[1]),
                bulk_ratio: (FRICTIONAL_BULK_RATIO * (1.0 + tan_squared) / tan_squared)
                    .min(UNDRAINED_BULK_RATIO),
                may_crack: system.cracks[k].is_some(),
                tan_dilation: system.materials[k].tan_dilation,
                regularisation,
                least_compression: (CRACK_REGULARISATION * regularisation)
                    .min(CRACK_OVERBURDEN * overburden(k)),
            }
        };
        let metrics: Vec<Metric> = tans.iter().enumerate().map(metric).collect();
        let moduli = |k: usize| Moduli {
            bulk: (metrics[k].shear * metrics[k].bulk_ratio).into(),
            shear: metrics[k].shear.into(),
        };
        let factor = system.factorise(moduli)?;
        let has_friction =
            tans.iter().any(|&tan| tan > 0.0) || system.cracks.iter().any(Option::is_some);
        Ok(Self { metrics, factor, has_friction, typical_strength })
    }
}
