//! Tables of numbers as people save them: text or a workbook, with titles, units and gaps.

mod body;
mod cells;
mod delimited;
mod numbers;
mod sheets;
mod workbook;

use std::path::Path;

use crate::words::suggest;
use crate::{InputError, text};
pub use cells::{Cell, Grid};
pub use sheets::Wanted;
pub use workbook::workbook;

/// The codes that loggers write for a missing reading.
const NO_DATA: [f64; 6] = [-999.0, -999.25, -9999.0, -99_999.0, -999_999.0, -32_768.0];
const MAX_ROWS: usize = 1_000_000;
const MAX_MEGABYTES: u64 = 64;

/// The rows under a header.
pub struct Table {
    label: String,
    headings: Vec<String>,
    /// Each with its row number in the file.
    rows: Vec<(usize, Vec<Cell>)>,
    /// Whether the file's own form suggests decimal commas.
    expects_commas: bool,
}

/// A heading without its case, its units in brackets, and its kind of separator.
fn plain(heading: &str) -> String {
    let name = heading.split(['(', '[']).next().unwrap_or_default();
    name.trim()
        .trim_start_matches(['#', '\''])
        .to_lowercase()
        .split([' ', '_', '-', '\u{a0}', '\n'])
        .filter(|word| !word.is_empty())
        .collect::<Vec<_>>()
        .join("_")
}

impl Table {
    /// From a text file or a workbook.
    pub fn read(path: &Path, wanted: Wanted) -> Result<Self, InputError> {
        Self::from_bytes(path, text::read_limited(path, MAX_MEGABYTES)?, wanted)
    }

    /// The same from a file's contents. Errors call it `path`.
    pub fn from_bytes(path: &Path, bytes: Vec<u8>, wanted: Wanted) -> Result<Self, InputError> {
        let (mut label, key) = (path.display().to_string(), plain(wanted.key));
        let at = |label: &str, (row, cause): (usize, String)| {
            InputError::new(format!("{label}, row {row}: {cause}"))
        };
        let grids = if bytes.starts_with(b"PK\x03\x04") || bytes.starts_with(b"\xD0\xCF\x11\xE0") {
            workbook(path, bytes)?
        } else {
            let grid = delimited::read(&text::decode(&bytes), |cell| plain(cell) == key);
            vec![grid.map_err(|fault| at(&label, fault))?]
        };
        let (grid, header) = sheets::choose(&grids, wanted)
            .map_err(|cause| InputError::new(format!("{label} {cause}")))?;
        if grids.len() > 1 {
            label += &format!(", sheet \"{}\"", grid.name);
        }
        if grid.rows.iter().filter(|row| !row.is_empty()).count() > MAX_ROWS {
            return Err(InputError::new(format!(
                "{label} has more rows than the limit of {MAX_ROWS}"
            )));
        }
        Ok(Self {
            headings: grid.rows[header].iter().map(|cell| cell.text().trim().into()).collect(),
            rows: body::rows(grid, header, &key).map_err(|fault| at(&label, fault))?,
            expects_commas: grid.delimiter == Some(b';'),
            label,
        })
    }

    /// As they were written.
    pub fn headings(&self) -> &[String] {
        &self.headings
    }

    /// The number that an editor or a spreadsheet gives a row of data.
    pub fn row_number(&self, index: usize) -> usize {
        self.rows[index].0
    }

    /// An error at a row of the file.
    pub fn error(&self, row: usize, cause: &str) -> InputError {
        InputError::new(format!("{}, row {row}: {cause}", self.label))
    }

    /// One value for each row, none where it is blank or "n/a"; none at all if there is no such column.
    pub fn optional_column(&self, name: &str) -> Result<Option<Vec<Option<f64>>>, InputError> {
        let matching = |is_match: &dyn Fn(&str) -> bool| -> Vec<usize> {
            (0..self.headings.len()).filter(|&k| is_match(&self.headings[k])).collect()
        };
        let exact = matching(&|heading| heading == name.trim());
        let column = match (if exact.is_empty() {
            matching(&|heading| plain(heading) == plain(name))
        } else {
            exact
        })[..]
        {
            [] => return Ok(None),
            [column] => column,
            _ => {
                return Err(InputError::new(format!(
                    "{} has more than one column named \"{name}\"",
                    self.label
                )));
            }
        };
        let cells = || self.rows.iter().map(|(_, row)| row.get(column).unwrap_or(&Cell::Blank));
        let everything = self.rows.iter().flat_map(|(_, row)| row);
        let mark = numbers::decimal_mark(cells().filter_map(Cell::numeral))
            .or_else(|| numbers::decimal_mark(everything.filter_map(Cell::numeral)));
        let value = |(index, cell): (usize, &Cell)| {
            if let Cell::Number(value) = cell {
                return Ok(Some(*value));
            }
            let Some(text) = cell.numeral() else { return Ok(None) };
            let value = match text {
                Cell::UNSAVED_FORMULA => Err(format!(
                    "this is {text}; open the workbook in a spreadsheet program, and save it"
                )),
                _ => numbers::value(text, mark, self.expects_commas),
            };
            value.map_err(|cause| {
                self.error(
                    self.row_number(index),
                    &format!("column \"{}\": {cause}", self.headings[column]),
                )
            })
        };
        cells().enumerate().map(value).collect::<Result<_, _>>().map(Some)
    }

    /// A column that must be there.
    pub fn column(&self, name: &str) -> Result<Vec<Option<f64>>, InputError> {
        let missing = || {
            format!(
                "{} has no column named \"{name}\"; {}",
                self.label,
                suggest(name, self.headings.iter().map(String::as_str))
            )
        };
        self.optional_column(name)?.ok_or_else(|| InputError::new(missing()))
    }
}

/// In a column of a soil's property, a logger's code for no data is a gap too.
pub fn readings(column: Vec<Option<f64>>) -> Vec<Option<f64>> {
    column.into_iter().map(|cell| cell.filter(|value| !NO_DATA.contains(value))).collect()
}
