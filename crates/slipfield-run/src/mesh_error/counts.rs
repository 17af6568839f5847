//! The refined pf, from a point's outcomes or from the levels of subset simulation.

use slipfield_notes::{Code, Note, Noted};
use slipfield_outcome::{Outcome, Status};
use slipfield_reliability::{Counts, Estimate, probability_of, reliability_index};
use slipfield_store::RefinedLimits;

use super::limits::{self, highest_limit, mean_limit, proved_fs, share_above, share_left_out};
use crate::PointSummary;

const SCREENED_TOO_SOON: Note = Code::MeshError.fixed("There is no refined pf, since earlier realisations were screened before the mesh's error was known; run --force makes them again.");

#[derive(Clone)]
pub struct RefinedCounts {
    pub limits: RefinedLimits,
    counts: Counts,
    /// The weight that fails now, before any condition.
    prior_weight: f64,
    /// The weight that fails in a survived state.
    left_out_weight: f64,
    /// Whether some outcome was only proved safe on its own mesh.
    has_hidden_failures: bool,
}

impl RefinedCounts {
    pub fn new(limits: RefinedLimits) -> Self {
        Self {
            limits,
            counts: Counts::default(),
            prior_weight: 0.0,
            left_out_weight: 0.0,
            has_hidden_failures: false,
        }
    }

    pub fn add(&mut self, outcome: &Outcome) {
        self.has_hidden_failures |= outcome.status == Status::Screened
            && proved_fs(outcome) < highest_limit(Some(&self.limits));
        self.prior_weight += outcome.weight * share_above(&self.limits.best, outcome.fs);
        self.left_out_weight += outcome.weight * share_left_out(&self.limits.best, outcome);
        limits::count(&self.limits, &mut self.counts, outcome, outcome.fs);
    }

    /// The refined failures; none if the outcomes cannot give a refined pf.
    pub fn counts(&self) -> Option<&Counts> {
        (!self.has_hidden_failures).then_some(&self.counts)
    }

    /// The weight that fails now, and the weight that fails in a survived state.
    pub fn survival_weights(&self) -> Option<[f64; 2]> {
        self.counts().map(|_| [self.prior_weight, self.left_out_weight])
    }

    /// Makes the refined pf of the outcomes so far the headline.
    pub fn report(&self, summary: &mut PointSummary) {
        summary.note(self.has_hidden_failures.then_some(SCREENED_TOO_SOON));
        if let Some(estimate) = self.counts().and_then(Counts::estimate) {
            summary.set_refined(estimate, mean_limit(Some(&self.limits)) - 1.0);
        }
    }

    /// Puts in its place that of a summary's levels. Between them, beta is taken as linear in ln FS.
    pub fn report_levels(&self, summary: &mut PointSummary) {
        let (Some(pf), Some(low), Some(high)) = (summary.pf, summary.pf_low, summary.pf_high)
        else {
            return;
        };
        let levels = summary.levels.iter().map(|level| (level.threshold, level.probability));
        let known = summary.fs_mean.map(|mean| (mean, 0.5)).into_iter().chain(levels);
        let unconditional = summary.pf_prior.unwrap_or(pf);
        let mut curve: Vec<[f64; 2]> = (known.chain([(1.0, unconditional)]))
            .filter_map(|(fs, probability)| Some([fs.ln(), reliability_index(probability)?]))
            .collect();
        curve.reverse();
        let rise = |limits: &[f64]| {
            let sum: f64 =
                limits.iter().map(|limit| probability_of(interpolate(&curve, limit.ln()))).sum();
            if unconditional > 0.0 { sum / limits.len() as f64 / unconditional } else { 1.0 }
        };
        let RefinedLimits { low: least, best, high: most } = &self.limits;
        let rises = [rise(least), rise(best), rise(most)];
        let raised = |pf: f64, end: usize| (pf * rises[end]).min(1.0);
        let estimate = Estimate {
            pf: raised(pf, 1),
            interval: [raised(low, 0), raised(high, 2)],
            cov: summary.pf_cov,
        };
        summary.set_refined(estimate, mean_limit(Some(&self.limits)) - 1.0);
        for own in &mut summary.times {
            own.pf = raised(own.pf, 1);
            own.pf_low = raised(own.pf_low, 0);
            own.pf_high = raised(own.pf_high, 2);
        }
        let PointSummary { pf_prior, pf_survived_state, pf_seismic, pf_static, .. } = summary;
        for pf in [pf_prior, pf_survived_state, pf_seismic, pf_static].into_iter().flatten() {
            *pf = raised(*pf, 1);
        }
    }
}

/// Past either end it goes on along the chord, since two points can be too near for their slope.
fn interpolate(curve: &[[f64; 2]], x: f64) -> f64 {
    let along = |a: [f64; 2], b: [f64; 2]| a[1] + (x - a[0]) * (b[1] - a[1]) / (b[0] - a[0]);
    let pair = curve.windows(2).find(|pair| (pair[0][0]..pair[1][0]).contains(&x));
    match (pair, curve) {
        (Some(pair), _) => along(pair[0], pair[1]),
        (None, &[first, .., last]) => along(first, last),
        (None, _) => curve.first().map_or(f64::NAN, |only| only[1]),
    }
}
