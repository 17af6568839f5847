//! The pf that finite elements would give a study that is analysed by slices.
//!
//! A slip through a random field wanders between the weak spots, which a circle cannot do. So a few
//! realisations near failure are solved both ways, and each gives a limit on the FS by slices under
//! which the elements would fail.

use slipfield_notes::{Code, Noted};
use slipfield_reliability::{Counts, Indicator};
use slipfield_report::table::{percent, probability};
use slipfield_store::Setup;

use super::statistic::{Judged, Statistic, count};
use crate::PointSummary;
use crate::mesh_error::share_above;

/// The gap is told if the elements' pf is so many times the slices'.
const NOTABLE_RATIO: f64 = 1.5;
/// It is told too if their FS near failure is lower by this share, however few fail.
const NOTABLE_GAP: f64 = 0.05;

pub struct ByElements {
    limits: Vec<f64>,
    counts: Counts,
}

impl ByElements {
    /// None if the two methods were not compared.
    pub fn new(setup: &Setup) -> Option<Self> {
        let limits = setup.element_limits.clone();
        (!limits.is_empty()).then(|| Self { limits, counts: Counts::default() })
    }
}

impl Statistic for ByElements {
    fn add(&mut self, Judged { outcome, .. }: Judged) {
        let share = share_above(&self.limits, outcome.fs);
        count(&mut self.counts, outcome, Indicator { least: share, best: share, most: share });
    }

    fn report(&self, summary: &mut PointSummary) {
        let Some((own, found)) = summary.pf.zip(self.counts.estimate()) else { return };
        summary.pf_by_elements = Some(found.pf);
        // The median, since a realisation that heaves has an FS near zero by elements.
        let gap = 1.0 - 1.0 / self.limits[self.limits.len() / 2];
        let is_higher = found.pf > NOTABLE_RATIO * own && found.interval[0] > own;
        if is_higher || gap > NOTABLE_GAP {
            summary.note([Code::LowerByElements.warning(format!(
                "Near failure, finite elements give an FS that is {} lower than these slices do, and so a pf of about {} against {}; set analysis.method to \"fem\".",
                percent(gap), probability(found.pf), probability(own)
            ))]);
        }
    }
}
