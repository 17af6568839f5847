//! Turns the files that a site investigation delivers into strengths on a section.

mod ags;
mod bro;
mod column_roles;
mod cone;
mod cone_table;
mod files;
mod findings;
mod gef;
mod interpretation;
mod options;
mod section;
mod sounding;
mod strength;
mod vane;

use slipfield_input::InputError;
use slipfield_notes::{Code, Note, Noted};

pub use files::File;
pub(crate) use findings::INDEX_COLUMN;
pub use findings::{SoundingSummary, Soundings};
pub use options::SoundingOptions;
use sounding::{Sounding, Test};
pub(crate) use strength::SAND_INDEX;

/// Reads soundings and turns them into strengths on a section. The first error in any file stops
/// the whole.
pub fn soundings(files: Vec<File>, options: &SoundingOptions) -> Result<Soundings, InputError> {
    options.check()?;
    let mut warnings = Vec::new();
    let read = files::read(files, options, &mut warnings)?;
    if read.is_empty() {
        return Err(InputError::new(format!("there is no sounding. {}", in_one_text(&warnings))));
    }
    let all: Vec<&Sounding> = read.iter().map(|(_, sounding)| sounding).collect();
    let places = section::places(&all, options, &mut warnings)?;
    let mut summaries = Vec::new();
    for ((file, mut sounding), place) in read.into_iter().zip(places) {
        let readings = sounding.readings();
        let mean_qc = mean(sounding.cone().filter_map(|reading| Some(reading.qc? / 1000.0)));
        let is_far =
            place.offset.zip(options.max_offset).is_some_and(|(offset, most)| offset.abs() > most);
        let mut strengths = Vec::new();
        if is_far {
            sounding.drop(readings, "too far off the section");
        } else {
            strengths = interpretation::strengths(&mut sounding, options, &mut warnings)?;
        }
        for row in &mut strengths {
            row.drift =
                options.section.map_or([0.0; 2], |section| section::turned(section, row.drift));
        }
        let undrained = strengths.iter().filter(|row| row.test != Test::EffectiveTriaxial);
        summaries.push(SoundingSummary {
            name: sounding.name,
            file,
            x: place.x,
            offset: place.offset,
            ground: place.ground,
            readings,
            mean_qc,
            rows: strengths.len(),
            mean_cohesion: mean(undrained.map(|row| row.value)),
            dropped: sounding.dropped,
            strengths,
        });
    }
    warnings.extend(warnings_about_strengths(&summaries, options));
    let rows = summaries.iter().map(|summary| summary.rows).sum();
    if rows == 0 {
        return Err(InputError::new(format!(
            "no reading gives a strength. {}",
            in_one_text(&warnings)
        )));
    }
    let found = Soundings {
        soundings: summaries,
        rows,
        warnings: Vec::new(),
        warning_codes: Vec::new(),
        assumptions: Vec::new(),
    };
    Ok(found.noting(warnings))
}

fn in_one_text(notes: &[Note]) -> String {
    notes
        .iter()
        .filter(|note| note.code.is_some())
        .map(|note| &*note.text)
        .collect::<Vec<_>>()
        .join(" ")
}

fn mean(values: impl Iterator<Item = f64>) -> Option<f64> {
    let (sum, count) = values.fold((0.0, 0.0), |(sum, count), value| (sum + value, count + 1.0));
    (count > 0.0).then(|| sum / count)
}

/// Warnings of what was dropped, and of what the strengths that are kept may overstate.
fn warnings_about_strengths(summaries: &[SoundingSummary], options: &SoundingOptions) -> Vec<Note> {
    let mut dropped = std::collections::BTreeMap::<&str, (usize, Vec<&str>)>::new();
    for summary in summaries {
        for (reason, count) in &summary.dropped {
            let (total, names) = dropped.entry(reason).or_default();
            *total += count;
            names.push(&summary.name);
        }
    }
    let told = |(reason, (count, names)): (&str, (usize, Vec<&str>))| {
        let names = section::listed(names.into_iter()).unwrap_or_default();
        Code::ReadingsLeftOut.warning(format!(
            "Dropped {count} {} {reason}, in {names}.",
            if count == 1 { "reading" } else { "readings" }
        ))
    };
    let mut notes: Vec<Note> = dropped.into_iter().map(told).collect();
    let rows = || summaries.iter().flat_map(|summary| &summary.strengths);
    let has = |test: Test| rows().any(|row| row.test == test);
    let sandy = rows().filter(|row| row.is_sandy()).count();
    let mixed = Test::NAMES
        .iter()
        .filter(|&&name| {
            rows().any(|row| row.test.name() == name && row.test != Test::EffectiveTriaxial)
        })
        .count();
    let remarks = [
        (sandy > 0, Code::PoorFit.warning(format!("{sandy} readings look like sand, where su has no meaning; fit only the clay."))),
        (has(Test::Cone) && options.nkt_cov > 0.0, Note::assumption(format!("Nkt is taken to have an error with a COV of {}, which `fit` passes on as bias_cov; --nkt-cov gives another.", options.nkt_cov))),

        (mixed > 1, Code::PoorFit.warning("The table mixes kinds of test, which measure su differently; --tests keeps some.")),
        (has(Test::EffectiveTriaxial), Code::PoorFit.warning("friction_angle is effective and cohesion is undrained, so one material should not take both.")),
    ];
    notes.extend(remarks.into_iter().filter(|remark| remark.0).map(|remark| remark.1));
    notes.extend(vane::notes(rows()));
    notes
}
