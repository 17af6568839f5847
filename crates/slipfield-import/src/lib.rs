//! Other programs' input, as a study.

mod drawing;
mod findings;
mod fortran;
mod placeholders;
mod plan_line;
mod profile;
mod rounding;
mod rslope2d;
mod smith_griffiths;
mod upper_envelope;
mod xslope;

use std::path::Path;

use serde::Serialize;
use serde_json::Value;
use slipfield_input::table::{self, Table};
use slipfield_input::units::{Dimension, Unit};
use slipfield_input::{Format, InputError, Ledger, text};

use findings::Findings;
use slipfield_study::{Study, to_text};

const READ: &str = "a DXF drawing, a table of a profile, an xslope workbook, or a data file of program 6.4, Slope64 or rslope2d";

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

/// How a file is imported.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct ImportOptions {
    /// Whether to list in the study's `left_out` what would change the answer, and not to fail. Default false.
    pub accept_loss: bool,
    /// The layers of a drawing to read. Default: all that are shown and are not annotation.
    pub layers: Vec<String>,
    /// The base's elevation, for a profile or a drawing with no bottom. Default: one height under it.
    pub base: Option<f64>,
    /// The sheet that holds a profile. Default: the only one that does.
    pub sheet: Option<String>,
    /// The layer of a drawing that holds the water table, or `none`. Default: as the layers' names suggest.
    pub water: Option<String>,
    /// The unit of length, such as `m` or `ft`: of a drawing, or of a profile's columns that state none.
    /// Default: the file's own.
    pub units: Option<String>,
    /// The heading of a profile's column of ground levels. Default: the only column of levels.
    pub column: Option<String>,
}

impl ImportOptions {
    fn unit(&self) -> Result<Option<Unit>, InputError> {
        let known = |name: &String| {
            Dimension::Length.exactly(name).ok_or_else(|| {
                InputError::new(format!("--units: {}", Dimension::Length.refusal(name)))
            })
        };
        self.units.as_ref().map(known).transpose()
    }
}

/// Imports a file as a study. The kind of file is told from its contents.
pub fn import(path: &Path, options: &ImportOptions) -> Result<Imported, InputError> {
    let refuse = |cause: String| InputError::new(format!("{}: {cause}", path.display()));
    let mut findings = Findings::default();
    let (mut study, unused) = Ledger::around(|ledger| read(path, options, ledger, &mut findings))?;
    findings.account_for(unused);
    study["name"] = path.file_stem().unwrap_or_default().to_string_lossy().into();
    let left_out = [&findings.losses[..], &findings.gaps].concat();
    if !left_out.is_empty() {
        study["left_out"] = left_out.into();
    }
    let mut obstacles = findings.losses;
    if let Err(error) =
        Study::from_json(&study.to_string(), &[]).and_then(|study| study.base().check_meaning())
    {
        obstacles.push(format!(
            "The study needs a correction before it will run: {}",
            error.without_place()
        ));
    }
    if !options.accept_loss && !obstacles.is_empty() {
        return Err(refuse(format!(
            "the study would not give the other program's answer.\n  {}\nGive --accept-loss to write it all the same; its results then warn of what was left out.",
            obstacles.join("\n  ")
        )));
    }
    Ok(Imported { study, notes: [obstacles, findings.gaps, findings.notes].concat() })
}

fn read(
    path: &Path,
    options: &ImportOptions,
    ledger: &Ledger,
    findings: &mut Findings,
) -> Result<Value, InputError> {
    let refuse = |cause: String| InputError::new(format!("{}: {cause}", path.display()));
    let bytes = text::read_limited(path, table::MAX_MEGABYTES)?;
    if bytes.trim_ascii().is_empty() {
        return Err(refuse("the file is empty".into()));
    }
    let format = Format::of(path, &bytes);
    let allow = |is_drawing: bool, is_profile: bool| {
        let flags = [
            ("--layers", !options.layers.is_empty() && !is_drawing),
            ("--water", options.water.is_some() && !is_drawing),
            ("--units", options.units.is_some() && !(is_drawing || is_profile)),
            ("--column", options.column.is_some() && !is_profile),
            (
                "--base",
                options.base.is_some_and(|base| !(base.is_finite() && (is_drawing || is_profile))),
            ),
            ("--sheet", options.sheet.is_some() && !(is_profile && format == Format::Workbook)),
        ];
        flags
            .iter()
            .find(|flag| flag.1)
            .map_or(Ok(()), |(flag, _)| Err(refuse(format!("{flag} does not apply to this file"))))
    };
    match format {
        Format::Dxf => {
            allow(true, false)?;
            return drawing::read(&bytes, options, options.unit()?, ledger, findings)
                .map_err(refuse);
        }
        Format::Workbook => {
            let grids = table::workbook(path, &bytes)?;
            if xslope::is_its_workbook(&grids) {
                return allow(false, false)
                    .and_then(|()| xslope::read(&grids, ledger, findings).map_err(refuse));
            }
        }
        Format::Text => {
            let text = text::decode(&bytes);
            let first = text
                .split(|letter: char| letter.is_whitespace() || letter == ',')
                .find(|word| !word.is_empty());
            let starts_with_a_number = first.is_some_and(|word| {
                word.starts_with('!')
                    || fortran::fortran_number(word.rsplit('*').next().unwrap_or(word)).is_some()
            });
            if let Some(table) = Table::headless(path, &text, &["x", "y"], ledger)? {
                findings.note(
                    "The table",
                    "it has no header, so its last two columns are taken for x and y",
                );
                return allow(false, true).and_then(|()| profile::read(&table, options, findings));
            } else if is_only_numbers(&text) {
                return Err(refuse("this table has no header, so its columns cannot be told; head them, as with distance, level and water, or easting, northing and level".into()));
            } else if rslope2d::is_of_the_family(&text) {
                return allow(false, false)
                    .and_then(|()| rslope2d::read(&text, findings).map_err(refuse));
            } else if (starts_with_a_number || smith_griffiths::is_labelled(&text))
                && !profile::has_header(&text)
            {
                return allow(false, false)
                    .and_then(|()| smith_griffiths::read(&text, findings).map_err(refuse));
            }
        }
        other => return Err(refuse(other.refusal(READ))),
    }
    allow(false, true)?;
    let Some(table) = profile::table(path, &bytes, options, ledger)? else {
        return Err(refuse(format!(
            "{}, with no column of elevations; --column names one",
            format.refusal(READ)
        )));
    };
    profile::read(&table, options, findings)
}

/// Whether every line is as many numbers as the first, which no program's data file is.
fn is_only_numbers(text: &str) -> bool {
    let count = |line: &str| {
        let mut words = line.split([',', ';', '\t', ' ']).filter(|word| !word.is_empty());
        words.try_fold(0, |count, word| word.parse::<f64>().ok().map(|_| count + 1))
    };
    let counts: Vec<Option<usize>> =
        text.lines().map(count).filter(|&count| count != Some(0)).collect();
    counts.len() > 1 && counts.iter().all(|&count| count > Some(1) && count == counts[0])
}
