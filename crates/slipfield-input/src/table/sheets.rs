//! Finds the table among the sheets of a workbook.

use super::{Cell, Grid, body, plain};
use crate::words::suggest;

/// How to find a table in a file.
#[derive(Default, Clone, Copy)]
pub struct Wanted<'a> {
    /// The header is the first row that names this column.
    pub key: &'a str,
    /// A sheet is preferred if it also names one of these.
    pub beside: &'a [&'a str],
    /// The name of a workbook's sheet. Without it, only one sheet may hold the table.
    pub sheet: Option<&'a str>,
    /// What to do when several do.
    pub advice: &'a str,
}

/// The one sheet that holds the table, and its header. An error follows the file's name.
pub fn choose<'a>(grids: &'a [Grid], wanted: Wanted) -> Result<(&'a Grid, usize), String> {
    let mut sheets: Vec<&Grid> = grids.iter().collect();
    if let Some(name) = wanted.sheet {
        sheets.retain(|grid| grid.name.trim().to_lowercase() == name.trim().to_lowercase());
        if grids.iter().any(|grid| grid.delimiter.is_some()) {
            return Err("is a text file, and has no sheets".into());
        } else if sheets.is_empty() {
            let advice = suggest(name, grids.iter().map(|grid| grid.name.as_str()));
            return Err(format!("has no sheet named \"{name}\"; {advice}"));
        }
    }
    let headed = |&grid: &&'a Grid| Some((grid, body::header(grid, &plain(wanted.key))?));
    let headed: Vec<(&Grid, usize)> = sheets.iter().filter_map(headed).collect();
    let could_hold = |&&(grid, header): &&(&Grid, usize)| {
        let names = |name: &&str| grid.rows[header].iter().any(|cell| plain(&cell.text()) == *name);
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
