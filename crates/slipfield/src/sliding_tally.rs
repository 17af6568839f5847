//! Statistics of a point's yield coefficients and displacements.

use slipfield_notes::{Code, Noted};

use slipfield_reliability::{Counts, Moments, Verdict};
use slipfield_store::{Record, Status};
use slipfield_study::Case;

use crate::{Exceedance, Newmark, PointSummary};

/// In g. Few records are stronger.
const USUAL_PEAK: f64 = 2.0;

#[derive(Clone)]
pub struct SlidingTally {
    peak: f64,
    length_unit: Option<&'static str>,
    coefficients: Moments,
    /// Each displacement, with the records that pass it.
    passed: Vec<(f64, Counts)>,
    not_found: u64,
}

impl SlidingTally {
    /// None if the case has no earthquake's record.
    pub fn new(case: &Case) -> Option<Self> {
        let shaking = case.shaking.as_deref()?;
        let tally = Self::of(shaking.record.peak(), shaking.displacements.iter().copied());
        Some(Self { length_unit: case.length_unit(), ..tally })
    }

    /// For any displacements.
    pub fn of(peak: f64, displacements: impl Iterator<Item = f64>) -> Self {
        let passed = displacements.map(|displacement| (displacement, Counts::default())).collect();
        Self { peak, length_unit: None, coefficients: Moments::default(), passed, not_found: 0 }
    }

    pub fn add(&mut self, record: &Record) {
        if record.status == Status::FailsStatically {
            return self.passed.iter_mut().for_each(|(_, counts)| counts.exclude(record.weight));
        }
        let is_found = !record.displacement.is_nan();
        self.not_found += u64::from(!is_found);
        if is_found {
            self.coefficients.add(record.yield_coefficient, record.weight);
        }
        for (displacement, counts) in &mut self.passed {
            let verdict = if is_found {
                Verdict::sure(record.displacement > *displacement)
            } else {
                Verdict::doubtful(true)
            };
            counts.add(verdict, record.weight);
        }
    }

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

    pub fn report(&self, summary: &mut PointSummary) {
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
