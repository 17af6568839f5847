//! What a state that the slope has stood rules out.

use slipfield_notes::{Code, Note, Noted};
use slipfield_outcome::Outcome;
use slipfield_study::Case;

use crate::PointSummary;

/// If this share would have failed in a state that the slope stood, the model is in doubt.
const UNLIKELY_SURVIVAL: f64 = 0.9;
const SURVIVAL_IS_UNLIKELY: Note = Code::SurvivedState.fixed("Over 90% of the realisations fail in the state that the slope has stood, so the soil or that state may be wrongly described.");
const IN_DOUBT: &str = "realisations did not converge in the state that the slope has stood, and are kept as if they had stood it.";
const ALL_RULED_OUT: Note = Code::SurvivedState.fixed("The survived state rules out every failure that was seen. That holds only if it was as harsh as the present one, and the soil has lost no strength since.");

#[derive(Default)]
pub struct SurvivalTally {
    /// How many fail in the survived state.
    pub ruled_out: u64,
    in_doubt: u64,
    /// The weight of the outcomes that fail only in the survived state.
    pub only_then: f64,
    /// The weight of those that fail only in the study's own state.
    only_now: f64,
    /// The weight of those that fail in both.
    both: f64,
}

impl SurvivalTally {
    pub fn add(&mut self, outcome: &Outcome) {
        self.in_doubt += u64::from(outcome.survival_in_doubt);
        self.ruled_out += u64::from(outcome.is_ruled_out());
        match (outcome.is_ruled_out(), outcome.failed) {
            (true, true) => self.both += outcome.weight,
            (true, false) => self.only_then += outcome.weight,
            (false, true) => self.only_now += outcome.weight,
            (false, false) => {}
        }
    }

    /// `refined` is the weight that fails now and the weight that failed then, on a very fine mesh.
    /// `advice` is what to do about an analysis that did not converge.
    pub fn report(
        &self,
        case: &Case,
        refined: Option<[f64; 2]>,
        advice: &str,
        summary: &mut PointSummary,
    ) {
        let count = summary.realisations;
        let Some(survival) = case.reliability.survival.filter(|_| count > 0) else { return };
        // Each realisation was solved again in that state, but in a milder one only each failure.
        let is_milder = case.survived_a_milder_state();
        summary.evaluations += if is_milder { summary.failures + self.ruled_out } else { count };
        let on_mesh = [self.only_now + self.both, self.only_then + self.both];
        let [prior, then] = refined.unwrap_or(on_mesh).map(|weight| weight / count as f64);
        summary.set_survival(survival, Some(prior), Some(then));
        summary.note(
            (!is_milder && summary.failures == 0 && self.both > 0.0).then_some(ALL_RULED_OUT),
        );
        let in_doubt = self.in_doubt;
        summary.note(
            (in_doubt > 0)
                .then(|| Code::NotConverged.warning(format!("{in_doubt} {IN_DOUBT} {advice}"))),
        );
        summary.note((then > UNLIKELY_SURVIVAL).then_some(SURVIVAL_IS_UNLIKELY));
    }
}
