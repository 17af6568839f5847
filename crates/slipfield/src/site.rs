//! From other people's files to the parts of a study.

use std::path::Path;

use crate::{Error, Fit, FitOptions, Imported};

/// Fits distributions, a trend and a scale of fluctuation to one column of a table: CSV, TSV or xlsx.
pub fn fit(table: impl AsRef<Path>, options: &FitOptions) -> Result<Fit, Error> {
    Ok(slipfield_site::fit(table.as_ref(), options)?)
}

/// Turns an xslope workbook, or a data file of Smith and Griffiths' program 6.4, into a study.
pub fn import(file: impl AsRef<Path>) -> Result<Imported, Error> {
    Ok(slipfield_study::import(file.as_ref())?)
}
