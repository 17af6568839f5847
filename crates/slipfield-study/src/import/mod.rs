//! Other programs' input, as a study.

mod envelope;
mod findings;
mod smith_griffiths;
mod xslope;

use std::path::Path;

use serde::Serialize;
use serde_json::Value;
use slipfield_input::{InputError, table, text};

use crate::{Study, to_text};
use findings::Findings;

const MAX_MEGABYTES: u64 = 64;

/// A study, and what it could not take over. It serialises as `slipfield import --json` prints it.
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct Imported {
    /// The study's keys.
    pub study: Value,
    /// Each thing that was left out, and then any remarks.
    pub notes: Vec<String>,
}

impl Imported {
    /// The text of a study file.
    pub fn to_json(&self) -> String {
        to_text(&self.study)
    }
}

/// What to do when the study would lack something that changes the other program's answer.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum OnLoss {
    /// Fail, and list the losses.
    Stop,
    /// Record them in the study's `left_out`.
    Accept,
}

/// An xslope workbook or a data file of Smith and Griffiths' program 6.4, told apart by content.
pub fn import(path: &Path, on_loss: OnLoss) -> Result<Imported, InputError> {
    let refuse = |cause: String| InputError::new(format!("{}: {cause}", path.display()));
    let bytes = text::read_limited(path, MAX_MEGABYTES)?;
    let mut findings = Findings::default();
    let read = if bytes.starts_with(b"PK\x03\x04") {
        xslope::read(&table::workbook(path, bytes)?, &mut findings)
    } else {
        smith_griffiths::read(&text::decode(&bytes), &mut findings)
    };
    let mut study = read.map_err(refuse)?;
    study["name"] = path.file_stem().unwrap_or_default().to_string_lossy().into();
    if !findings.losses.is_empty() {
        study["left_out"] = findings.losses.clone().into();
    }
    let mut obstacles = findings.losses;
    if let Err(error) = Study::from_json(&study.to_string(), &[]) {
        obstacles.push(format!(
            "The study needs a correction before it will run: {}",
            error.without_place()
        ));
    }
    if on_loss == OnLoss::Stop && !obstacles.is_empty() {
        return Err(refuse(format!(
            "the study would not give the other program's answer.\n  {}\nGive --accept-loss to write it all the same; its results then warn of what was left out.",
            obstacles.join("\n  ")
        )));
    }
    Ok(Imported { study, notes: [obstacles, findings.notes].concat() })
}
