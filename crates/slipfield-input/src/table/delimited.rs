//! Cuts a text file into rows of cells.

use super::{Cell, Grid};

const DELIMITERS: [u8; 4] = *b"\t;,|";
/// The delimiter is chosen from so many lines.
const HEAD_LINES: usize = 300;

/// A row's number in the file, and what is wrong with it.
pub type RowError = (usize, String);

/// Cuts a text at the delimiter that sets apart a heading for which `is_key` holds.
pub fn read(text: &str, is_key: impl Fn(&str) -> bool) -> Result<Grid, RowError> {
    let head: String = text.lines().take(HEAD_LINES).flat_map(|line| [line, "\n"]).collect();
    let widest = |delimiter: u8, is_counted: &dyn Fn(&Vec<Cell>) -> bool| {
        split(&head, delimiter).0.iter().filter(|row| is_counted(row)).map(Vec::len).max()
    };
    // The one that cuts the header into the most cells. Spaces are the last resort.
    let fit =
        |delimiter: &u8| widest(*delimiter, &|row| row.iter().any(|cell| is_key(&cell.text())));
    let by_header = DELIMITERS.into_iter().rev().max_by_key(fit);
    let delimiter = match (by_header, by_header.as_ref().and_then(fit), fit(&b' ')) {
        (_, None, Some(_)) => b' ',
        // "cohesion (kPa)  depth (m)" would otherwise be one heading, with the rest as its unit.
        (_, Some(1), Some(2..)) if has_rows_of_several_numbers(&head) => b' ',
        (Some(delimiter), Some(_), _) => delimiter,
        _ => {
            DELIMITERS.into_iter().rev().max_by_key(|&each| widest(each, &|_| true)).unwrap_or(b',')
        }
    };
    grid(text, delimiter)
}

/// Cuts a text with no header at the delimiter that makes its last row numbers. `None` if no
/// delimiter does.
pub fn read_numbers(text: &str) -> Option<Grid> {
    let last = text.lines().rfind(|line| {
        line.trim().starts_with(|letter: char| !letter.is_alphabetic() && letter != '#')
            && line.contains(|letter: char| letter.is_ascii_digit())
    })?;
    let is_numbers = |&delimiter: &u8| {
        let row = split(last, delimiter).0.concat();
        let filled = || row.iter().filter(|cell| !cell.is_blank());
        filled().count() > 1 && filled().all(Cell::is_numeric)
    };
    grid(text, DELIMITERS.into_iter().chain([b' ']).find(is_numbers)?).ok()
}

fn grid(text: &str, delimiter: u8) -> Result<Grid, RowError> {
    let (rows, fault) = split(text, delimiter);
    let hidden = Default::default();
    fault.map_or(Ok(Grid { name: String::new(), rows, delimiter: Some(delimiter), hidden }), Err)
}

/// Cuts lines at single spaces, unless only wider gaps give a line the table's width, as they do
/// for a heading such as "Pore 2".
fn aligned(text: &str) -> Vec<Vec<Cell>> {
    let mut rows: Vec<Vec<Cell>> = text.lines().map(words).collect();
    let is_numbers = |row: &&Vec<Cell>| row.len() > 1 && row.iter().all(Cell::is_numeric);
    let Some(width) = rows.iter().rfind(is_numbers).map(Vec::len) else { return rows };
    for (row, line) in rows.iter_mut().zip(text.lines()).filter(|(row, _)| row.len() > width) {
        let cells: Vec<Cell> =
            line.split("  ").map(Cell::of_text).filter(|cell| !cell.is_blank()).collect();
        if cells.len() == width && !row.iter().all(Cell::is_numeric) {
            *row = cells;
        }
    }
    rows
}

fn has_rows_of_several_numbers(text: &str) -> bool {
    text.lines().any(|line| {
        !Cell::of_text(line).is_numeric()
            && words(line).iter().filter(|cell| cell.is_numeric()).count() > 1
    })
}

/// Cuts a text at a delimiter. Also returns an error for the first quote that swallows other rows.
fn split(text: &str, delimiter: u8) -> (Vec<Vec<Cell>>, Option<RowError>) {
    if delimiter == b' ' {
        return (aligned(text), None);
    }
    let mut reader = csv::ReaderBuilder::new()
        .delimiter(delimiter)
        .has_headers(false)
        .flexible(true)
        .from_reader(text.as_bytes());
    let mut rows = Vec::new();
    let mut fault = None;
    let mut record = csv::StringRecord::new();
    let mut line = 0;
    let mut counted = 0;
    while reader.read_record(&mut record).unwrap_or(false) {
        // The reader passes over empty lines, which still count as rows.
        let end = (reader.position().byte() as usize).saturating_sub(1).max(counted);
        line += text.as_bytes()[counted..end].iter().filter(|&&byte| byte == b'\n').count();
        counted = end;
        let mut later_lines = record.iter().flat_map(|cell| cell.lines().skip(1));
        let is_a_row = |line: &str| {
            let cells = || line.split(char::from(delimiter));
            cells().count() >= record.len().min(2)
                && cells().any(|cell| Cell::of_text(cell).is_numeric())
        };
        if fault.is_none() && later_lines.any(is_a_row) {
            let spanned =
                record.iter().map(|cell| cell.trim_end_matches('\n').matches('\n').count());
            let cause = "a quote opens here and swallows the rows after it; close it, or remove it";
            fault = Some(((line + 1).saturating_sub(spanned.sum()), cause.into()));
        }
        rows.resize(line.max(rows.len()), Vec::new());
        rows.push(record.iter().map(|cell| Cell::of_text(cell.trim().trim_matches('"'))).collect());
    }
    (rows, fault)
}

/// The cells between a line's spaces. Quotes hold words together, and a unit in brackets stays with
/// its heading.
fn words(line: &str) -> Vec<Cell> {
    let (mut words, mut closer): (Vec<String>, _) = (Vec::new(), None);
    for word in line.split_whitespace() {
        let opened =
            [('"', '"'), ('(', ')'), ('[', ']')].into_iter().find(|pair| word.starts_with(pair.0));
        let is_unit = opened.is_some_and(|pair| pair.0 != '"');
        let is_heading =
            |last: &String| !Cell::of_text(last).is_numeric() && !last.ends_with([')', ']']);
        match words.last_mut() {
            Some(last) if closer.is_some() || (is_unit && is_heading(last)) || last == "#" => {
                *last = format!("{last} {word}");
            }
            _ => words.push(word.into()),
        }
        closer = match (closer, opened) {
            (Some(closer), _) => (!word.contains(closer)).then_some(closer),
            (None, opened) => {
                opened.map(|pair| pair.1).filter(|&closer| !word[1..].contains(closer))
            }
        };
    }
    words.iter().map(|word| Cell::of_text(word.trim_matches('"'))).collect()
}
