//! The command itself, and those of its jobs that Python does in its own process.

use std::collections::HashMap;
use std::ffi::OsString;
use std::path::PathBuf;

use pyo3::prelude::*;
use serde::Serialize;
use slipfield::{FitOptions, ReportOptions, internal};

use crate::interpreter::{StudySource, aside};

/// What a command prints as JSON, and its picture as SVG.
type Findings = (String, Option<String>);

fn findings(found: &impl Serialize, picture: Option<String>) -> Findings {
    (serde_json::json!(found).to_string(), picture)
}

#[pyfunction]
pub fn main(py: Python, script: PathBuf, arguments: Vec<OsString>) -> u8 {
    slipfield_cli::set_script(script);
    py.detach(|| slipfield_cli::main([OsString::from("slipfield")].into_iter().chain(arguments)))
}

#[pyfunction]
pub fn check(py: Python, study: StudySource, point: usize) -> PyResult<Findings> {
    aside(py, move || {
        let found = slipfield::check(&study.read()?, point)?;
        Ok(findings(&found, found.to_svg()?))
    })
}

/// The table is the file at `path`, or else the CSV `text`. The others are `x`, `y`, `depth` and `sheet`.
#[pyfunction]
pub fn fit(
    py: Python,
    path: Option<PathBuf>,
    text: String,
    column: String,
    others: [Option<String>; 4],
) -> PyResult<Findings> {
    let mut options = FitOptions::new(&column);
    [options.x, options.y, options.depth, options.sheet] = others;
    aside(py, move || {
        let found = match path {
            Some(path) => slipfield::fit(path, &options)?,
            None => internal::fit_text(text, &options)?,
        };
        Ok(findings(&found, Some(found.to_svg())))
    })
}

#[pyfunction]
pub fn report(py: Python, file: PathBuf, points: Vec<usize>) -> PyResult<String> {
    let mut options = ReportOptions::default();
    options.points = points;
    aside(py, move || slipfield::report(file, &options))
}

#[pyfunction]
pub fn convergence(py: Python, file: PathBuf, point: usize) -> PyResult<Vec<[f64; 4]>> {
    aside(py, move || internal::convergence(&file, point))
}

/// The unit of each quantity that is plotted, in the system that a study names.
#[pyfunction]
#[pyo3(signature = (name))]
pub fn units(name: Option<&str>) -> HashMap<&'static str, &'static str> {
    internal::units(name)
}
