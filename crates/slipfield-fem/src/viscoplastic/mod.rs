//! Elastoplastic strength reduction by the viscoplastic method of Griffiths and Lane (1999) and of
//! Smith and Griffiths' program 6.4. A trial factor fails if the displacements are still changing
//! at the iteration ceiling.

mod batch;
mod bracket;
mod flow;
pub mod pipeline;
mod sweep;

use crate::SingularStiffness;
use crate::element::Moduli;
use crate::stiffness::Factor;
use crate::system::System;
use crate::{Material, Settings};
pub use batch::ViscoplasticBatch;

/// The ceiling fails some slopes that would not collapse, so screening asks the collapse solver
/// for a bound this much above the limit. docs/benchmark.md gives the measurement behind it.
pub const SCREENING_MARGIN: f64 = 1.15;

/// One element's elasticity, in units of the first element's shear modulus.
#[derive(Clone, Copy)]
pub struct Elasticity {
    shear: f32,
    /// Lame's first constant over the shear modulus.
    lame_ratio: f32,
    /// Whether the element may have friction in any realisation.
    has_apex: bool,
}

impl Elasticity {
    /// Cormeau's limit, 4 (1 + nu)(1 - 2 nu) / (E (1 - 2 nu + sin^2 phi)), times the shear modulus.
    /// Each element's step then follows its own stiffness. With one step for all, soil over rock
    /// would creep so slowly that it seemed never to settle.
    fn stable_step(&self, sin_friction: f32) -> f32 {
        2.0 / (1.0 + (1.0 + self.lame_ratio) * sin_friction * sin_friction)
    }
}

pub struct Viscoplastic {
    elasticity: Vec<Elasticity>,
    factor: Factor,
    /// One unit of displacement, in the slope's own units.
    displacement_unit: f64,
    tolerance: f64,
    iteration_ceiling: u32,
}

impl Viscoplastic {
    pub fn new(system: &System, settings: &Settings) -> Result<Self, SingularStiffness> {
        let shear_modulus =
            |material: &Material| material.youngs_modulus / (2.0 + 2.0 * material.poissons_ratio);
        let unit = shear_modulus(&system.materials[0]);
        let scaled = |(material, &tan): (&Material, &f32)| Elasticity {
            has_apex: tan.max(material.fallback_tan_friction) > 0.0,
            shear: shear_modulus(material) / unit,
            lame_ratio: 2.0 * material.poissons_ratio / (1.0 - 2.0 * material.poissons_ratio),
        };
        let elasticity: Vec<Elasticity> =
            system.materials.iter().zip(&system.means[0].tan_friction).map(scaled).collect();
        let moduli = |k: usize| Moduli {
            bulk: (elasticity[k].shear * (1.0 + elasticity[k].lame_ratio)).into(),
            shear: elasticity[k].shear.into(),
        };
        Ok(Self {
            factor: system.factorise(moduli, std::iter::empty())?,
            elasticity,
            displacement_unit: system.length_unit * f64::from(system.stress_unit / unit),
            tolerance: settings.tolerance,
            iteration_ceiling: settings.iteration_ceiling,
        })
    }
}
