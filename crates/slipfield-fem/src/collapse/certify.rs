//! The part that quadrilaterals take in screening by certificates.

use slipfield_collapse::{Certificate, Certify, Strengths};

use super::{Quadrilaterals, by_element};
use crate::element::{AtPoints, GAUSS_POINTS};
use crate::{Material, Soil};

impl Certify<Soil> for Quadrilaterals {
    fn certificate(&self, stress: &[f32]) -> Option<Certificate> {
        let unit = self.system.stress_unit;
        let is_uncracked = |(points, material): (&AtPoints<f32>, &Material)| {
            let limit = material.tensile_strength.map_or(f32::INFINITY, |limit| limit / unit);
            points.iter().all(|[p, a, b]| p + a.hypot(*b) < limit)
        };
        by_element(stress).iter().zip(&self.system.materials).all(is_uncracked).then(|| {
            let circle = |&[p, a, b]: &[f32; 3]| [p * unit, (a * a + b * b).sqrt() * unit];
            let circles: Vec<[f32; 2]> = stress.as_chunks().0.iter().map(circle).collect();
            Certificate::new(&circles, GAUSS_POINTS, self.has_friction)
        })
    }

    fn strengths<'a>(&'a self, soil: &'a Soil) -> Strengths<'a> {
        Strengths {
            cohesion: &soil.cohesion,
            tan_friction: &soil.tan_friction,
            tan_dilation: &self.tan_dilation,
        }
    }

    fn cap_strengths(&self, soil: &mut Soil, mean: &Soil, share: f32) {
        let values = soil.cohesion.iter_mut().chain(&mut soil.tan_friction);
        values
            .zip(mean.cohesion.iter().chain(&mean.tan_friction))
            .for_each(|(value, mean)| *value = value.min(share * mean));
    }
}
