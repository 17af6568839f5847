//! The command itself, and those of its jobs that Python does in its own process.

use std::collections::HashMap;
use std::ffi::OsString;
use std::path::PathBuf;

use pyo3::prelude::*;
use serde::Serialize;
use slipfield::internal::{self, Cell};
use slipfield::{FitOptions, MapOptions, ReportOptions, SoundingOptions};

use crate::interpreter::{StudySource, aside, unlocked};

/// What a command prints as JSON, and its picture as SVG.
type Findings = (String, Option<String>);

fn findings(found: &impl Serialize, picture: Option<String>) -> Findings {
    (json(found), picture)
}

fn json(found: &impl Serialize) -> String {
    serde_json::json!(found).to_string()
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

#[pyfunction]
pub fn seep(py: Python, study: StudySource, points: Vec<(f64, f64)>) -> PyResult<Findings> {
    aside(py, move || {
        let mut options = slipfield::SeepOptions::default();
        options.piezometers = points.into_iter().map(Into::into).collect();
        let found = slipfield::seep(&study.read()?, &options)?;
        Ok(findings(&found, Some(found.to_svg())))
    })
}

/// One column of a DataFrame.
#[derive(FromPyObject)]
pub enum Column {
    Numbers(Vec<f64>),
    Texts(Vec<String>),
}

impl Column {
    fn cells(self) -> Vec<Cell> {
        match self {
            Self::Numbers(values) => values.into_iter().map(Cell::of_number).collect(),
            Self::Texts(texts) => texts.iter().map(|text| Cell::of_text(text)).collect(),
        }
    }
}

/// The table is the file at `path`, or else the named `columns`.
#[pyfunction]
pub fn fit(
    py: Python,
    path: Option<PathBuf>,
    columns: Vec<(String, Column)>,
    column: String,
    keys: FitKeys,
) -> PyResult<Findings> {
    let mut options = FitOptions::new(&column);
    options.x = keys.x;
    options.y = keys.y;
    options.depth = keys.depth;
    options.sheet = keys.sheet;
    options.sounding = keys.sounding;
    options.between = keys.between;
    options.material = keys.study.zip(keys.material);
    options.property = keys.property;
    options.bias_cov = keys.bias_cov;
    aside(py, move || {
        let found = match path {
            Some(path) => slipfield::fit(path, &options)?,
            None => {
                let columns = columns.into_iter().map(|(name, column)| (name, column.cells()));
                internal::fit_columns(columns.collect(), &options)?
            }
        };
        Ok(findings(&found, Some(found.to_svg())))
    })
}

/// The findings of `soundings`, with its table as CSV.
#[pyfunction]
pub fn soundings(
    py: Python,
    files: Vec<PathBuf>,
    keys: SoundingKeys,
) -> PyResult<(Findings, String)> {
    let mut options = SoundingOptions::default();
    options.section = keys.section.map(|[x1, y1, x2, y2]| [[x1, y1], [x2, y2]]);
    options.nkt = keys.nkt;
    options.nkt_cov = keys.nkt_cov.unwrap_or(options.nkt_cov);
    options.unit_weight = keys.unit_weight;
    options.area_ratio = keys.area_ratio;
    options.max_offset = keys.max_offset;
    options.at = keys.at;
    options.ground = keys.ground;
    options.tests = keys.tests;
    options.clay_only = keys.clay_only;
    options.columns = keys.columns;
    options.plasticity_index = keys.plasticity_index;
    options.zeroed = keys.zeroed;
    options.water_depth = keys.water_depth;
    aside(py, move || {
        let found = slipfield::soundings(&files, &options)?;
        Ok((findings(&found, Some(found.to_svg())), found.to_csv()))
    })
}

#[pyfunction]
pub fn report(
    py: Python,
    file: PathBuf,
    points: Vec<usize>,
    included: Vec<String>,
) -> PyResult<String> {
    let mut options = ReportOptions::default();
    options.points = points;
    aside(py, move || {
        for json in &included {
            internal::include(&mut options, json, "an entry of include")?;
        }
        slipfield::report(file, &options)
    })
}

/// The JSON of a realisation that is solved again, and that of its section.
#[pyfunction]
pub fn replay(
    py: Python,
    file: PathBuf,
    point: usize,
    index: Option<u64>,
) -> PyResult<(String, String)> {
    aside(py, move || {
        let found = slipfield::replay(file, point, index, &[])?;
        Ok((json(&found), json(&internal::section_of(&found)?)))
    })
}

/// The JSON of the section, with where it slips.
#[pyfunction]
pub fn slip_map(
    py: Python,
    file: PathBuf,
    point: usize,
    count: usize,
    failures: bool,
) -> PyResult<String> {
    let mut options = MapOptions::default();
    options.point = point;
    options.count = count;
    options.failures = failures;
    aside(py, move || Ok(json(&internal::section_of_map(&slipfield::map(file, &options)?)?)))
}

#[pyfunction]
pub fn replace_file(py: Python, path: PathBuf, text: String) -> PyResult<()> {
    unlocked(py, || internal::replace_file(&path, text.as_bytes()))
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

#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub struct FitKeys {
    x: Option<String>,
    y: Option<String>,
    depth: Option<String>,
    sheet: Option<String>,
    sounding: Option<String>,
    between: Option<[f64; 2]>,
    study: Option<PathBuf>,
    material: Option<String>,
    property: Option<String>,
    bias_cov: Option<f64>,
}

#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub struct SoundingKeys {
    section: Option<[f64; 4]>,
    nkt: Option<f64>,
    nkt_cov: Option<f64>,
    unit_weight: Option<f64>,
    area_ratio: Option<f64>,
    max_offset: Option<f64>,
    at: Vec<(String, f64)>,
    ground: Vec<(String, f64)>,
    tests: Vec<String>,
    clay_only: bool,
    columns: Vec<(String, String)>,
    plasticity_index: Option<f64>,
    zeroed: Option<String>,
    water_depth: Option<f64>,
}

#[pyfunction]
pub fn migrated_study(py: Python, stored: String) -> PyResult<String> {
    aside(py, move || internal::migrated_study(&stored))
}
