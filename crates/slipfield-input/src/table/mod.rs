//! Tables of numbers as people save them: text or a workbook, with titles, units and gaps.

mod body;
mod cells;
mod delimited;
mod headings;
mod numbers;
mod sheets;
mod workbook;

use std::path::Path;

use crate::words::suggest;
use crate::{Format, InputError, text};
pub use cells::{Cell, Grid, as_text};
pub use headings::bare;
use headings::plain;
pub use sheets::Wanted;
pub use workbook::workbook;

/// The codes that loggers write for a missing reading.
const NO_DATA: [f64; 6] = [-999.0, -999.25, -9999.0, -99_999.0, -999_999.0, -32_768.0];
/// The column of a reading's distance from the plane of the section.
pub const OFFSET_COLUMN: &str = "off_section";
/// That of the COV of an error which readings share.
pub const BIAS_COLUMN: &str = "bias_cov";
const MAX_ROWS: usize = 1_000_000;
/// The largest file of data that is read.
pub const MAX_MEGABYTES: u64 = 64;

/// The rows under a header.
pub struct Table {
    label: String,
    /// Empty for a text file, or a workbook's only sheet.
    sheet: String,
    headings: Vec<String>,
    /// The row under the header, if that holds no numbers.
    units: Vec<String>,
    /// Each with its row number in the file.
    rows: Vec<(usize, Vec<Cell>)>,
    /// Whether the file's own form suggests decimal commas.
    expects_commas: bool,
}

impl Table {
    /// From a text file or a workbook.
    pub fn read(path: &Path, wanted: Wanted) -> Result<Self, InputError> {
        Self::from_bytes(path, text::read_limited(path, MAX_MEGABYTES)?, wanted)
    }

    /// The same from a file's contents. Errors call it `path`.
    pub fn from_bytes(path: &Path, bytes: Vec<u8>, wanted: Wanted) -> Result<Self, InputError> {
        let key = plain(wanted.key);
        let grids = grids(path, bytes, |cell| plain(cell) == key)?;
        let (grid, header) = sheets::choose(&grids, wanted)
            .map_err(|cause| InputError::new(format!("{} {cause}", path.display())))?;
        Self::new(path, grid, grids.len() > 1, header, &key)
    }

    /// A table for each sheet that has data under one of these [`bare`] names, and the names of the
    /// other sheets that hold anything.
    pub fn every(
        path: &Path,
        bytes: Vec<u8>,
        names: &[&str],
    ) -> Result<(Vec<Self>, Vec<String>), InputError> {
        let is_key = |cell: &str| names.contains(&bare(cell).as_str());
        let grids = grids(path, bytes, is_key)?;
        let (mut tables, mut others) = (Vec::new(), Vec::new());
        for grid in grids.iter().filter(|grid| !grid.rows.is_empty()) {
            // A title may name a column too, but beside a number, as in "Depth, 20".
            let top = grid.rows.iter().take(body::MAX_TITLE_ROWS).enumerate();
            let headed =
                top.filter(|(_, row)| !body::has_numbers(row)).find_map(|(header, row)| {
                    Some((header, plain(&row.iter().map(Cell::text).find(|cell| is_key(cell))?)))
                });
            match headed.filter(|(header, _)| body::holds_data(grid, *header)) {
                Some((header, key)) => {
                    tables.push(Self::new(path, grid, grids.len() > 1, header, &key)?)
                }
                None => others.push(grid.name.clone()),
            }
        }
        Ok((tables, others))
    }

    fn new(
        path: &Path,
        grid: &Grid,
        is_one_of_several: bool,
        header: usize,
        key: &str,
    ) -> Result<Self, InputError> {
        let mut label = path.display().to_string();
        if is_one_of_several {
            label += &format!(", sheet \"{}\"", grid.name);
        }
        if grid.rows.iter().filter(|row| !row.is_empty()).count() > MAX_ROWS {
            return Err(InputError::new(format!(
                "{label} has more rows than the limit of {MAX_ROWS}"
            )));
        }
        let texts = |row: &Vec<Cell>| row.iter().map(|cell| cell.text().trim().into()).collect();
        let under = grid.rows.get(header + 1).filter(|row| !body::has_numbers(row));
        Ok(Self {
            sheet: if is_one_of_several { grid.name.clone() } else { String::new() },
            headings: texts(&grid.rows[header]),
            units: under.map(texts).unwrap_or_default(),
            rows: body::rows(grid, header, key).map_err(|fault| at_row(&label, fault))?,
            expects_commas: grid.delimiter == Some(b';'),
            label,
        })
    }

