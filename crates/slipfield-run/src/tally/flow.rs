//! Statistics of what the realisations' flows gave, and pf at each time.

use slipfield_outcome::{Outcome, Status};
use slipfield_reliability::{Counts, Estimate, Moments};
use slipfield_study::Case;

use super::limit_states::{LimitState, LimitStates};
use super::statistic::{Judged, Statistic};
use crate::{PointSummary, TimeSummary};

pub struct FlowTally {
    discharge: Moments,
    exit_gradient: Moments,
    times: Vec<f64>,
    at_times: LimitStates,
}

impl FlowTally {
    /// None if the case has no seepage.
    pub fn new(case: &Case) -> Option<Self> {
        let times = case.seepage()?.times.clone();
        let at_times = LimitStates::new(times.len(), |outcome| &outcome.fs_at_time);
        Some(Self {
            discharge: Moments::default(),
            exit_gradient: Moments::default(),
            times,
            at_times,
        })
    }
}

impl Statistic for FlowTally {
    fn add(&mut self, judged: Judged) {
        let outcome = judged.outcome;
        if outcome.status != Status::FlowNotConverged {
            self.discharge.add(outcome.discharge, outcome.weight);
            self.exit_gradient.add(outcome.exit_gradient, outcome.weight);
        }
        self.at_times.add(judged);
    }

    /// Each time's pf is refined if the summary's own is.
    fn report(&self, summary: &mut PointSummary) {
        summary.discharge_mean = self.discharge.mean();
        summary.discharge_sd = self.discharge.sd();
        summary.exit_gradient_mean = self.exit_gradient.mean();
        summary.exit_gradient_sd = self.exit_gradient.sd();
        let at_time = |(&time, own): (&f64, &LimitState)| {
            let Estimate { pf, interval: [pf_low, pf_high], .. } =
                own.estimate(summary.pf_refined.is_some())?;
            Some(TimeSummary { time, pf, pf_low, pf_high, fs_mean: own.fs_mean() })
        };
        summary.times = self.times.iter().zip(self.at_times.each()).filter_map(at_time).collect();
    }
}

/// For subset simulation, whose `failures` stand for all of the summary's pf. To fail at one time is to
/// be one of them.
pub fn share_out<'a>(
    summary: &mut PointSummary,
    failures: impl Iterator<Item = &'a Outcome> + Clone,
) {
    let (Some(pf), Some(low), Some(high)) = (summary.pf, summary.pf_low, summary.pf_high) else {
        return;
    };
    let failures = failures.filter(|outcome| !outcome.is_ruled_out());
    let count = failures.clone().count() as u64;
    for (place, own) in summary.times.iter_mut().enumerate() {
        let fails_then =
            |outcome: &&Outcome| outcome.fs_at_time.get(place).is_some_and(|&fs| fs < 1.0);
        let share =
            Counts::plain(count, failures.clone().filter(fails_then).count() as u64).estimate();
        let (share, [least, most]) =
            share.map_or((0.0, [0.0, 1.0]), |share| (share.pf, share.interval));
        own.pf = share * pf;
        own.pf_low = least * low;
        own.pf_high = most * high;
    }
}
