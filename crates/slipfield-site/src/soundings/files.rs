//! Reads files of any of the formats as soundings with distinct names.

use std::collections::HashMap;
use std::path::Path;

use slipfield_input::table::MAX_MEGABYTES;
use slipfield_input::{Format, InputError, Ledger, Unused, text};
use slipfield_notes::{Code, Note};

use super::sounding::{LineError, MOST_SOUNDINGS, Sounding};
use super::{SoundingOptions, ags, bro, cone_table, gef};

/// The most readings in all the files, which is as many as a table may have rows.
const MOST_READINGS: usize = 1_000_000;

/// A file's name, and its contents unless they are to be read from there.
pub type File<'a> = (&'a Path, Option<Vec<u8>>);

/// The soundings in some files, each with the name of its file.
pub fn read(
    files: Vec<File>,
    options: &SoundingOptions,
    warnings: &mut Vec<Note>,
) -> Result<Vec<(String, Sounding)>, InputError> {
    let mut all: Vec<(String, Sounding)> = Vec::new();
    let mut numbers: HashMap<String, usize> = HashMap::new();
    let mut readings = 0;
    // The files of one site repeat their harmless items, so those are named once for all.
    let mut harmless = Unused::default();
    let mut has_table = false;
    let together =
        if let [(only, _)] = files[..] { only.display().to_string() } else { "the files".into() };
    for (path, contents) in files {
        let label = path.display().to_string();
        let mut notes = Vec::new();
        let bytes = contents.map_or_else(|| text::read_limited(path, MAX_MEGABYTES), Ok)?;
        let format = Format::of(path, &bytes);
        has_table |= matches!(format, Format::Text | Format::Workbook);
        let (found, mut unused) =
            Ledger::around(|ledger| parse(path, format, &bytes, options, ledger, &mut notes))?;
        harmless.harmless.append(&mut unused.harmless);
        warnings.extend(unused.notes(&label, Code::ReadingsLeftOut));
        readings += found.iter().map(Sounding::readings).sum::<usize>();
        if readings > MOST_READINGS || all.len() + found.len() > MOST_SOUNDINGS {
            return Err(InputError::new(format!(
                "with {label}, the files pass the limit of {MOST_READINGS} readings in {MOST_SOUNDINGS} soundings"
            )));
        }
        let mut tell = |text: String| notes.push(Code::ReadingsLeftOut.warning(text));
        if found.is_empty() {
            tell("it has no cone, vane or triaxial test.".into());
        }
        for mut sounding in found {
            if sounding.name.is_empty() {
                sounding.name = stem(path);
            }
            if let Some((file, twin)) = numbers.get(&sounding.name).map(|&number| &all[number]) {
                if *twin == sounding {
                    tell(format!("{} is also in {file}, and is taken once.", sounding.name));
                    continue;
                }
                let mut numbered = (2..).map(|count| format!("{} ({count})", sounding.name));
                let name = numbered.find(|name| !numbers.contains_key(name)).unwrap_or_default();
                tell(format!("{file} has another {}, so this one is named {name}.", sounding.name));
                sounding.name = name;
            }
            numbers.insert(sounding.name.clone(), all.len());
            all.push((label.clone(), sounding));
        }
        warnings.extend(notes.into_iter().map(|note| note.after(&format!("{label}: "))));
    }
    if !has_table && !options.columns.is_empty() {
        return Err(InputError::new("--column is for tables, and none of these files is one"));
    }
    warnings.extend(harmless.notes(&together, Code::ReadingsLeftOut));
    Ok(all)
}

/// The name of a sounding that its file does not name.
fn stem(path: &Path) -> String {
    path.file_stem().unwrap_or_default().to_string_lossy().into()
}

fn parse(
    path: &Path,
    format: Format,
    bytes: &[u8],
    options: &SoundingOptions,
    ledger: &Ledger,
    notes: &mut Vec<Note>,
) -> Result<Vec<Sounding>, InputError> {
    let label = path.display();
    let at_line =
        |(line, cause): LineError| InputError::new(format!("{label}, line {line}: {cause}"));
    if bytes.trim_ascii().is_empty() {
        return Err(InputError::new(format!("{label} is empty")));
    }
    match format {
        Format::Gef => Ok(vec![gef::read(&text::decode(bytes), ledger, notes).map_err(at_line)?]),
        Format::Xml => bro::read(&text::decode(bytes), ledger, notes).map_err(at_line),
        Format::Ags => ags::read(&text::decode(bytes), ledger, notes).map_err(at_line),
        Format::Text | Format::Workbook => {
            cone_table::read(path, bytes, &stem(path), options, ledger, notes)
        }
        other => Err(InputError::new(format!(
            "{label}: {}",
            other.refusal("GEF, BRO XML, AGS or a table of a cone test")
        ))),
    }
}
