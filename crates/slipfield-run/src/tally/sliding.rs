//! Statistics of a point's yield coefficients and displacements.

use slipfield_notes::{Code, Noted};
use slipfield_outcome::Outcome;
use slipfield_reliability::{Counts, Indicator, Moments};
use slipfield_study::Case;

use super::statistic::{Judged, Statistic, count};
use crate::{Exceedance, Newmark, PointSummary};

/// Few earthquakes' records have a higher peak than this, in g.
const USUAL_PEAK: f64 = 2.0;

/// The yield coefficients of some outcomes, and how often each displacement is passed.
pub struct SlidingTally {
    peak: f64,
    length_unit: Option<&'static str>,
    coefficients: Moments,
    /// Each displacement, with the outcomes that pass it.
    passed: Vec<(f64, Counts)>,
    not_found: u64,
}

impl SlidingTally {
    /// An empty tally; none if the case has no earthquake's record.
    pub fn new(case: &Case) -> Option<Self> {
        let shaking = case.shaking.as_deref()?;
        let tally = Self::of(shaking.record.peak(), shaking.displacements.iter().copied());
        Some(Self { length_unit: case.length_unit(), ..tally })
    }

    /// A tally of any `displacements`, under a record with this `peak` acceleration.
    pub fn of(peak: f64, displacements: impl Iterator<Item = f64>) -> Self {
        let passed = displacements.map(|displacement| (displacement, Counts::default())).collect();
        Self { peak, length_unit: None, coefficients: Moments::default(), passed, not_found: 0 }
    }

    /// Counts the next outcome.
    pub fn push(&mut self, outcome: &Outcome) {
        let is_found = !outcome.displacement.is_nan();
        self.not_found += u64::from(!is_found && !outcome.is_ruled_out());
        if is_found && !outcome.is_ruled_out() {
            self.coefficients.add(outcome.yield_coefficient, outcome.weight);
        }
        for (displacement, counts) in &mut self.passed {
            let verdict = if is_found {
                Indicator::certain(outcome.displacement > *displacement)
            } else {
                Indicator::undecided(true)
            };
            count(counts, outcome, verdict);
        }
    }

    /// The probability of passing each displacement.
    pub fn exceedance(&self) -> Vec<Exceedance> {
        let of = |&(displacement, counts): &(f64, Counts)| {
            let estimate = counts.estimate()?;
            let [probability_low, probability_high] = estimate.interval;
            Some(Exceedance {
                displacement,
                probability: estimate.pf,
                probability_low,
                probability_high,
            })
        };
        self.passed.iter().filter_map(of).collect()
    }
}

impl Statistic for SlidingTally {
    fn add(&mut self, judged: Judged) {
        self.push(judged.outcome);
    }

    fn report(&self, summary: &mut PointSummary) {
        summary.newmark = Some(Newmark {
            peak_acceleration: self.peak,
            yield_coefficient_mean: self.coefficients.mean(),
            yield_coefficient_sd: self.coefficients.sd(),
            exceedance: self.exceedance(),
            length_unit: self.length_unit.map(String::from),
        });
        let count = self.not_found;
        summary.note((count > 0).then(|| Code::NotConverged.warning(format!("No yield coefficient was found in {count} realisations. They count as passing every displacement, and the intervals take them both ways."))));
        summary.note((self.peak > USUAL_PEAK).then(|| {
            Code::MixedUnits.warning(format!(
                "The record's peak is {:.2} g; check that its accelerations are in g.",
                self.peak
            ))
        }));
    }
}
