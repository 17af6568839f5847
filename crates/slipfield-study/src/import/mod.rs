//! Other programs' input, as a study.

mod envelope;
mod smith_griffiths;
mod xslope;

use std::path::Path;

use serde::Serialize;
use serde_json::Value;
use slipfield_input::{InputError, table, text};

use crate::{Study, to_text};

const MAX_MEGABYTES: u64 = 64;

/// A study, and what it could not take over. It serialises as `slipfield import --json` prints it.
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct Imported {
    /// The study's keys.
    pub study: Value,
    /// Each thing that was left out or changed.
    pub notes: Vec<String>,
}

impl Imported {
    /// The text of a study file.
    pub fn to_json(&self) -> String {
        to_text(&self.study)
    }
}

/// An xslope workbook or a data file of Smith and Griffiths' program 6.4, told apart by content.
pub fn import(path: &Path) -> Result<Imported, InputError> {
    let bytes = text::read_limited(path, MAX_MEGABYTES)?;
    let read = if bytes.starts_with(b"PK\x03\x04") {
        xslope::read(&table::workbook(path, bytes)?)
    } else {
        smith_griffiths::read(&text::decode(&bytes))
    };
    let mut imported =
        read.map_err(|cause| InputError::new(format!("{}: {cause}", path.display())))?;
    imported.study["name"] = path.file_stem().unwrap_or_default().to_string_lossy().into();
    if let Err(error) = Study::from_json(&imported.study.to_string(), &[]) {
        imported.notes.push(format!(
            "The study needs a correction before it will run: {}",
            error.without_place()
        ));
    }
    Ok(imported)
}
