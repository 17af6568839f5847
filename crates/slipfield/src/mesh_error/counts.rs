//! The refined pf, from a point's records or from the levels of subset simulation.

use slipfield_reliability::{Counts, Estimate, Verdict, probability_of, reliability_index};
use slipfield_store::{Record, RefinedLimits, Status};

use crate::PointSummary;

/// A bound is worked out in single precision, and may fall short of its limit by this share.
const ROUNDING: f64 = 1e-4;

const SCREENED_TOO_SOON: &str = "There is no refined pf, since earlier realisations were screened before the mesh's error was known; run --force makes them again.";
const STATIC_ON_OWN_MESH: &str = "Failure in the state that the slope has stood is judged on the study's own mesh, so the refined pf errs high.";

#[derive(Clone)]
pub struct RefinedCounts {
    limits: RefinedLimits,
    counts: Counts,
    /// Whether some record was only proved safe on its own mesh.
    has_hidden_failures: bool,
    has_static_failures: bool,
}

/// A realisation is safe on every mesh if its FS is above this.
pub fn highest_limit(limits: Option<&RefinedLimits>) -> f64 {
    limits.and_then(|limits| limits.high.last()).map_or(1.0, |limit| limit.max(1.0))
}

impl RefinedCounts {
    pub fn new(limits: RefinedLimits) -> Self {
        Self {
            limits,
            counts: Counts::default(),
            has_hidden_failures: false,
            has_static_failures: false,
        }
    }

    pub fn add(&mut self, record: &Record) {
        let RefinedLimits { low, best, high } = &self.limits;
        let bound = record.fs_lower.max(0.0) * (1.0 + ROUNDING);
        let verdict = match record.status {
            Status::FailsStatically => {
                self.has_static_failures = true;
                return self.counts.exclude(record.weight);
            }
            Status::Screened => {
                self.has_hidden_failures |= bound < highest_limit(Some(&self.limits));
                Verdict::sure(false)
            }
            Status::Converged => Verdict {
                least: share_above(low, record.fs),
                best: share_above(best, record.fs),
                most: share_above(high, record.fs),
            },
            Status::NotConverged | Status::FlowNotConverged => Verdict {
                least: 0.0,
                best: share_above(best, record.fs),
                most: share_above(high, bound.min(record.fs)),
            },
        };
        self.counts.add(verdict, record.weight);
    }

    /// Adds the refined pf of the records so far.
    pub fn report(&self, summary: &mut PointSummary) {
        if self.has_hidden_failures {
            summary.warnings.push(SCREENED_TOO_SOON.into());
        } else if let Some(estimate) = self.counts.estimate() {
            self.set(summary, estimate);
            summary.warn(self.has_static_failures.then(|| STATIC_ON_OWN_MESH.into()));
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
        let interval = [low * rise(least), high * rise(most)].map(|end| end.min(1.0));
        self.set(summary, Estimate { pf: (pf * rise(best)).min(1.0), interval, cov: None });
    }

    fn set(
        &self,
        summary: &mut PointSummary,
        Estimate { pf, interval: [low, high], .. }: Estimate,
    ) {
        let best = &self.limits.best;
        summary.pf_refined = Some(pf);
        summary.pf_refined_low = Some(low);
        summary.pf_refined_high = Some(high);
        summary.beta_refined = reliability_index(pf);
        summary.fs_mesh_error = Some(best.iter().sum::<f64>() / best.len() as f64 - 1.0);
    }
}

/// Of rising `limits`. None is above NaN.
fn share_above(limits: &[f64], fs: f64) -> f64 {
    let under = limits.partition_point(|&limit| limit <= fs || fs.is_nan());
    (limits.len() - under) as f64 / limits.len().max(1) as f64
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
