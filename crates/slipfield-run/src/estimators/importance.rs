//! Importance sampling: Monte Carlo whose draws a pilot has steered toward failure, and whose
//! outcomes have weights to make up for that.

use slipfield_reliability::Pilot;
use slipfield_study::Reliability;

use super::monte_carlo::MonteCarlo;
use super::{Estimation, Estimator, PilotEstimate, Sample, Stop};
use crate::PointSummary;

pub struct Importance(MonteCarlo);

impl Importance {
    pub fn new(reliability: &Reliability) -> Self {
        Self(MonteCarlo(Sample { is_weighted: true, ..MonteCarlo::independent(reliability).0 }))
    }
}

impl Estimator for Importance {
    fn sample(&self) -> Option<Sample> {
        self.0.sample()
    }

    fn estimate(&self, estimation: &mut Estimation) -> Result<PointSummary, Stop> {
        self.0.estimate(estimation)
    }

    fn expected_evaluations(&self, pilot: &PilotEstimate) -> f64 {
        let sampled = self.0.expected_evaluations(pilot) as u64;
        (Pilot::thorough(0).usual_evaluations() + self.0.0.expected(sampled)) as f64
    }

    fn is_tallied(&self) -> bool {
        true
    }

    fn is_extensible(&self) -> bool {
        true
    }
}
