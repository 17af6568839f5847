//! Turns a sounding's readings into strengths.

use slipfield_input::InputError;
use slipfield_notes::Note;

use super::sounding::{Sounding, Test};
use super::strength::Strength;
use super::{SoundingOptions, cone, vane};

/// A sounding's strengths, from the top down. Readings that give none are counted in the sounding.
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
