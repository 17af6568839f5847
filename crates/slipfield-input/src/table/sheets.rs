//! Finds the table among the sheets of a workbook.

use super::{Cell, Grid, body, is_named, plain};
use crate::words::{same_word, suggest};

/// How to find a table in a file.
#[derive(Default, Clone, Copy)]
pub struct Wanted<'a> {
    /// The header is the first row that names this column.
    pub key: &'a str,
    /// A sheet is preferred if it also names one of these.
    pub beside: &'a [&'a str],
    /// The name of a workbook's sheet. Without it, only one sheet may hold the table.
    pub sheet: Option<&'a str>,
    /// The advice to give when several sheets hold the table.
    pub advice: &'a str,
}

/// The sheet of this name, or every sheet if no name is given. An error must be put after the
/// file's name.
pub fn named<'a>(grids: &'a [Grid], name: Option<&str>) -> Result<Vec<&'a Grid>, String> {
    let Some(name) = name else { return Ok(grids.iter().collect()) };
    if grids.iter().any(|grid| grid.delimiter.is_some()) {
        return Err("is a text file, and has no sheets".into());
    }
    let found = grids.iter().find(|grid| same_word(&grid.name, name)).ok_or_else(|| {
        let advice = suggest(name, grids.iter().map(|grid| grid.name.as_str()));
        format!("has no sheet named \"{name}\" that is not hidden; {advice}")
    })?;
    Ok(vec![found])
}

/// The one sheet that holds the table, and the row of its header. An error must be put after the
/// file's name.
pub fn choose<'a>(grids: &'a [Grid], wanted: Wanted) -> Result<(&'a Grid, usize), String> {
    let sheets = named(grids, wanted.sheet)?;
    let headed = |&grid: &&'a Grid| Some((grid, body::header(grid, &plain(wanted.key))?));
    let headed: Vec<(&Grid, usize)> = sheets.iter().filter_map(headed).collect();
    let could_hold = |&&(grid, header): &&(&Grid, usize)| {
        let names = |name: &&str| grid.rows[header].iter().any(|cell| is_named(&cell.text(), name));
        body::holds_data(grid, header)
            && (wanted.beside.is_empty() || wanted.beside.iter().any(names))
    };
    let holding: Vec<&(&Grid, usize)> = headed.iter().filter(could_hold).collect();
    if holding.len() > 1 {
        let names: Vec<String> =
            holding.iter().map(|(grid, _)| format!("\"{}\"", grid.name)).collect();
        return Err(format!(
            "has such a table in each of the sheets {}; {}",
            names.join(", "),
            wanted.advice
        ));
    }
    holding.into_iter().chain(&headed).next().copied().ok_or_else(|| {
        let words = |row: &&Vec<Cell>| {
            row.iter().filter(|cell| !cell.is_blank() && !cell.is_numeric()).count()
        };
        let rows = sheets.iter().flat_map(|grid| grid.rows.iter().take(body::MAX_TITLE_ROWS));
        let likeliest = rows.rev().max_by_key(words).into_iter().flatten();
        let headings: Vec<String> =
            likeliest.filter(|cell| !cell.is_blank()).map(Cell::text).take(50).collect();
        let advice = suggest(wanted.key, headings.iter().map(String::as_str));
        format!("has no column named \"{}\"; {advice}", wanted.key)
    })
}
