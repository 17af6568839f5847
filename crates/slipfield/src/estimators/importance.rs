//! Importance sampling: Monte Carlo whose draws a pilot has steered toward failure, and whose
//! records have weights to make up for that.

use slipfield_reliability::Pilot;
use slipfield_study::Reliability;

use super::monte_carlo::MonteCarlo;
use super::{Estimator, Foretaste, Sample, Session, Stop};
use crate::PointSummary;

pub struct Importance(MonteCarlo);

impl Importance {
    pub fn new(reliability: &Reliability) -> Self {
        Self(MonteCarlo(Sample { is_steered: true, ..MonteCarlo::independent(reliability).0 }))
    }
}

impl Estimator for Importance {
    fn sample(&self) -> Option<Sample> {
        self.0.sample()
    }

    fn estimate(&self, session: &mut Session) -> Result<PointSummary, Stop> {
        self.0.estimate(session)
    }

    fn expected_evaluations(&self, foretaste: &Foretaste) -> f64 {
        let sampled = self.0.expected_evaluations(foretaste) as u64;
        (Pilot::thorough(0).usual_evaluations() + self.0.0.expected(sampled)) as f64
    }

    fn is_tallied(&self) -> bool {
        true
    }

    fn is_extensible(&self) -> bool {
        true
    }
}
