//! What every optional part of a tally does.

use slipfield_outcome::Outcome;
use slipfield_reliability::{Counts, Indicator};
use slipfield_store::RefinedLimits;

use crate::PointSummary;

/// Some figures of a point's summary, gathered from its outcomes in order.
pub trait Statistic {
    fn add(&mut self, judged: Judged);

    /// Writes its figures into a summary that has its pf already.
    fn report(&self, summary: &mut PointSummary);
}

/// An outcome, with what the point's pf makes of it.
#[derive(Clone, Copy)]
pub struct Judged<'a> {
    pub outcome: &'a Outcome,
    /// Whether its analysis did not converge, and could have gone the other way.
    pub is_undecided: bool,
    /// The FS under which it would fail on a very fine mesh, if the mesh's error was measured.
    pub limits: Option<&'a RefinedLimits>,
}

impl Judged<'_> {
    /// The verdict on a limit state in which it `fails` or not.
    pub fn verdict(self, fails: bool) -> Indicator {
        if self.is_undecided { Indicator::undecided(fails) } else { Indicator::certain(fails) }
    }
}

/// Counts an outcome's verdict by its weight, given what has been seen of the slope.
pub fn count(counts: &mut Counts, outcome: &Outcome, Indicator { least, best, most }: Indicator) {
    let likelihood = outcome.likelihood();
    if likelihood == 0.0 {
        return counts.exclude(outcome.weight);
    }
    let [least, best, most] = [least, best, most].map(|share| likelihood * share);
    counts.add(Indicator { least, best, most }, outcome.weight);
    counts.discount((1.0 - likelihood) * outcome.weight);
}