    /// The file's name, and the sheet's if there are several.
    pub fn label(&self) -> &str {
        &self.label
    }

    /// Empty unless the workbook has several.
    pub fn sheet(&self) -> &str {
        &self.sheet
    }

    /// The heading with the first of these [`bare`] names that the table has.
    pub fn find(&self, names: &[&str]) -> Option<&str> {
        let named = |name: &&str| self.headings.iter().find(|heading| bare(heading) == *name);
        names.iter().find_map(named).map(String::as_str)
    }

    /// As a column's heading or the row under it gives it.
    pub fn unit(&self, name: &str) -> Option<String> {
        let column = self.place(name).ok()??;
        let under =
            self.units.get(column).map(|unit| unit.trim_matches(['(', ')', '[', ']']).into());
        headings::unit(&self.headings[column])
            .or(under)
            .filter(|unit| !["", "-"].contains(&unit.as_str()))
    }

    /// A column of names, which must be there.
    pub fn texts(&self, name: &str) -> Result<Vec<String>, InputError> {
        let column = self.place(name)?.ok_or_else(|| self.missing(name))?;
        Ok(self
            .rows
            .iter()
            .map(|(_, row)| row.get(column).map_or(String::new(), Cell::text))
            .collect())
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
        at_row(&self.label, (row, cause.into()))
    }

    /// One value for each row, none where it is blank or "n/a"; none at all if there is no such column.
    pub fn optional_column(&self, name: &str) -> Result<Option<Vec<Option<f64>>>, InputError> {
        let Some(column) = self.place(name)? else { return Ok(None) };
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
        self.optional_column(name)?.ok_or_else(|| self.missing(name))
    }

    fn place(&self, name: &str) -> Result<Option<usize>, InputError> {
        let matching = |is_match: &dyn Fn(&str) -> bool| -> Vec<usize> {
            (0..self.headings.len()).filter(|&k| is_match(&self.headings[k])).collect()
        };
        let mut found = matching(&|heading| heading == name.trim());
        if found.is_empty() {
            found = matching(&|heading| plain(heading) == plain(name));
        }
        if found.len() > 1 {
            let label = &self.label;
            return Err(InputError::new(format!(
                "{label} has more than one column named \"{name}\""
            )));
        }
        Ok(found.pop())
    }

    fn missing(&self, name: &str) -> InputError {
        let advice = suggest(name, self.headings.iter().map(String::as_str));
        InputError::new(format!("{} has no column named \"{name}\"; {advice}", self.label))
    }
}

/// Each sheet, or a text file cut at the delimiter that sets a key apart.
fn grids(
    path: &Path,
    bytes: Vec<u8>,
    is_key: impl Fn(&str) -> bool,
) -> Result<Vec<Grid>, InputError> {
    let label = path.display().to_string();
    match Format::of(path, &bytes) {
        Format::Workbook => workbook(path, bytes),
        Format::Text => {
            let grid = delimited::read(&text::decode(&bytes), is_key);
            Ok(vec![grid.map_err(|fault| at_row(&label, fault))?])
        }
        other => Err(InputError::new(format!("{label}: {}", other.refusal("a table")))),
    }
}

fn at_row(label: &str, (row, cause): (usize, String)) -> InputError {
    InputError::new(format!("{label}, row {row}: {cause}"))
}

/// In a column of a soil's property, a logger's code for no data is a gap too.
pub fn readings(column: Vec<Option<f64>>) -> Vec<Option<f64>> {
    column.into_iter().map(|cell| cell.filter(|value| !NO_DATA.contains(value))).collect()
}

/// Whether this is all nines, as loggers write for no data. A true reading may be so too.
pub fn is_like_a_void(value: f64) -> bool {
    [999.0, 999.9, 999.99, 9999.0, 9999.9, 9999.99, 99_999.0, 999_999.0].contains(&value.abs())
}
