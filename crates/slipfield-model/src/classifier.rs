//! Turns what a method found into a record.

use slipfield_methods::{self as methods, Finding};
use slipfield_outcome::{self as outcome, MOST_SLIDES, Outcome};
use slipfield_reliability::Limit;
use slipfield_slope::Mode;
use slipfield_study::Case;

use crate::mechanism_check::MechanismCheck;

/// Gives each finding of a case its verdict and its mode.
pub struct Classifier {
    limit: Limit,
    check: MechanismCheck,
}

impl Classifier {
    /// The classifier of a case, which must have any ground that is added beyond its sides.
    pub fn new(case: &Case) -> Self {
        Self { limit: case.limit(), check: MechanismCheck::new(case, &methods::profile(case)) }
    }

    /// The outcome of a finding, with the model factor applied and the verdict given.
    pub fn outcome(&self, finding: &Finding, model_factor: f64, clipped: u32) -> Outcome {
        let mut outcome = described(finding, self.limit, model_factor, clipped);
        // Finite elements trace no surface through a mechanism that is smaller than a few of them.
        let is_a_sliver = finding.mechanism.is_some() && finding.slip.is_none();
        if is_a_sliver || self.check.is_local(&outcome) {
            outcome.mode = outcome::Mode::Local;
        }
        outcome
    }
}

fn described(finding: &Finding, limit: Limit, model_factor: f64, clipped: u32) -> Outcome {
    let fs = model_factor * finding.fs;
    let mut outcome = Outcome {
        fs,
        fs_lower: model_factor * finding.fs_lower,
        failed: limit.is_failure(fs),
        status: finding.status,
        iterations: finding.iterations,
        clipped,
        ..Outcome::default()
    };
    if let Some(flow) = &finding.flow {
        outcome.discharge = flow.discharge;
        outcome.exit_gradient = flow.exit_gradient;
        outcome.critical_time = flow.critical_time;
        outcome.fs_at_time = flow.fs_at_time.iter().map(|fs| (model_factor * fs) as f32).collect();
    }
    if let Some(slides) = finding.solid.as_ref().map(|found| &found.slides) {
        let largest = || slides.iter().take(MOST_SLIDES);
        outcome.slide_count = slides.len() as u32;
        outcome.sliding_volume = slides.iter().map(|slide| slide.volume).sum();
        outcome.slide_volume = largest().map(|slide| slide.volume as f32).collect();
        outcome.slide_length = largest().map(|slide| (slide.z[1] - slide.z[0]) as f32).collect();
        outcome.slide_z = largest().map(|slide| slide.centre[2] as f32).collect();
    }
    let Some(slip) = &finding.slip else { return outcome };
    Outcome {
        mode: match slip.mode {
            Mode::Shallow => outcome::Mode::Shallow,
            Mode::Toe => outcome::Mode::Toe,
            Mode::Deep => outcome::Mode::Deep,
            Mode::Multiple => outcome::Mode::Multiple,
        },
        slip_depth: slip.depth,
        entry_x: slip.entry_x,
        exit_x: slip.exit_x,
        sliding_area: slip.sliding_area,
        dissipation_share: finding.material_shares.iter().map(|&share| share as f32).collect(),
        ..outcome
    }
}
