//! Turns what a method found into a record.

use slipfield_reliability::Limit;
use slipfield_slope::Mode;
use slipfield_solid::Slide;
use slipfield_store::{self as store, MOST_SLIDES, Record};
use slipfield_study::Case;

use crate::mechanism_check::MechanismCheck;
use crate::methods::{self, Finding};

pub struct Judge {
    limit: Limit,
    check: MechanismCheck,
}

impl Judge {
    pub fn new(case: &Case) -> Self {
        Self { limit: case.limit(), check: MechanismCheck::new(case, &methods::profile(case)) }
    }

    /// With the model factor applied and the verdict given.
    pub fn record(&self, finding: &Finding, model_factor: f64, clipped: u32) -> Record {
        let mut record = described(finding, self.limit, model_factor, clipped);
        // Finite elements trace no surface through a mechanism that is smaller than a few of them.
        let is_a_sliver = finding.mechanism.is_some() && finding.slip.is_none();
        if is_a_sliver || self.check.is_local(&record) {
            record.mode = store::Mode::Local;
        }
        record
    }
}

fn described(finding: &Finding, limit: Limit, model_factor: f64, clipped: u32) -> Record {
    let fs = model_factor * finding.fs;
    let mut record = Record {
        fs,
        fs_lower: model_factor * finding.fs_lower,
        failed: limit.is_failure(fs),
        status: finding.status,
        iterations: finding.iterations,
        clipped,
        ..Record::default()
    };
    if let Some(flow) = &finding.flow {
        record.discharge = flow.discharge;
        record.exit_gradient = flow.exit_gradient;
        record.critical_time = flow.critical_time;
        record.fs_at_time = flow.fs_at_time.iter().map(|fs| (model_factor * fs) as f32).collect();
    }
    if let Some(slides) = finding.solid.as_ref().map(|found| &found.slides) {
        let each = |value: fn(&Slide) -> f64| {
            slides.iter().take(MOST_SLIDES).map(|slide| value(slide) as f32).collect()
        };
        record.slide_count = slides.len() as u32;
        record.sliding_volume = slides.iter().map(|slide| slide.volume).sum();
        record.slide_volume = each(|slide| slide.volume);
        record.slide_length = each(|slide| slide.z[1] - slide.z[0]);
        record.slide_z = each(|slide| slide.centre[2]);
    }
    let Some(slip) = &finding.slip else { return record };
    Record {
        mode: match slip.mode {
            Mode::Shallow => store::Mode::Shallow,
            Mode::Toe => store::Mode::Toe,
            Mode::Deep => store::Mode::Deep,
            Mode::Multiple => store::Mode::Multiple,
        },
        slip_depth: slip.depth,
        entry_x: slip.entry_x,
        exit_x: slip.exit_x,
        sliding_area: slip.sliding_area,
        dissipation_share: finding.material_shares.iter().map(|&share| share as f32).collect(),
        ..record
    }
}
