//! Monte Carlo, plain or by Latin hypercube: pf is the share of the realisations that fail.

use slipfield_reliability::Sampling;
use slipfield_study::Reliability;

use super::{Estimation, Estimator, PilotEstimate, Sample, Stop};
use crate::PointSummary;
use crate::tally::FEWEST_FOR_TARGET;

pub struct MonteCarlo(pub(super) Sample);

impl MonteCarlo {
    pub fn independent(reliability: &Reliability) -> Self {
        Self(Sample {
            sampling: Sampling::Independent { seed: reliability.seed },
            count: reliability.realisations,
            screens: reliability.may_screen,
            target_cov: reliability.target_cov,
            is_weighted: false,
        })
    }

    pub fn stratified(reliability: &Reliability) -> Self {
        let sampling =
            Sampling::LatinHypercube { seed: reliability.seed, size: reliability.realisations };
        Self(Sample { sampling, ..Self::independent(reliability).0 })
    }
}

impl Estimator for MonteCarlo {
    fn sample(&self) -> Option<Sample> {
        Some(self.0)
    }

    fn estimate(&self, estimation: &mut Estimation) -> Result<PointSummary, Stop> {
        estimation.draw(self.0)?;
        Ok(self.summarise(estimation.case, estimation.tally, estimation.missing.positions.end))
    }

    /// The square of the estimate's COV is (1 - pf) / (n pf).
    fn expected_evaluations(&self, pilot: &PilotEstimate) -> f64 {
        let needed = self.0.target_cov.zip(pilot.pf).map(|(cov, pf)| (1.0 - pf) / (pf * cov * cov));
        needed.unwrap_or(f64::INFINITY).max(FEWEST_FOR_TARGET as f64).min(self.0.count as f64)
    }

    fn is_tallied(&self) -> bool {
        true
    }

    /// A hypercube's strata depend on its size.
    fn is_extensible(&self) -> bool {
        matches!(self.0.sampling, Sampling::Independent { .. })
    }
}
