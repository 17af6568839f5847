//! The elastic constants of the splitting. Collapse does not depend on them, so they are chosen
//! for speed, from the mean soil, and one factorisation serves every realisation.

use slipfield_slope::Curve;

use super::curved;
use super::links::{self, Spring};
use super::metric::Metric;
use crate::element::Moduli;
use crate::stiffness::Factor;
use crate::system::System;
use crate::{Criterion, SingularStiffness, Soil};

/// Kappa where there is no friction. Eight-node elements have a pressure mode, strongest along
/// the fixed base, that converges only as fast as kappa is large.
const UNDRAINED_BULK_RATIO: f32 = 1e6;
/// Kappa sin^2(phi) where there is friction. At one it would weigh dilation like shear; a little less
/// keeps errors out of the pressure, which is all the strength that loose soil has.
const FRICTIONAL_BULK_RATIO: f32 = 0.6;
/// The range of the shear modulus about its median.
const STIFFNESS_RANGE: [f32; 2] = [0.005, 20.0];
/// A crack opens as very frictional soil dilates, so its kappa takes tan^2(phi) as at least this.
const CRACK_TAN_SQUARED: f32 = 0.5;
/// The apex regularisation, as a share of the tolerance times an element's overburden and c cot(phi).
const REGULARISATION: f32 = 0.05;
/// A crack carries so little of the load that it can afford this many times the usual regularisation.
const CRACK_REGULARISATION: f32 = 10.0;
/// But it may ask for only this share of an element's overburden. Near the ground, with water in the
/// crack, there is little more to be had, and the skin would be lifted off.
const CRACK_OVERBURDEN: f32 = 0.03;

/// Kappa sin^2(phi) for a curve, whose tangent turns as it dilates. And what its tip counts as for the
/// regularisation, as a share of the unit of stress, since its tangent there is so steep.
const CURVED_BULK_RATIO: f32 = 0.4;
const CURVED_APEX: f32 = 0.1;
/// No mesh can hold up a steep face with no tension at all. So where there is one, soil with a cut-off
/// holds at least this share of its strength.
const TENSION_AT_A_FACE: f32 = 0.002;
/// The shear modulus and kappa of a rigid material.
const RIGID: [f32; 2] = [100.0, 2.0];
/// The shear that a fluid is allowed in the bound, as a share of the tolerance times the typical strength.
const FLUID_SHEAR: f32 = 0.1;

/// Soil has at least this share of the typical strength. With none it would flow whatever F is, and
/// so could not tell the search that F is too high.
const LEAST_STRENGTH: f32 = 1e-7;

pub struct Operator {
    pub metrics: Vec<Metric>,
    pub factor: Factor,
    /// By link.
    pub springs: Vec<Spring>,
    /// Whether any element is not Mohr-Coulomb soil.
    pub has_other_criteria: bool,
    /// Whether strength depends on the mean stress anywhere.
    pub has_friction: bool,
    /// The median strength under the overburden.
    pub typical_strength: f32,
}

impl Operator {
    /// Each element's shear modulus is multiplied by its `stiffening`, if there is one.
    pub fn new(
        system: &System,
        tolerance: f64,
        stiffening: &[f32],
    ) -> Result<Self, SingularStiffness> {
        let typical_strength = system.typical_strength();
        let mut metrics = system.metrics(typical_strength, tolerance, FRICTIONAL_BULK_RATIO);
        for (metric, &times) in metrics.iter_mut().zip(stiffening) {
            metric.shear *= times;
            // The rounding of the pressure grows with the bulk modulus, so that must not.
            metric.bulk_ratio = metric.bulk_ratio.min(UNDRAINED_BULK_RATIO / times.max(1.0));
        }
        let moduli = |k: usize| Moduli {
            bulk: (metrics[k].shear * metrics[k].bulk_ratio).into(),
            shear: metrics[k].shear.into(),
        };
        let springs = links::springs(system, typical_strength);
        Ok(Self {
            factor: system.factorise(moduli, springs.iter().map(|spring| spring.stiffness))?,
            has_friction: system.has_friction()
                || metrics.iter().any(|metric| metric.tensile_strength.is_some()),
            has_other_criteria: metrics
                .iter()
                .any(|metric| metric.criterion != Criterion::MohrCoulomb),
            metrics,
            springs,
            typical_strength,
        })
    }

    /// Whether a stress field alone can prove a soil safe, by its cohesion and friction.
    pub fn admits_certificates(&self) -> bool {
        !self.has_other_criteria && self.springs.is_empty()
    }
}

