//! Finds the tables in a file. Whatever else it holds is left in the ledger.

use std::iter::repeat;
use std::path::Path;

use super::{
    Cell, Grid, Hidden, MAX_MEGABYTES, NamedColumn, Table, Wanted, at_row, body, delimited,
    is_named, plain, sheets, workbook,
};
use crate::{Format, InputError, Item, Ledger, text};

impl Table {
    /// Reads a table from a text file or a workbook.
    pub fn read(path: &Path, wanted: Wanted, ledger: &Ledger) -> Result<Self, InputError> {
        Self::from_bytes(path, &text::read_limited(path, MAX_MEGABYTES)?, wanted, ledger)
    }

    /// A table that a program holds as `columns`, of which `key` is to be read. `path` only names it in errors.
    pub fn from_columns(
        path: &Path,
        columns: Vec<NamedColumn>,
        key: &str,
        ledger: &Ledger,
    ) -> Result<Self, InputError> {
        let count = columns.iter().map(|(_, cells)| cells.len()).max().unwrap_or(0);
        let mut rows = vec![Vec::with_capacity(columns.len()); count + 1];
        for (heading, cells) in columns {
            let cells =
                [Cell::of_text(&heading)].into_iter().chain(cells).chain(repeat(Cell::Blank));
            rows.iter_mut().zip(cells).for_each(|(row, cell)| row.push(cell));
        }
        let grid = Grid { name: String::new(), rows, delimiter: None, hidden: Hidden::default() };
        Self::new(path, &grid, false, 0, &plain(key), ledger)
    }

    /// Reads a table from a file's contents. `path` only names the file in errors.
    pub fn from_bytes(
        path: &Path,
        bytes: &[u8],
        wanted: Wanted,
        ledger: &Ledger,
    ) -> Result<Self, InputError> {
        let key = plain(wanted.key);
        let grids = grids(path, bytes, |cell| is_named(cell, &key), ledger)?;
        let (grid, header) = sheets::choose(&grids, wanted)
            .map_err(|cause| InputError::new(format!("{} {cause}", path.display())))?;
        for other in grids.iter().filter(|&other| !std::ptr::eq(other, grid)) {
            pass_over(other, wanted.sheet.is_some(), ledger);
        }
        Self::new(path, grid, grids.len() > 1, header, &key, ledger)
    }

    /// A table for each sheet that has data under a heading that `is_key` accepts. With the name of a
    /// `sheet`, no other is read.
    pub fn every(
        path: &Path,
        bytes: &[u8],
        is_key: impl Fn(&str) -> bool,
        sheet: Option<&str>,
        ledger: &Ledger,
    ) -> Result<Vec<Self>, InputError> {
        let grids = grids(path, bytes, &is_key, ledger)?;
        let chosen = sheets::named(&grids, sheet)
            .map_err(|cause| InputError::new(format!("{} {cause}", path.display())))?;
        let mut tables = Vec::new();
        for grid in &grids {
            // A title may name a column too, but beside a number, as in "Depth, 20". The header is the
            // widest of the rows that could be one.
            let top = grid.rows.iter().take(body::MAX_TITLE_ROWS).enumerate();
            let headed =
                top.filter(|(_, row)| !body::has_numbers(row)).filter_map(|(header, row)| {
                    Some((header, plain(&row.iter().map(Cell::text).find(|cell| is_key(cell))?)))
                });
            let filled = |row: usize| grid.rows[row].iter().filter(|cell| !cell.is_blank()).count();
            let is_chosen = chosen.iter().any(|&other| std::ptr::eq(other, grid));
            let headed = headed.reduce(|first, next| {
                let is_title = !grid.rows[first.0..next.0].iter().any(|row| body::has_numbers(row));
                if is_title && filled(next.0) > filled(first.0) { next } else { first }
            });
            match headed.filter(|(header, _)| is_chosen && body::holds_data(grid, *header)) {
                Some((header, key)) => {
                    tables.push(Self::new(path, grid, grids.len() > 1, header, &key, ledger)?)
                }
                None => pass_over(grid, !is_chosen, ledger),
            }
        }
        Ok(tables)
    }

    /// Reads a text of numbers that has no header, under these `headings`. Before them may come a
    /// column that numbers the rows. `None` if the text is not of this form.
    pub fn headless(
        path: &Path,
        text: &str,
        headings: &[&str],
        ledger: &Ledger,
    ) -> Result<Option<Self>, InputError> {
        let Some(mut grid) = delimited::read_numbers(text) else { return Ok(None) };
        let filled = |row: &[Cell]| row.iter().filter(|cell| !cell.is_blank()).count();
        let is_numbers = |row: &&Vec<Cell>| {
            filled(row) > 1 && row.iter().all(|cell| cell.is_blank() || cell.is_numeric())
        };
        let rows: Vec<&Vec<Cell>> = grid.rows.iter().filter(is_numbers).collect();
        let Some(first) = grid.rows.iter().position(|row| is_numbers(&row)) else {
            return Ok(None);
        };
        let width = filled(rows[0]);
        let number = |row: &Vec<Cell>| row[0].text().parse::<u32>().ok().map(u64::from);
        let is_numbered = rows
            .windows(2)
            .all(|pair| number(pair[0]).is_some_and(|own| number(pair[1]) == Some(own + 1)));
        let is_a_header = |row: &Vec<Cell>| {
            filled(row) == width
                && !row[0].text().starts_with('#')
                && !row.iter().any(|cell| cell.text().contains([':', '=']))
        };
        let has_header =
            grid.rows[..first].iter().rfind(|row| filled(row) > 0).is_some_and(is_a_header);
        let is_ragged = rows.iter().any(|row| filled(row) != width)
            || grid.rows.iter().any(|row| filled(row) == 1 && row[0].is_numeric());
        if has_header
            || is_ragged
            || ![headings.len(), headings.len() + usize::from(is_numbered)].contains(&width)
        {
            return Ok(None);
        }
        let names = ["number"].iter().take(width - headings.len()).chain(headings);
        grid.rows.insert(first, names.map(|name| Cell::of_text(name)).collect());
        let mut table = Self::new(path, &grid, false, first, headings[0], ledger)?;
        table.rows.iter_mut().for_each(|(number, _)| *number -= 1);
        table.marks[0].used();
        Ok(Some(table))
    }
}

fn pass_over(grid: &Grid, is_asked_for: bool, ledger: &Ledger) {
    if grid.delimiter.is_none() && grid.rows.iter().flatten().any(|cell| !cell.is_blank()) {
        let mark = ledger.enter(Item::Sheet, &format!("\"{}\"", grid.name));
        if is_asked_for {
            mark.excused();
        }
    }
}

/// Each sheet that is shown, or a text file cut at the delimiter that sets a key apart.
fn grids(
    path: &Path,
    bytes: &[u8],
    is_key: impl Fn(&str) -> bool,
    ledger: &Ledger,
) -> Result<Vec<Grid>, InputError> {
    let label = path.display().to_string();
    match Format::of(path, bytes) {
        Format::Workbook => {
            Ok(workbook(path, bytes)?.into_iter().filter_map(|grid| grid.shown(ledger)).collect())
        }
        Format::Text => {
            let grid = delimited::read(&text::decode(bytes), is_key);
            Ok(vec![grid.map_err(|fault| at_row(&label, fault))?])
        }
        other => Err(InputError::new(format!("{label}: {}", other.refusal("a table")))),
    }
}
