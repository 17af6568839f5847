//! What every estimator does.

use slipfield_field::Inputs;
use slipfield_methods::StabilityMethod;
use slipfield_model::{Needs, Sampler};
use slipfield_study::{Case, Problem};

use super::estimation::{Estimation, Sample, Stop};
use crate::PointSummary;
use crate::tally::Tally;

/// A way to estimate pf. Its outcomes are the rows of the results file.
///
/// An estimator must ask for the same trials in the same order every time. That is all that
/// resuming, shards and replay need of it.
pub trait Estimator: Send + Sync {
    /// The realisations that its outcomes are; none if they are points of its own choosing.
    fn sample(&self) -> Option<Sample>;

    /// Does whatever work the estimation still lacks, and gives the result.
    fn estimate(&self, estimation: &mut Estimation) -> Result<PointSummary, Stop>;

    /// About how many stability analyses it will ask for.
    fn expected_evaluations(&self, pilot: &PilotEstimate) -> f64;

    /// Whether its result follows from its outcomes alone, so that shards can share them out.
    fn is_tallied(&self) -> bool {
        false
    }

    /// Whether its first outcomes stay the same when more are asked for.
    fn is_extensible(&self) -> bool {
        false
    }

    /// What its trials' inputs mean.
    fn inputs(&self) -> Inputs {
        Inputs::Normals
    }

    /// Refuses what it cannot do, before any work is done.
    fn check(&self, case: &Case, method: &dyn StabilityMethod) -> Result<(), Problem> {
        Sampler::check(case, &|material| method.cells(material))
    }

    /// What the outcomes so far tell, when `expected` of them make the point whole.
    fn summarise(&self, case: &Case, tally: &Tally, expected: u64) -> PointSummary {
        let summary = match self.sample() {
            Some(_) => tally.of_sample(case, expected),
            None => tally.of_evaluations(case),
        };
        PointSummary {
            complete: expected == 0 || (summary.complete && self.is_tallied()),
            ..summary
        }
    }

    /// How its model must be set up.
    fn needs(&self) -> Needs {
        let sample = self.sample();
        Needs {
            inputs: self.inputs(),
            screening: sample.is_some_and(|sample| sample.screens),
            is_sampled: sample.is_some(),
        }
    }
}

/// What a short trial of a case showed.
pub struct PilotEstimate {
    /// The inputs to one trial.
    pub dimension: usize,
    /// A rough pf, where the case has a target that depends on it.
    pub pf: Option<f64>,
}
