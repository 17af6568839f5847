//! Reads a text file or a workbook as rows of cells.

use std::io::Cursor;
use std::path::Path;

use calamine::{Data, Reader};

use super::{Cell, Grid};
use crate::{InputError, text};

const MAX_MEGABYTES: u64 = 64;
/// A sheet whose corners are further apart than this has a stray cell, or is no table of ours.
const MAX_CELLS: usize = 20_000_000;
const DELIMITERS: [u8; 4] = [b'\t', b';', b',', b'|'];

/// `is_key` tells the heading that a text file's delimiter must set apart.
pub fn read(path: &Path, is_key: impl Fn(&str) -> bool) -> Result<Vec<Grid>, InputError> {
    let bytes = text::read_limited(path, MAX_MEGABYTES)?;
    if bytes.starts_with(b"PK\x03\x04") || bytes.starts_with(b"\xD0\xCF\x11\xE0") {
        return workbook(path, bytes);
    }
    let text = text::decode(&bytes);
    let head: String = text.lines().take(300).flat_map(|line| [line, "\n"]).collect();
    // The delimiter that cuts the header into the most cells; with one column, that cuts the fewest rows.
    let fit = |delimiter: &u8| {
        let rows = split(&head, *delimiter).rows;
        let headers = rows.iter().filter(|row| row.iter().any(|cell| is_key(&cell.text())));
        headers.map(Vec::len).max().unwrap_or(0)
    };
    let widest =
        |delimiter: &u8| split(&head, *delimiter).rows.iter().map(Vec::len).max().unwrap_or(0);
    let best = DELIMITERS.into_iter().chain([b' ']).rev().max_by_key(|delimiter| {
        if *delimiter == b' ' && fit(&b',').max(fit(&b';')).max(fit(&b'\t')).max(fit(&b'|')) > 0 {
            0
        } else {
            fit(delimiter)
        }
    });
    let best = best
        .filter(|delimiter| fit(delimiter) > 0)
        .or_else(|| DELIMITERS.into_iter().rev().max_by_key(widest));
    Ok(vec![split(&text, best.unwrap_or(b','))])
}

fn split(text: &str, delimiter: u8) -> Grid {
    let mut rows: Vec<Vec<Cell>> = Vec::new();
    if delimiter == b' ' {
        rows.extend(text.lines().map(|line| line.split_whitespace().map(Cell::of_text).collect()));
    } else {
        let mut reader = csv::ReaderBuilder::new()
            .delimiter(delimiter)
            .has_headers(false)
            .flexible(true)
            .from_reader(text.as_bytes());
        let (mut record, mut line, mut counted) = (csv::StringRecord::new(), 0, 0);
        while reader.read_record(&mut record).unwrap_or(false) {
            // The reader passes over empty lines, which still count as rows.
            let end = (reader.position().byte() as usize).saturating_sub(1).max(counted);
            line += text.as_bytes()[counted..end].iter().filter(|&&byte| byte == b'\n').count();
            counted = end;
            rows.resize(line.max(rows.len()), Vec::new());
            rows.push(
                record.iter().map(|cell| Cell::of_text(cell.trim().trim_matches('"'))).collect(),
            );
        }
    }
    Grid { name: String::new(), rows, delimiter: Some(delimiter) }
}

/// Every sheet of a workbook. `path` only names it in errors.
pub fn workbook(path: &Path, bytes: Vec<u8>) -> Result<Vec<Grid>, InputError> {
    let unreadable = |cause: &dyn std::fmt::Display| {
        InputError::new(format!("cannot read the workbook {}: {cause}", path.display()))
    };
    let mut book = calamine::open_workbook_auto_from_rs(Cursor::new(bytes))
        .map_err(|error| unreadable(&error))?;
    let mut grids = Vec::new();
    for name in book.sheet_names() {
        let size = |corners: calamine::Dimensions| {
            (corners.end.0 as usize + 1) * (corners.end.1 as usize + 1)
        };
        if let calamine::Sheets::Xlsx(sheets) = &mut book
            && sheets
                .worksheet_cells_reader(&name)
                .is_ok_and(|cells| size(cells.dimensions()) > MAX_CELLS)
        {
            return Err(unreadable(&format!(
                "the sheet \"{name}\" spans more than the limit of {MAX_CELLS} cells"
            )));
        }
        let Ok(range) = book.worksheet_range(&name) else { continue };
        let (top, left) = range.start().unwrap_or_default();
        let cell = |data: &Data| match data {
            Data::Empty => Cell::Blank,
            Data::Int(value) => Cell::Number(*value as f64),
            Data::Float(value) => Cell::Number(*value),
            Data::DateTime(_) => Cell::Text("a date".into()),
            other => Cell::of_text(&other.to_string()),
        };
        let row = |row: &[Data]| {
            std::iter::repeat_n(Cell::Blank, left as usize).chain(row.iter().map(cell)).collect()
        };
        grids.push(Grid {
            name,
            rows: std::iter::repeat_n(Vec::new(), top as usize)
                .chain(range.rows().map(row))
                .collect(),
            delimiter: None,
        });
    }
    Ok(grids)
}
