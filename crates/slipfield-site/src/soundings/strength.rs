//! From a sounding's readings to strengths.

use slipfield_field::Point;
use slipfield_input::InputError;
use slipfield_notes::Note;

use super::cone::{self, SAND_INDEX};
use super::sounding::{Sounding, StrengthTest, Test};
use super::{SoundingOptions, vane};

/// One row of the table.
#[derive(Debug, Clone, Copy)]
pub struct Strength {
    pub depth: f64,
    /// How far it is from the sounding's top: east and north, until it is turned onto the section.
    pub drift: Point,
    pub test: Test,
    /// Su, or for an effective stress test the friction angle.
    pub value: f64,
    pub qc: Option<f64>,
    pub qt: Option<f64>,
    pub soil_index: Option<f64>,
    /// The COV of an error that it shares with the others of its kind.
    pub bias_cov: Option<f64>,
    /// Bjerrum's factor, if it is a field vane that has been corrected.
    pub vane_factor: Option<f64>,
}

impl Strength {
    /// As it was measured.
    pub fn of_test(&StrengthTest { depth, drift, kind, value }: &StrengthTest) -> Self {
        Self {
            depth,
            drift,
            test: kind,
            value,
            qc: None,
            qt: None,
            soil_index: None,
            bias_cov: None,
            vane_factor: None,
        }
    }

    pub fn is_sandy(&self) -> bool {
        self.soil_index.is_some_and(|index| index < SAND_INDEX)
    }
}

/// From the top down. What gives no strength is counted in the sounding.
pub fn strengths(
    sounding: &mut Sounding,
    options: &SoundingOptions,
    notes: &mut Vec<Note>,
) -> Result<Vec<Strength>, InputError> {
    let mut rows = Vec::new();
    if options.keeps(Test::Cone) {
        rows = cone::strengths(sounding, options, notes)?;
    } else {
        sounding.drop(sounding.cone().count(), "of other tests");
    }
    let others = sounding.tests.iter().filter(|test| !options.keeps(test.kind)).count();
    sounding.drop(others, "of other tests");
    let kept = sounding.tests.iter().filter(|test| options.keeps(test.kind));
    rows.extend(kept.map(|test| match test.kind {
        Test::FieldVane => vane::corrected(test, &sounding.plasticity, options.plasticity_index),
        _ => Strength::of_test(test),
    }));
    rows.sort_by(|a, b| a.depth.total_cmp(&b.depth));
    Ok(rows)
}
