//! What a fit is asked for.

use std::path::PathBuf;

/// The columns of a table that a fit reads, by their headings, and the rows that it takes.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct FitOptions {
    /// The measurement.
    pub column: String,
    /// Its horizontal position. Default: none.
    pub x: Option<String>,
    /// Its elevation. Default: none.
    pub y: Option<String>,
    /// Its depth, in place of `y`. Default: none.
    pub depth: Option<String>,
    /// The sheet of a workbook. Default: the only one that has the column.
    pub sheet: Option<String>,
    /// The name of its sounding. Default: rows at one position are one sounding.
    pub sounding: Option<String>,
    /// Only the rows between these depths, or these elevations if `y` is given. Default: all.
    pub between: Option<[f64; 2]>,
    /// Only the rows that lie in this material of this study file. Default: all.
    pub material: Option<(PathBuf, String)>,
    /// The key of the property that the column holds. Default: as its heading says.
    pub property: Option<String>,
    /// The COV of an error that every reading shares. Default: the column `bias_cov`, or none.
    pub bias_cov: Option<f64>,
}

impl FitOptions {
    /// With no positions, so that only the distribution is fitted.
    pub fn new(column: &str) -> Self {
        Self {
            column: column.into(),
            x: None,
            y: None,
            depth: None,
            sheet: None,
            sounding: None,
            between: None,
            material: None,
            property: None,
            bias_cov: None,
        }
    }
}
