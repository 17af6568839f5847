//! Accounts for every row around a header: each is data, a title, units, a comment, a note or an
//! error.

use super::delimited::RowError;
use super::{Cell, Grid, is_named, plain};
use crate::units::Dimension;

/// How far down the header may be.
pub const MAX_TITLE_ROWS: usize = 200;
/// The most rows of units and descriptions under the header.
const MAX_UNIT_ROWS: usize = 3;
const TOTALS: [&str; 4] = ["total", "sum", "mean", "average"];

/// A row of data, with its number in the file.
pub type Row = (usize, Vec<Cell>);

/// All that a sheet holds but its header.
#[derive(Default)]
pub struct Body {
    /// The rows of units and descriptions under the header.
    pub units: Vec<Vec<String>>,
    pub rows: Vec<Row>,
    /// Titles, comments, notes, and what stands beside the table.
    pub remarks: Vec<String>,
}

pub fn has_numbers(row: &[Cell]) -> bool {
    row.iter().any(Cell::stands_for_a_number)
}

fn names(row: &[Cell], key: &str) -> bool {
    row.iter().any(|cell| matches!(cell, Cell::Text(text) if is_named(text, key)))
}

/// The first row that names the column `key`, which is in its plain form.
pub fn header(grid: &Grid, key: &str) -> Option<usize> {
    // A title may repeat a column's name, but the header is the last such row before the numbers.
    let first = grid.rows.iter().take(MAX_TITLE_ROWS).position(|row| names(row, key))?;
    let words = grid.rows[first + 1..].iter().take_while(|row| !has_numbers(row)).count();
    grid.rows[..=first + words].iter().rposition(|row| names(row, key))
}

/// Whether a sheet has anything like numbers under its header.
pub fn holds_data(grid: &Grid, header: usize) -> bool {
    grid.rows[header + 1..].iter().any(|row| has_numbers(row))
}

pub fn read(grid: &Grid, header: usize, key: &str) -> Result<Body, RowError> {
    let headings = &grid.rows[header];
    check_above(&grid.rows[..header], headings)?;
    let is_comment = |row: &[Cell]| row.first().is_some_and(|cell| cell.text().starts_with("# "));
    // In a sheet, what stands beside the table is no part of it.
    let width = if grid.delimiter.is_some() { usize::MAX } else { headings.len() };
    let numbered = (header + 2..)
        .zip(&grid.rows[header + 1..])
        .map(|(number, row)| (number, &row[..row.len().min(width)]));
    let mut body = numbered.filter(|(_, row)| !is_ruled(row)).peekable();
    let beside = grid.rows[header + 1..].iter().filter_map(|row| row.get(width..));
    let mut asides: Vec<&[Cell]> =
        grid.rows[..header].iter().map(Vec::as_slice).chain(beside).collect();
    let mut units = Vec::new();

    let is_units = |row: &[Cell]| {
        !has_numbers(row) && row.iter().any(|cell| !cell.is_missing() || cell.text() == "-")
    };
    let mut top = vec![wording(headings)];
    while let Some((number, row)) =
        body.next_if(|(_, row)| is_units(row) && top.len() <= MAX_UNIT_ROWS)
    {
        top.push(wording(row));
        if is_comment(row) || !row.iter().any(is_like_a_unit) {
            asides.push(row);
        } else if grid.delimiter == Some(b' ') && row.len() != headings.len() {
            let cause = "these units are not one to each heading, so they cannot be placed; write - under a heading that has none";
            return Err((number, cause.into()));
        } else {
            units.push(row.iter().map(Cell::text).collect());
        }
    }
    let mut rows = Vec::new();
    for (number, row) in body {
        let is_words = !has_numbers(row);
        if is_words && top.contains(&wording(row)) {
            continue;
        }
        if is_words && names(row, key) && (row.len() > 1 || !is_comment(row)) {
            let cause = format!(
                "this is a second header, and differs from that in row {}; keep one table in each file or sheet",
                header + 1
            );
            return Err((number, cause));
        }
        if is_comment(row) {
            asides.push(row);
        } else {
            rows.push((number, row.to_vec()));
        }
    }
    // A note under a table of several columns has one cell of words.
    let is_note = |row: &[Cell]| {
        let filled = row.iter().filter(|cell| !cell.is_blank()).count();
        headings.len() > 1 && !has_numbers(row) && (filled == 1 || grid.delimiter == Some(b' '))
    };
    let notes =
        rows.split_off(rows.iter().rposition(|(_, row)| !is_note(row)).map_or(0, |last| last + 1));
    asides.extend(notes.iter().map(|(_, row)| row.as_slice()));

    let is_total = |cell: &Cell| matches!(cell, Cell::Text(text) if TOTALS.contains(&plain(text.trim_end_matches(':')).as_str()));
    if let Some((number, _)) = rows.iter().find(|(_, row)| row.iter().any(is_total)) {
        let cause = "this looks like a row of totals or means, not a measurement; remove it";
        return Err((*number, cause.into()));
    }
    grid.delimiter.map_or(Ok(()), |delimiter| check_widths(&rows, headings.len(), delimiter))?;
    asides.extend(rows.iter().filter_map(|(_, row)| row.get(headings.len()..)));
    let remarks = asides
        .into_iter()
        .filter(|row| !is_ruled(row) && !row.iter().all(Cell::is_missing))
        .map(|row| in_words(row, grid))
        .collect();
    Ok(Body { units, rows, remarks })
}

