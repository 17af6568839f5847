//! Tables of numbers as people save them: text or a workbook, with titles, units and gaps.

mod cells;
mod files;
mod numbers;

use std::path::Path;

use crate::InputError;
use crate::words::suggest;
pub use cells::{Cell, Grid};
pub use files::workbook;

/// The codes that loggers write for a missing reading.
const NO_DATA: [f64; 6] = [-999.0, -999.25, -9999.0, -99_999.0, -999_999.0, -32_768.0];
const MAX_ROWS: usize = 1_000_000;
/// How far down the header may be.
const MAX_TITLE_ROWS: usize = 200;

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
    /// The header is the first row, of any sheet, that names the column `key`.
    pub fn read(path: &Path, key: &str) -> Result<Self, InputError> {
        let (label, grids) =
            (path.display().to_string(), files::read(path, |cell| plain(cell) == plain(key))?);
        let names_key = |row: &Vec<Cell>| row.iter().any(|cell| plain(&cell.text()) == plain(key));
        let header_of = |grid: &Grid| {
            // A title may repeat a column's name, but the header is the last such row before the numbers.
            let first = grid.rows.iter().take(MAX_TITLE_ROWS).position(names_key)?;
            let words = grid.rows[first..]
                .iter()
                .take_while(|row| names_key(row) || !row.iter().any(Cell::is_numeric))
                .count();
            grid.rows[..first + words].iter().rposition(names_key)
        };
        let Some((header, grid)) = grids.iter().find_map(|grid| Some((header_of(grid)?, grid)))
        else {
            let words = |row: &&Vec<Cell>| {
                row.iter().filter(|cell| !cell.is_blank() && !cell.is_numeric()).count()
            };
            let likeliest = grids
                .iter()
                .flat_map(|grid| grid.rows.iter().take(MAX_TITLE_ROWS))
                .rev()
                .max_by_key(words);
            let headings: Vec<String> = likeliest
                .into_iter()
                .flatten()
                .filter(|cell| !cell.is_blank())
                .map(Cell::text)
                .take(50)
                .collect();
            return Err(InputError::new(format!(
                "{label} has no column named \"{key}\"; {}",
                suggest(key, headings.iter().map(String::as_str))
            )));
        };
        if grid.rows.len() > MAX_ROWS {
            return Err(InputError::new(format!(
                "{label} has more rows than the limit of {MAX_ROWS}"
            )));
        }
        let headings: Vec<String> =
            grid.rows[header].iter().map(|cell| cell.text().trim().into()).collect();
        let is_comment =
            |row: &[Cell]| row.first().is_some_and(|cell| cell.text().starts_with("# "));
        let is_data = |(_, row): &(usize, &Vec<Cell>)| {
            !names_key(row) && !is_comment(row) && !row.iter().all(Cell::is_blank)
        };
        let is_units = |(_, row): &(usize, &Vec<Cell>)| {
            let is_unit = |cell: &Cell| !cell.is_missing() || cell.text() == "-";
            !row.iter().any(Cell::is_numeric) && row.iter().any(is_unit)
        };
        let body =
            grid.rows.iter().enumerate().skip(header + 1).filter(is_data).skip_while(is_units);
        let mut rows: Vec<(usize, Vec<Cell>)> =
            body.map(|(index, row)| (index + 1, row.clone())).collect();
        // A note under a table of several columns has one cell of words.
        let is_note = |row: &[Cell]| {
            headings.len() > 1
                && row.iter().filter(|cell| !cell.is_blank()).count() == 1
                && !row.iter().any(Cell::is_numeric)
        };
        rows.truncate(rows.iter().rposition(|(_, row)| !is_note(row)).map_or(0, |last| last + 1));

        let table = Self { label, headings, rows, expects_commas: grid.delimiter == Some(b';') };
        let overflows = |row: &[Cell]| {
            grid.delimiter == Some(b',')
                && row.iter().skip(table.headings.len()).any(Cell::is_numeric)
        };
        let is_total = |row: &[Cell]| {
            row.iter().any(|cell| {
                ["total", "sum", "mean", "average"]
                    .contains(&plain(cell.text().trim_end_matches(':')).as_str())
            })
        };
        match table.rows.iter().find(|(_, row)| overflows(row) || is_total(row)) {
            Some((number, row)) if is_total(row) => Err(table.error(*number, "this looks like a row of totals or means, not a measurement; remove it")),
            Some((number, _)) => Err(table.error(*number, "this row has more cells than the header, as decimal commas between commas would give; use decimal points or semicolons")),
            None => Ok(table),
        }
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
            numbers::value(text, mark, self.expects_commas).map_err(|cause| {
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
