//! Fits the shear moduli to the mechanism that the mean soil is forming.
//!
//! The splitting is quickest where the modulus is about the stress over the strain rate. So the soil that
//! stays rigid is stiffened, which stops its creep sooner, and the slip band is left soft.

use super::{Collapse, Metric, Operator, Start};
use crate::element::GAUSS_POINTS;
use crate::system::System;

/// The band is widened by about so many elements, since each realisation's lies a little elsewhere.
const WIDENING: usize = 5;
/// Loose soil near the ground may slide in any realisation, and a thin slide strains fast. So an element is
/// taken to strain at least at this share of the band's rate, times the typical strength over its own.
const SKIN_STRAIN: f32 = 0.05;
const MOST_SKIN_STRAIN: f32 = 10.0;

/// The factor on each element's first modulus. It is about one in the band, and `contrast` in rigid soil.
pub fn stiffening(system: &System, solver: &Collapse, contrast: f32) -> Vec<f32> {
    let strengths = system.typical_strengths();
    let of_skin = |strength: &f32| {
        (SKIN_STRAIN * solver.operator.typical_strength / strength).clamp(0.0, MOST_SKIN_STRAIN)
    };
    let mut greatest: Vec<f32> = strengths.iter().map(of_skin).collect();
    for start in &solver.starts {
        let mut rates = strain_rates(start, &solver.operator);
        (0..WIDENING).for_each(|_| widen(system, &mut rates));
        let (mut work, mut moment) = (0.0, 0.0);
        for ((element, strength), rate) in system.elements.iter().zip(&strengths).zip(&rates) {
            let own = element.weights.iter().sum::<f32>() * strength * rate;
            work += own;
            moment += own * rate;
        }
        let in_the_band = moment / work;
        for (greatest, rate) in greatest.iter_mut().zip(rates) {
            *greatest = greatest.max(rate / in_the_band);
        }
    }
    greatest.into_iter().map(|rate| 1.0 / (rate + 1.0 / contrast)).collect()
}

/// Keeps a state's stress and velocity, while its flow changes with the modulus.
pub fn carry_over(start: &mut Start, from: &Operator, to: &Operator) {
    let trials = start.trial.as_chunks_mut::<3>().0.chunks_mut(GAUSS_POINTS);
    let elastics = start.elastic_stress.as_chunks_mut::<3>().0.chunks_mut(GAUSS_POINTS);
    for ((trials, elastics), (old, new)) in
        trials.zip(elastics).zip(from.metrics.iter().zip(&to.metrics))
    {
        let shear = new.shear / old.shear;
        let ratios = [shear * new.bulk_ratio / old.bulk_ratio, shear, shear];
        for (trial, elastic) in trials.iter_mut().zip(elastics) {
            for k in 0..3 {
                trial[k] += (ratios[k] - 1.0) * elastic[k];
                elastic[k] *= ratios[k];
            }
        }
    }
}

/// Each element's, in any unit.
fn strain_rates(start: &Start, operator: &Operator) -> Vec<f32> {
    let elements = start.elastic_stress.as_chunks::<3>().0.chunks(GAUSS_POINTS);
    let of_element = |(points, metric): (&[[f32; 3]], &Metric)| {
        let size = |[p, a, b]: &[f32; 3]| ((p / metric.bulk_ratio).powi(2) + a * a + b * b).sqrt();
        points.iter().map(size).sum::<f32>() / metric.shear
    };
    elements.zip(&operator.metrics).map(of_element).collect()
}

/// Raises each element's rate to the mean of those around its corners.
fn widen(system: &System, rates: &mut [f32]) {
    let corners = || system.elements.iter().map(|element| &element.nodes[..4]);
    let mut sums = vec![(0.0, 0.0); system.node_count()];
    for (corners, rate) in corners().zip(&*rates) {
        for &node in corners {
            let (sum, count) = &mut sums[node as usize];
            *sum += rate;
            *count += 1.0;
        }
    }
    for (corners, rate) in corners().zip(rates) {
        let at_corner = |&node: &u32| sums[node as usize].0 / sums[node as usize].1;
        *rate = rate.max(corners.iter().map(at_corner).sum::<f32>() / 4.0);
    }
}
