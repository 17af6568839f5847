//! From files of any of the formats to soundings with names of their own.

use std::path::Path;

use slipfield_input::table::MAX_MEGABYTES;
use slipfield_input::{Format, InputError, text};
use slipfield_notes::{Code, Note};

use super::sounding::{Fault, Sounding};
use super::{ags, bro, cone_table, gef};

/// As many as a table may have rows.
const MOST_READINGS: usize = 1_000_000;
const MOST_SOUNDINGS: usize = 10_000;

/// A file's name, and its contents unless they are to be read from there.
pub type File<'a> = (&'a Path, Option<Vec<u8>>);

/// Each with the name of its file.
pub fn read(
    files: Vec<File>,
    warnings: &mut Vec<Note>,
) -> Result<Vec<(String, Sounding)>, InputError> {
    let (mut all, mut readings): (Vec<(String, Sounding)>, _) = (Vec::new(), 0);
    for (path, contents) in files {
        let (label, mut notes) = (path.display().to_string(), Vec::new());
        let bytes = contents.map_or_else(|| text::read_limited(path, MAX_MEGABYTES), Ok)?;
        let found = parse(path, bytes, &mut notes)?;
        readings += found.iter().map(|each| each.cone.len() + each.tests.len()).sum::<usize>();
        if readings > MOST_READINGS || all.len() + found.len() > MOST_SOUNDINGS {
            return Err(InputError::new(format!(
                "with {label}, the files pass the limit of {MOST_READINGS} readings in {MOST_SOUNDINGS} soundings"
            )));
        }
        notes.extend(found.is_empty().then(|| "it has no cone, vane or triaxial test".into()));
        for mut sounding in found {
            let stem = path.file_stem().unwrap_or_default().to_string_lossy();
            if sounding.name.is_empty() {
                sounding.name = stem.to_string();
            }
            let twin = all.iter().find(|(_, other)| other.name == sounding.name);
            if let Some((file, twin)) = twin {
                if *twin == sounding {
                    notes.push(format!("{} is also in {file}, and is taken once", sounding.name));
                    continue;
                }
                let numbered = (2..).map(|count| format!("{} ({count})", sounding.name));
                let is_free = |name: &String| all.iter().all(|(_, other)| other.name != *name);
                let name = numbered.take(MOST_SOUNDINGS).find(is_free).unwrap_or_default();
                notes.push(format!(
                    "{file} has another {}, so this one is named {name}",
                    sounding.name
                ));
                sounding.name = name;
            }
            all.push((label.clone(), sounding));
        }
        notes.dedup();
        warnings.extend(
            notes.iter().map(|note| Code::ReadingsLeftOut.warning(format!("{label}: {note}."))),
        );
    }
    Ok(all)
}

fn parse(
    path: &Path,
    bytes: Vec<u8>,
    notes: &mut Vec<String>,
) -> Result<Vec<Sounding>, InputError> {
    let label = path.display();
    let at_line = |(line, cause): Fault| InputError::new(format!("{label}, line {line}: {cause}"));
    if bytes.trim_ascii().is_empty() {
        return Err(InputError::new(format!("{label} is empty")));
    }
    match Format::of(path, &bytes) {
        Format::Gef => Ok(vec![gef::read(&text::decode(&bytes), notes).map_err(at_line)?]),
        Format::Xml => bro::read(&text::decode(&bytes), notes).map_err(at_line),
        Format::Ags => ags::read(&text::decode(&bytes), notes).map_err(at_line),
        Format::Text | Format::Workbook => cone_table::read(path, bytes, notes),
        other => Err(InputError::new(format!(
            "{label}: {}",
            other.refusal("GEF, BRO XML, AGS or a table of a cone test")
        ))),
    }
}
