//! Tables of numbers as people save them: text or a workbook, with titles, units and gaps.

mod body;
mod cells;
mod delimited;
mod headings;
mod hidden;
mod measures;
mod numbers;
mod opening;
mod sheets;
mod workbook;

use std::path::Path;

use crate::words::suggest;
use crate::{InputError, Item, Ledger, Mark};
pub use cells::{Cell, Grid, NamedColumn, as_text};
pub use headings::{bare, is_named, plain};
pub use hidden::Hidden;
pub use measures::scaled;
pub use sheets::Wanted;
pub use workbook::workbook;

/// The codes that loggers write for a missing reading.
const NO_DATA: [f64; 6] = [-999.0, -999.25, -9999.0, -99_999.0, -999_999.0, -32_768.0];
/// The column of a reading's distance from the plane of the section.
pub const OFFSET_COLUMN: &str = "off_section";
/// The column of the COV of an error that readings share.
pub const BIAS_COLUMN: &str = "bias_cov";
const MAX_ROWS: usize = 1_000_000;
/// The size of the largest file of data that is read, in megabytes.
pub const MAX_MEGABYTES: u64 = 64;

/// The rows under a header. Reading a column marks it as used in the ledger.
pub struct Table {
    label: String,
    /// The sheet's name. It is empty for a text file, or a workbook's only sheet.
    sheet: String,
    headings: Vec<String>,
    /// The ledger's mark for each column.
    marks: Vec<Mark>,
    /// The rows under the header that hold no numbers.
    units: Vec<Vec<String>>,
    /// Titles, comments and notes.
    remarks: Vec<(String, Mark)>,
    /// The rows of data, each with its number in the file.
    rows: Vec<(usize, Vec<Cell>)>,
    /// Whether the file's own form suggests decimal commas.
    expects_commas: bool,
}

impl Table {
    fn new(
        path: &Path,
        grid: &Grid,
        is_one_of_several: bool,
        header: usize,
        key: &str,
        ledger: &Ledger,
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
        let body = body::read(grid, header, key).map_err(|fault| at_row(&label, fault))?;
        let headings: Vec<String> = grid.rows[header].iter().map(Cell::text).collect();
        let enter = |(column, heading): (usize, &String)| {
            let name = if heading.is_empty() {
                format!("{} (no heading)", column + 1)
            } else {
                format!("\"{heading}\"")
            };
            let mark = ledger.enter(Item::Column, &name);
            if body.rows.iter().all(|(_, row)| row.get(column).is_none_or(Cell::is_blank)) {
                mark.used();
            }
            mark
        };
        let marks = headings.iter().enumerate().map(enter).collect();
        let remark = |text: String| {
            let mark = ledger.enter(Item::Remark, &text);
            mark.excused();
            (text, mark)
        };
        Ok(Self {
            sheet: if is_one_of_several { grid.name.clone() } else { String::new() },
            headings,
            marks,
            units: body.units,
            remarks: body.remarks.into_iter().map(remark).collect(),
            rows: body.rows,
            expects_commas: grid.delimiter == Some(b';'),
            label,
        })
    }

    /// The file's name, and the sheet's if there are several.
    pub fn label(&self) -> &str {
        &self.label
    }

    /// The sheet's name, which is empty unless the workbook has several sheets.
    pub fn sheet(&self) -> &str {
        &self.sheet
    }

    /// The heading with the first of these [`plain`] names that the table has.
    pub fn find(&self, names: &[&str]) -> Option<&str> {
        let named = |name: &&str| self.headings.iter().find(|heading| is_named(heading, name));
        names.iter().find_map(named).map(String::as_str)
    }

    /// Records that some columns cannot change the result. `is_harmless` picks them, from a
    /// column's heading and whether it holds numbers.
    pub fn excuse(&self, is_harmless: impl Fn(&str, bool) -> bool) {
        for (column, (heading, mark)) in self.headings.iter().zip(&self.marks).enumerate() {
            let has_numbers =
                || self.rows.iter().any(|(_, row)| row.get(column).is_some_and(Cell::is_numeric));
            if !mark.is_used() && is_harmless(heading, has_numbers()) {
                mark.excused();
            }
        }
    }

    /// The text in each row of a column. A missing column is an error.
    pub fn texts(&self, name: &str) -> Result<Vec<String>, InputError> {
        let column = self.place(name)?.ok_or_else(|| self.missing(name))?;
        self.marks[column].used();
        Ok(self
            .rows
            .iter()
            .map(|(_, row)| row.get(column).map_or(String::new(), Cell::text))
            .collect())
    }

    /// The headings, as they were written.
    pub fn headings(&self) -> &[String] {
        &self.headings
    }

    /// The number of rows of data.
    pub fn row_count(&self) -> usize {
        self.rows.len()
    }

    /// The number that an editor or a spreadsheet gives a row of data.
    pub fn row_number(&self, index: usize) -> usize {
        self.rows[index].0
    }

    /// An error at a row of the file.
    pub fn error(&self, row: usize, cause: &str) -> InputError {
        at_row(&self.label, (row, cause.into()))
    }

    /// The number in each row of a column, with `None` for a blank or "n/a". The whole is `None` if
    /// there is no such column.
    pub fn optional_column(&self, name: &str) -> Result<Option<Vec<Option<f64>>>, InputError> {
        self.numbers(name, false)
    }

    /// A column of distances, which may be written as stations such as 1+20.
    pub fn stations(&self, name: &str) -> Result<Vec<Option<f64>>, InputError> {
        self.numbers(name, true)?.ok_or_else(|| self.missing(name))
    }

    fn numbers(
        &self,
        name: &str,
        has_stations: bool,
    ) -> Result<Option<Vec<Option<f64>>>, InputError> {
        let Some(column) = self.place(name)? else { return Ok(None) };
        self.marks[column].used();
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
                _ if has_stations => {
                    numbers::value(&numbers::without_station_mark(text), mark, self.expects_commas)
                }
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

    /// The numbers of a column, as [`Self::optional_column`] gives them. A missing column is an
    /// error.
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
        if found.is_empty() {
            found = matching(&|heading| is_named(heading, &plain(name)));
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

fn at_row(label: &str, (row, cause): (usize, String)) -> InputError {
    InputError::new(format!("{label}, row {row}: {cause}"))
}

/// A column of readings, with loggers' codes for no data turned into gaps.
pub fn readings(column: Vec<Option<f64>>) -> Vec<Option<f64>> {
    column.into_iter().map(|cell| cell.filter(|value| !NO_DATA.contains(value))).collect()
}

/// Whether a value is all nines, as loggers write for no data. A true reading may be so too.
pub fn is_like_a_void(value: f64) -> bool {
    [999.0, 999.9, 999.99, 9999.0, 9999.9, 9999.99, 99_999.0, 999_999.0].contains(&value.abs())
}
