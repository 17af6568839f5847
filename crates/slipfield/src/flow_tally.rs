//! Statistics of what the realisations' flows gave, and pf at each time.

use slipfield_reliability::{Counts, Moments, Verdict};
use slipfield_store::{Record, RefinedLimits, Status};

use crate::{PointSummary, TimeSummary, mesh_error};

#[derive(Default, Clone)]
pub struct FlowTally {
    pub not_converged: u64,
    discharge: Moments,
    exit_gradient: Moments,
    times: Vec<AtTime>,
}

#[derive(Default, Clone)]
struct AtTime {
    time: f64,
    counts: Counts,
    refined: Counts,
    fs: Moments,
    has_unresolved: bool,
}

impl FlowTally {
    pub fn new(times: &[f64]) -> Self {
        Self {
            times: times.iter().map(|&time| AtTime { time, ..AtTime::default() }).collect(),
            ..Self::default()
        }
    }

    /// A record that is undecided is so at every time.
    pub fn add(&mut self, record: &Record, is_undecided: bool, limits: Option<&RefinedLimits>) {
        self.not_converged += u64::from(record.status == Status::FlowNotConverged);
        if record.status != Status::FlowNotConverged {
            self.discharge.add(record.discharge, record.weight);
            self.exit_gradient.add(record.exit_gradient, record.weight);
        }
        let verdict = if is_undecided { Verdict::doubtful } else { Verdict::sure };
        for (moment, own) in self.times.iter_mut().enumerate() {
            let fs = record.fs_at_time.get(moment).map_or(f64::NAN, |&fs| fs.into());
            own.has_unresolved |= !fs.is_finite();
            own.fs.add(fs, record.weight);
            if let Some(limits) = limits {
                mesh_error::count(limits, &mut own.refined, record, fs);
            }
            if record.status == Status::FailsStatically {
                own.counts.exclude(record.weight);
            } else {
                own.counts.add(verdict(fs < 1.0), record.weight);
            }
        }
    }

    /// For records that are a sample. Each time's pf is refined if the summary's own is.
    pub fn report(&self, summary: &mut PointSummary) {
        summary.discharge_mean = self.discharge.mean();
        summary.discharge_sd = self.discharge.sd();
        summary.exit_gradient_mean = self.exit_gradient.mean();
        summary.exit_gradient_sd = self.exit_gradient.sd();
        let at_time = |own: &AtTime| {
            let estimate =
                if summary.pf_refined.is_some() { own.refined } else { own.counts }.estimate()?;
            let [pf_low, pf_high] = estimate.interval;
            Some(TimeSummary {
                time: own.time,
                pf: estimate.pf,
                pf_low,
                pf_high,
                fs_mean: own.fs.mean().filter(|_| !own.has_unresolved),
            })
        };
        summary.times = self.times.iter().filter_map(at_time).collect();
    }
}

/// For subset simulation, whose `failures` stand for all of the summary's pf. To fail at one time is to
/// be one of them.
pub fn share_out<'a>(
    summary: &mut PointSummary,
    failures: impl Iterator<Item = &'a Record> + Clone,
) {
    let (Some(pf), Some(low), Some(high)) = (summary.pf, summary.pf_low, summary.pf_high) else {
        return;
    };
    let failures = failures.filter(|record| record.status != Status::FailsStatically);
    let count = failures.clone().count() as u64;
    for (moment, own) in summary.times.iter_mut().enumerate() {
        let fails_then =
            |record: &&Record| record.fs_at_time.get(moment).is_some_and(|&fs| fs < 1.0);
        let share =
            Counts::plain(count, failures.clone().filter(fails_then).count() as u64).estimate();
        let (share, [least, most]) =
            share.map_or((0.0, [0.0, 1.0]), |share| (share.pf, share.interval));
        (own.pf, own.pf_low, own.pf_high) = (share * pf, least * low, most * high);
    }
}
