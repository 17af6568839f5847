//! Cuts an AGS file into rows of cells. Real files often break the format's rules on quotes.

use crate::soundings::sounding::LineError;

/// A quoted cell may run over so many lines.
const MOST_LINES_OF_A_ROW: usize = 50;

/// Each row's text, with its line number. A quote that is still open in the last row shows that the
/// file is cut off.
pub fn rows(text: &str) -> impl Iterator<Item = Result<(usize, String), LineError>> {
    let mut lines = (1..)
        .zip(text.lines().map(str::trim))
        .filter(|(_, text)| !text.trim_matches(',').is_empty())
        .peekable();
    std::iter::from_fn(move || {
        let (line, text) = lines.next()?;
        let is_open = |whole: &str| {
            text.starts_with('"')
                && !whole.trim_end_matches(',').ends_with('"')
                && whole.matches('"').count() % 2 == 1
        };
        let mut whole = text.to_string();
        for _ in 0..MOST_LINES_OF_A_ROW {
            let goes_on = |(_, next): &(usize, &str)| is_open(&whole) && !starts_a_row(next);
            let Some((_, next)) = lines.next_if(goes_on) else { break };
            whole = format!("{whole} {next}");
        }
        if lines.peek().is_none() && is_open(&whole) {
            return Some(Err((line, "the file is cut off: its last quote is not closed".into())));
        }
        Some(Ok((line, whole)))
    })
}

fn starts_a_row(line: &str) -> bool {
    line.starts_with('"') && !line.starts_with("\",") && line.len() > 1
}

/// The cells of a row, of which there is always at least one. Where every cell is quoted and they
/// come to the `width` of the headings, a stray quote inside one, such as a mark for seconds, does
/// no harm.
pub fn cells(line: &str, width: usize) -> Vec<String> {
    let trimmed = |cell: &str| cell.trim().to_string();
    let inner =
        line.trim_end_matches(',').strip_prefix('"').and_then(|rest| rest.strip_suffix('"'));
    let split: Vec<&str> = inner.map_or(Vec::new(), |inner| inner.split("\",\"").collect());
    let is_plain =
        |cell: &&str| !cell.contains("\",") && !cell.contains(",\"") && !cell.ends_with('"');
    if !split.is_empty() && (split.len() == width || split.iter().all(is_plain)) {
        return split.into_iter().map(trimmed).collect();
    } else if !line.contains('"') {
        return line.split(',').map(trimmed).collect();
    }
    let mut reader = csv::ReaderBuilder::new().has_headers(false).from_reader(line.as_bytes());
    let record = reader.records().next().and_then(Result::ok);
    record.map_or(vec![String::new()], |record| record.iter().map(trimmed).collect())
}
