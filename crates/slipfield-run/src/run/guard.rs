//! Keeps a run from replacing a file that holds what the run would not write again.

use std::path::{Path, PathBuf};
use std::time::SystemTime;

use slipfield_input::words::first_few;
use slipfield_notes::Error;
use slipfield_store::ResultsReader;

use super::extension;
use super::plan::Plan;
use crate::formats;

/// So many additions are named in an error.
const MOST_NAMED: usize = 5;

/// Fails unless the file at `path`, if there is one, is an earlier state of this plan's results. The
/// caller may have `opened` it already.
pub fn check(path: &Path, opened: Option<&ResultsReader>, plan: &Plan) -> Result<(), Error> {
    let file = match opened {
        Some(file) => file,
        None if path.exists() => &formats::open(path)?,
        None => return Ok(()),
    };
    check_study(path, &Plan::stored(file.manifest.clone()), plan)?;
    check_additions(path, file)
}

/// Fails unless `plan` may carry on from the `earlier` one at `path`.
pub fn check_study(path: &Path, earlier: &Plan, plan: &Plan) -> Result<(), Error> {
    extension::check(earlier, plan).map_err(|cause| {
        Error::bad_input(format!("{} holds another study: {cause}", path.display()))
    })
}

pub fn check_additions(path: &Path, file: &ResultsReader) -> Result<(), Error> {
    let Some(named) = first_few(file.additions()?, MOST_NAMED, ", ") else { return Ok(()) };
    Err(Error::bad_input(format!(
        "{} holds {named}, which this slipfield did not write and would lose",
        path.display()
    )))
}

pub fn with_advice(error: impl std::fmt::Display) -> Error {
    Error::bad_input(format!("{error}. Choose another file with -o, or replace it with --force"))
}

/// Tells whether another program has written a file while a run was going.
pub struct Watch {
    path: PathBuf,
    seen: Option<(SystemTime, u64)>,
}

impl Watch {
    pub fn begin(path: &Path) -> Self {
        let seen = path.metadata().ok().and_then(|file| Some((file.modified().ok()?, file.len())));
        Self { path: path.into(), seen }
    }

    pub fn check(&self, plan: &Plan) -> Result<(), Error> {
        if Self::begin(&self.path).seen == self.seen {
            return Ok(());
        }
        check(&self.path, None, plan).map_err(|error| {
            Error::fault(format!(
                "the file changed during the run, and {error}. Its journal has the work; move the file away, and run again"
            ))
        })
    }
}
