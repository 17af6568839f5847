//! Stress fields that balance the mean load. Any soil that carries the same load, and is strong
//! enough for one of them everywhere, is proved safe with no solve.

use super::search::ROUNDING_GUARD;
use super::start::Start;
use crate::element::{AtPoints, GAUSS_POINTS};
use crate::system::System;
use crate::{Material, Soil};

/// Elements between looks at whether a certificate has already failed.
const BLOCK: usize = 128;
/// A soil's bound must clear the limit by this much. The full search, whose error near one is a
/// quarter of this, then cannot come out on the other side.
pub const CLEARANCE: f32 = 1.01;

/// In the slope's own units. Without friction, only each element's largest shear matters.
enum Certificate {
    Undrained { inverse_shear: Vec<f32> },
    Frictional { mean: [Vec<f32>; GAUSS_POINTS], inverse_shear: [Vec<f32>; GAUSS_POINTS] },
}

#[derive(Default)]
pub struct Certificates {
    all: Vec<Certificate>,
    /// The first one in full, in the solver's units, for a quick attempt to start from.
    pub first_stress: Option<Start>,
}

impl Certificates {
    pub fn count(&self) -> usize {
        self.all.len()
    }

    pub fn add(&mut self, system: &System, stress: &[AtPoints<f32>], has_friction: bool) {
        let is_sound = |(points, material): (&AtPoints<f32>, &Material)| {
            let limit =
                material.tensile_strength.map_or(f32::INFINITY, |limit| limit / system.stress_unit);
            points.iter().all(|[p, a, b]| p + a.hypot(*b) < limit)
        };
        if !stress.iter().zip(&system.materials).all(is_sound) {
            return;
        }
        let inverse =
            |[_, a, b]: [f32; 3]| 1.0 / ((a * a + b * b).sqrt() * system.stress_unit).max(1e-15);
        if self.all.is_empty() {
            self.first_stress =
                Some(Start::of_stress(stress.as_flattened().as_flattened().to_vec()));
        }
        self.all.push(if has_friction {
            Certificate::Frictional {
                mean: std::array::from_fn(|k| {
                    stress.iter().map(|points| points[k][0] * system.stress_unit).collect()
                }),
                inverse_shear: std::array::from_fn(|k| {
                    stress.iter().map(|points| inverse(points[k])).collect()
                }),
            }
        } else {
            let least =
                |points: &AtPoints<f32>| points.map(inverse).into_iter().fold(f32::MAX, f32::min);
            Certificate::Undrained { inverse_shear: stress.iter().map(least).collect() }
        });
    }

    /// A lower bound above `limit`, if a certificate gives one.
    #[inline(always)]
    pub fn prove(&self, system: &System, soil: &Soil, limit: f64) -> Option<f64> {
        let needed = (CLEARANCE * limit as f32).powi(2);
        'certificates: for certificate in &self.all {
            let mut squared_bound = f32::MAX;
            for start in (0..soil.cohesion.len()).step_by(BLOCK) {
                let block = start..soil.cohesion.len().min(start + BLOCK);
                squared_bound = squared_bound.min(certificate.squared_bound(system, soil, block));
                if squared_bound <= needed {
                    continue 'certificates;
                }
            }
            return Some(f64::from(squared_bound).sqrt() * (1.0 - ROUNDING_GUARD));
        }
        None
    }
}

impl Certificate {
    #[inline(always)]
    fn squared_bound(&self, system: &System, soil: &Soil, block: std::ops::Range<usize>) -> f32 {
        // Floats that are not negative sort as their bits do, and a minimum of integers vectorises.
        let mut least = f32::MAX.to_bits() as i32;
        let cohesion = &soil.cohesion[block.clone()];
        match self {
            Self::Undrained { inverse_shear } => {
                for (cohesion, inverse) in cohesion.iter().zip(&inverse_shear[block]) {
                    least = least.min((cohesion * inverse).powi(2).to_bits() as i32);
                }
            }
            Self::Frictional { mean, inverse_shear } => {
                let (tan, materials) =
                    (&soil.tan_friction[block.clone()], &system.materials[block.clone()]);
                for (mean, inverse) in mean.iter().zip(inverse_shear) {
                    let (mean, inverse) = (&mean[block.clone()], &inverse[block.clone()]);
                    for k in 0..cohesion.len() {
                        let capacity = (cohesion[k] - mean[k] * tan[k]).max(0.0) * inverse[k];
                        // The most that Davis's reduction can add to F^2.
                        let shortfall = (tan[k] - materials[k].tan_dilation).max(0.0);
                        least = least.min(
                            (capacity * capacity - tan[k] * tan[k] - shortfall * shortfall)
                                .to_bits() as i32,
                        );
                    }
                }
            }
        }
        f32::from_bits(least.max(0) as u32)
    }
}
