//! From other people's files to the parts of a study.

use std::path::Path;

use slipfield_study::OnLoss;

use crate::{Error, Fit, FitOptions, Imported};

/// Fits distributions, a trend and a scale of fluctuation to one column of a table: CSV, TSV or xlsx.
pub fn fit(table: impl AsRef<Path>, options: &FitOptions) -> Result<Fit, Error> {
    Ok(slipfield_site::fit(table.as_ref(), None, options)?)
}

/// Turns an xslope workbook, or a data file of Smith and Griffiths' program 6.4, into a study.
/// It fails, and lists the causes, if the study would lack anything that changes that program's answer.
pub fn import(file: impl AsRef<Path>) -> Result<Imported, Error> {
    Ok(slipfield_study::import(file.as_ref(), OnLoss::Stop)?)
}

/// As [`import`], but the study lists what it lacks in `left_out`, and its results warn of each.
pub fn import_accepting_loss(file: impl AsRef<Path>) -> Result<Imported, Error> {
    Ok(slipfield_study::import(file.as_ref(), OnLoss::Accept)?)
}
