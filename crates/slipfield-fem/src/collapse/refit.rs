//! The part that quadrilaterals take in refitting the moduli.

use slipfield_collapse::{Metric, Refit};
use slipfield_mesh::Cell;

use super::{FRICTIONAL_BULK_RATIO, Quadrilaterals, factorise};
use crate::SingularStiffness;

impl Refit for Quadrilaterals {
    fn components(&self) -> usize {
        3
    }

    fn metrics(&self) -> &[Metric] {
        &self.metrics
    }

    fn volumes(&self) -> Vec<f32> {
        self.system.elements.iter().map(|element| element.weights.iter().sum()).collect()
    }

    fn typical_strengths(&self) -> (f32, Vec<f32>) {
        (self.typical_strength, self.system.typical_strengths())
    }

    fn widen(&self, rates: &mut [f32]) {
        let corners = || self.system.elements.iter().map(|element| element.nodes.corners());
        let mut sums = vec![(0.0, 0.0); self.system.node_count()];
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

    fn stiffen(&mut self, factors: &[f32]) -> Result<(), SingularStiffness> {
        let mut metrics =
            self.system.metrics(self.typical_strength, self.tolerance, FRICTIONAL_BULK_RATIO);
        metrics.iter_mut().zip(factors).for_each(|(metric, &factor)| metric.stiffen(factor));
        self.factor = factorise(&self.system, &metrics, &self.springs)?;
        self.metrics = metrics;
        Ok(())
    }
}