fn is_like_a_unit(cell: &Cell) -> bool {
    let text = cell.text();
    text.starts_with(['(', '['])
        || (text.contains('/') && !text.contains(' ') && !cell.is_missing())
        || Dimension::ALL.iter().any(|each| each.unit(&text).is_some())
}

/// Whether a row is blank, or only a line of dashes or the like.
fn is_ruled(row: &[Cell]) -> bool {
    let is_rule = |cell: &Cell| matches!(cell, Cell::Text(text) if text.len() > 2 && text.chars().all(|letter| "-=_*+ ".contains(letter)));
    row.iter().all(|cell| cell.is_blank() || is_rule(cell))
}

fn in_words(row: &[Cell], grid: &Grid) -> String {
    let texts: Vec<String> = row.iter().filter(|cell| !cell.is_blank()).map(Cell::text).collect();
    texts.join(if grid.delimiter == Some(b' ') { " " } else { ", " })
}

fn wording(row: &[Cell]) -> Vec<String> {
    let filled = row.iter().rposition(|cell| !cell.is_blank()).map_or(0, |last| last + 1);
    row[..filled].iter().map(|cell| cell.text().to_lowercase()).collect()
}

/// Refuses a full row of numbers above the header, which would otherwise pass for a title.
fn check_above(above: &[Vec<Cell>], headings: &[Cell]) -> Result<(), RowError> {
    let width = headings.iter().filter(|cell| !cell.is_blank()).count().max(2);
    let count = |row: &[Cell], is_numeric: bool| {
        row.iter().filter(|cell| !cell.is_blank() && cell.is_numeric() == is_numeric).count()
    };
    let mut untitled = (1..).zip(above).take_while(|(_, row)| count(row, false) < 2);
    // A row that only numbers the columns is no data.
    let is_data = |row: &[Cell]| {
        count(row, true) == width
            && !(1..).zip(row).all(|(place, cell)| cell.text() == place.to_string())
    };
    untitled.find(|(_, row)| is_data(row)).map_or(Ok(()), |(number, _)| {
        Err((
            number,
            "this row of numbers stands above the header; move the header to the top".into(),
        ))
    })
}

/// Refuses a row of the wrong width. In a text file, a cell too many or too few would put every
/// later value in the wrong column. Only remarks at the end of a row may come and go.
fn check_widths(rows: &[Row], width: usize, delimiter: u8) -> Result<(), RowError> {
    let is_words = |cell: &Cell| !cell.is_missing() && !cell.is_numeric();
    let mut has_numbers = vec![false; width];
    let mut has_words = vec![false; width];
    for (_, row) in rows.iter().filter(|(_, row)| row.len() == width) {
        for (column, cell) in row.iter().enumerate() {
            has_numbers[column] |= cell.is_numeric();
            has_words[column] |= is_words(cell);
        }
    }
    let is_sound = |row: &[Cell]| match row.split_at_checked(width) {
        Some((within, beyond)) => {
            let is_shifted = has_words[width - 1] && within[width - 1].is_numeric();
            beyond.iter().all(Cell::is_blank)
                || !(is_shifted || beyond.iter().any(Cell::is_numeric))
        }
        None => {
            let is_shifted =
                row.iter().zip(&has_numbers).any(|(cell, &numbers)| numbers && is_words(cell));
            // Where no row is whole, a heading of several words may have been cut in two.
            let is_known = delimiter != b' ' || has_words[row.len()..].iter().all(|&words| words);
            is_known && !is_shifted && !has_numbers[row.len()..].contains(&true)
        }
    };
    let Some((number, row)) = rows.iter().find(|(_, row)| !is_sound(row)) else { return Ok(()) };
    let advice = match (delimiter, row.len() > width) {
        (_, true) if rows.iter().all(|(_, row)| row.len() == width + 1) && delimiter != b',' => {
            "if the first cell is a row's name, as R writes it, give that column a heading"
        }
        (b',', true) => {
            "decimal commas between commas would do this; use decimal points or semicolons, and give every column a heading"
        }
        (b' ', _) => "between spaces, write n/a for a blank, and join the words of a heading by _",
        (_, true) => "give every column a heading",
        (_, false) => "keep a blank cell, or n/a, in the place of each missing value",
    };
    let cells = row.len();
    Err((
        *number,
        format!(
            "this row has {cells} cells and the header {width}, so its values cannot be placed; {advice}"
        ),
    ))
}