impl System {
    /// The median strength of the mean soil under the overburden.
    pub fn typical_strength(&self) -> f32 {
        let can_weaken = |(k, _): &(usize, f32)| {
            !matches!(self.criterion(*k), Criterion::Rigid | Criterion::Fluid)
        };
        let mut sorted: Vec<f32> = self
            .typical_strengths()
            .into_iter()
            .enumerate()
            .filter(can_weaken)
            .map(|own| own.1)
            .collect();
        sorted.sort_by(f32::total_cmp);
        sorted.get(sorted.len() / 2).map_or(1.0, |median| median.max(1e-9))
    }

    /// Whether any realisation may have some.
    pub fn has_friction(&self) -> bool {
        self.typical_tans().iter().any(|&tan| tan > 0.0)
    }

    /// Each element's c and tan(phi), as the splitting takes them.
    pub fn held_strength(
        &self,
        soil: &Soil,
        typical_strength: f32,
    ) -> impl Iterator<Item = [f32; 2]> {
        let least = LEAST_STRENGTH * typical_strength;
        self.strength(soil).map(move |[cohesion, tan]| {
            [if tan < LEAST_STRENGTH { cohesion.max(least) } else { cohesion }, tan]
        })
    }

    /// By element. Where there is friction, kappa is the `frictional_bulk_ratio` over sin^2(phi).
    pub fn metrics(
        &self,
        typical_strength: f32,
        tolerance: f64,
        frictional_bulk_ratio: f32,
    ) -> Vec<Metric> {
        let (mean, overburdens) = (&self.means[0], &self.overburdens);
        let (strengths, tans) = (self.typical_strengths(), self.typical_tans());
        let metric = |(k, tan): (usize, &f32)| {
            let (material, criterion) = (&self.materials[k], self.criterion(k));
            let cohesion = mean.cohesion[k] / self.stress_unit;
            let tan_squared =
                material.tensile_strength.map_or(tan * tan, |_| (tan * tan).max(CRACK_TAN_SQUARED));
            let (apex, bulk_ratio) = match criterion {
                Criterion::Curved(_) => (
                    mean.envelope[k][2] / self.stress_unit + cohesion + CURVED_APEX,
                    CURVED_BULK_RATIO,
                ),
                _ => (cohesion / tan, frictional_bulk_ratio),
            };
            let regularisation =
                REGULARISATION * tolerance as f32 * (overburdens[k] + apex.min(1.0));
            let mut tensile_strength =
                material.tensile_strength.map(|limit| limit / self.stress_unit);
            let mut least_compression = (CRACK_REGULARISATION * regularisation)
                .min(CRACK_OVERBURDEN * overburdens[k] + tensile_strength.unwrap_or(0.0));
            if let Some(limit) = tensile_strength
                .as_mut()
                .filter(|_| self.has_steep_face && self.cracks[k].is_none())
            {
                *limit = limit.max(TENSION_AT_A_FACE * strengths[k]);
                least_compression = least_compression.min(*limit / 2.0);
            }
            let metric = Metric {
                shear: (strengths[k] / typical_strength)
                    .clamp(STIFFNESS_RANGE[0], STIFFNESS_RANGE[1]),
                bulk_ratio: (bulk_ratio * (1.0 + tan_squared) / tan_squared)
                    .min(UNDRAINED_BULK_RATIO),
                tensile_strength,
                criterion,
                tan_dilation: material.tan_dilation,
                regularisation,
                nearest_contact: curved::nearest_contact(regularisation),
                least_compression,
            };
            match criterion {
                Criterion::Rigid => Metric { shear: RIGID[0], bulk_ratio: RIGID[1], ..metric },
                Criterion::Fluid => Metric {
                    regularisation: FLUID_SHEAR * tolerance as f32 * typical_strength,
                    ..metric
                },
                _ => metric,
            }
        };
        tans.iter().enumerate().map(metric).collect()
    }

    /// Each element's, in the mean soil and under its overburden.
    pub(super) fn typical_strengths(&self) -> Vec<f32> {
        let lines = typical_lines(self, &self.means[0]).into_iter();
        lines.zip(&self.overburdens).map(|([c, tan], stress)| c + tan * stress).collect()
    }

    fn typical_tans(&self) -> Vec<f32> {
        let lines = typical_lines(self, &self.means[0]).into_iter();
        lines
            .zip(&self.materials)
            .map(|(line, material)| line[1].max(material.stray_tan_friction))
            .collect()
    }
}

/// Each element's c and tan(phi); for a curve, those of its tangent under the overburden.
fn typical_lines(system: &System, mean: &Soil) -> Vec<[f32; 2]> {
    let mut lines: Vec<[f32; 2]> = system.strength(mean).collect();
    for (k, values) in system.envelopes(mean).enumerate() {
        if let Criterion::Curved(kind) = system.criterion(k) {
            let [scale, exponent, offset] = values.map(f64::from);
            let contact = Curve { kind, scale, exponent, offset }
                .contact(offset + f64::from(system.overburdens[k]));
            lines[k] = [contact.cohesion() as f32, contact.tan_friction as f32];
        }
    }
    lines
}
