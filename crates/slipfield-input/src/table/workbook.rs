//! Reads a workbook's sheets as rows of cells.

use std::io::{Cursor, Read, Seek};
use std::path::Path;

use calamine::{Data, Reader, SheetVisible, Sheets, Xlsx, XlsxError};

use super::hidden::{self, Hidden};
use super::{Cell, Grid};
use crate::InputError;
use crate::guard::guarded;

/// The most cells in a workbook. Each row counts up to its last value, so a stray cell in a far
/// corner costs little.
const MAX_CELLS: usize = 20_000_000;
/// Excel's own limits, in rows and columns.
const SHEET_SIZE: (u32, u32) = (1 << 20, 1 << 14);

/// Every sheet of a workbook, with all its cells, hidden or not. `path` only names it in errors.
pub fn workbook(path: &Path, bytes: &[u8]) -> Result<Vec<Grid>, InputError> {
    guarded(|| sheets(path, bytes)).unwrap_or_else(|| {
        Err(InputError::new(format!("cannot read the workbook {}: it is damaged", path.display())))
    })
}

fn sheets(path: &Path, bytes: &[u8]) -> Result<Vec<Grid>, InputError> {
    let unreadable = |cause: &dyn std::fmt::Display| {
        InputError::new(format!("cannot read the workbook {}: {cause}", path.display()))
    };
    let mut book = calamine::open_workbook_auto_from_rs(Cursor::new(bytes))
        .map_err(|error| unreadable(&error))?;
    let mut grids = Vec::new();
    let mut room = MAX_CELLS;
    let mut hidden = match book {
        Sheets::Xlsx(_) => hidden::of_xlsx(bytes).map_err(|error| unreadable(&error))?,
        _ => Default::default(),
    };
    for calamine::Sheet { name, visible, .. } in book.sheets_metadata().to_vec() {
        let mut sheet = SheetBuilder { rows: Vec::new(), room: &mut room };
        let filled = match &mut book {
            Sheets::Xlsx(book) => sheet.stream(book, &name),
            other => {
                other.worksheet_range(&name).map_err(|error| error.to_string()).and_then(|range| {
                    let (top, left) = range.start().unwrap_or_default();
                    range.used_cells().try_for_each(|(row, column, data)| {
                        sheet.put((top + row as u32, left + column as u32), cell(data))
                    })
                })
            }
        };
        filled.map_err(|cause| unreadable(&format!("sheet \"{name}\": {cause}")))?;
        let within = hidden.remove(&name).unwrap_or_default();
        let hidden = Hidden { sheet: visible != SheetVisible::Visible, ..within };
        grids.push(Grid { rows: sheet.rows, name, delimiter: None, hidden });
    }
    Ok(grids)
}

struct SheetBuilder<'a> {
    rows: Vec<Vec<Cell>>,
    /// How many more cells the workbook may have.
    room: &'a mut usize,
}

impl SheetBuilder<'_> {
    /// Reads a sheet cell by cell, since the size that it claims may be wrong, or may be that of
    /// its formatting.
    fn stream<R: Read + Seek>(&mut self, book: &mut Xlsx<R>, name: &str) -> Result<(), String> {
        let text = |error: XlsxError| error.to_string();
        let mut cells = match book.worksheet_cells_reader(name) {
            Err(XlsxError::NotAWorksheet(_)) => return Ok(()),
            opened => opened.map_err(text)?,
        };
        while let Some(found) = cells.next_cell().map_err(text)? {
            self.put(found.get_position(), cell(&found.get_value().clone().into()))?;
        }
        drop(cells);
        // A formula that cannot be parsed still has its saved value, so that is no fault here.
        let mut formulas = book.worksheet_cells_reader(name).map_err(text)?;
        let mut blanks = Vec::new();
        let mut is_calculated = false;
        while let Ok(Some(found)) = formulas.next_formula() {
            let place @ (row, column) = found.get_position();
            let formula = found.get_value();
            let value = self.rows.get(row as usize).and_then(|row| row.get(column as usize));
            if !formula.is_empty() && value.is_none_or(Cell::is_blank) {
                blanks.push((place, formula.contains("\"\"")));
            } else {
                is_calculated |= !formula.is_empty();
            }
        }
        // No saved value reads the same as a saved empty text. That needs "" in the formula, and is
        // believed only if other formulas have values.
        let mut unsaved =
            blanks.into_iter().filter(|&(_, may_be_empty)| !(may_be_empty && is_calculated));
        unsaved.try_for_each(|(place, _)| self.put(place, Cell::Text(Cell::UNSAVED_FORMULA.into())))
    }

    fn put(&mut self, (row, column): (u32, u32), cell: Cell) -> Result<(), String> {
        if cell.is_blank() {
            return Ok(());
        }
        if row >= SHEET_SIZE.0 || column >= SHEET_SIZE.1 {
            return Err("it has a cell beyond the last row or column".into());
        }
        let row = row as usize;
        let column = column as usize;
        let new_rows = (row + 1).saturating_sub(self.rows.len());
        let new_cells = (column + 1).saturating_sub(self.rows.get(row).map_or(0, Vec::len));
        *self.room = self.room.checked_sub(new_rows + new_cells).ok_or_else(|| {
            format!("the workbook spans more than the limit of {MAX_CELLS} cells")
        })?;
        self.rows.resize(self.rows.len() + new_rows, Vec::new());
        let cells = &mut self.rows[row];
        cells.resize(cells.len() + new_cells, Cell::Blank);
        cells[column] = cell;
        Ok(())
    }
}

fn cell(data: &Data) -> Cell {
    match data {
        Data::Empty => Cell::Blank,
        Data::Int(value) => Cell::Number(*value as f64),
        Data::Float(value) => Cell::Number(*value),
        Data::DateTime(_) => Cell::Text("a date".into()),
        other => Cell::of_text(&other.to_string()),
    }
}
