//! The options of a fit.

use std::path::PathBuf;

/// The columns of a table that a fit reads, by their headings, and the rows that it takes.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct FitOptions {
    /// The column of measurements.
    pub column: String,
    /// The column of horizontal positions. Default: none.
    pub x: Option<String>,
    /// The column of elevations. Default: none.
    pub y: Option<String>,
    /// The column of depths, in place of `y`. Default: none.
    pub depth: Option<String>,
    /// The sheet of a workbook. Default: the only one that has the column.
    pub sheet: Option<String>,
    /// The column that names each row's sounding. Default: rows at one position are one sounding.
    pub sounding: Option<String>,
    /// The range of depths to keep, or of elevations if `y` is given. Default: all rows.
    pub between: Option<[f64; 2]>,
    /// A study file and one of its materials, to keep only the rows that lie in that material.
    /// Default: all rows.
    pub material: Option<(PathBuf, String)>,
    /// The key of the property that the column holds. Default: as its heading says.
    pub property: Option<String>,
    /// The COV of an error that every reading shares. Default: the column `bias_cov`, or none.
    pub bias_cov: Option<f64>,
}

impl FitOptions {
    /// The options to fit a column with no positions, so that only its distribution is fitted.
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
