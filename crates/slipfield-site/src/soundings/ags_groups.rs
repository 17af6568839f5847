//! The groups of an AGS file, version 3 or 4.
//!
//! Real files often break the format's rules somewhere. So only the groups that are wanted are checked,
//! and the last line, which shows whether the file is whole.

use super::sounding::Fault;

/// A quoted cell may run over so many lines.
const MOST_LINES_OF_A_ROW: usize = 50;

#[derive(Default)]
pub struct Group {
    pub name: String,
    headings: Vec<String>,
    units: Vec<String>,
    rows: Vec<(usize, Vec<String>)>,
}

#[derive(Clone, Copy)]
pub struct Row<'a> {
    pub line: usize,
    group: &'a Group,
    cells: &'a [String],
}

impl Group {
    pub fn rows(&self) -> impl Iterator<Item = Row<'_>> {
        self.rows.iter().map(|(line, cells)| Row { line: *line, group: self, cells })
    }

    /// Takes a line that is not the start of a group.
    fn take(&mut self, line: usize, mut cells: Vec<String>) -> Result<(), Fault> {
        let name = |cell: &String| cell.trim_start_matches(['*', '?']).to_uppercase();
        let first = cells[0].to_uppercase();
        if first == "HEADING" || (first.starts_with('*') && self.rows.is_empty()) {
            self.headings.extend(cells.iter().filter(|cell| !cell.is_empty()).map(name));
            return Ok(());
        }
        let width = self.headings.len();
        // Version 3 carries a long line of units on after a comma.
        let is_more_units =
            !self.units.is_empty() && self.units.len() < width && self.headings[0] != "HEADING";
        if first == "UNIT" || first == "<UNITS>" || is_more_units {
            self.units.extend(cells);
            return Ok(());
        }
        if first == "TYPE" && self.rows.is_empty() {
            return Ok(());
        }
        if cells.len() < width || width == 0 || cells[width..].iter().any(|cell| !cell.is_empty()) {
            return Err((
                line,
                format!(
                    "this row of {} has {} cells, and its headings {width}; the file is damaged or cut off",
                    self.name,
                    cells.len()
                ),
            ));
        }
        cells.truncate(width);
        match self.rows.last_mut().filter(|_| first == "<CONT>") {
            Some((_, last)) => {
                last.iter_mut().zip(cells).skip(1).for_each(|(cell, more)| *cell += &more)
            }
            None => self.rows.push((line, cells)),
        }
        Ok(())
    }
}

impl<'a> Row<'a> {
    fn place(&self, heading: &str) -> Option<usize> {
        self.group.headings.iter().position(|own| own == heading)
    }

    /// Empty if there is no such column.
    pub fn text(&self, heading: &str) -> &'a str {
        self.place(heading).map_or("", |place| &self.cells[place])
    }

    pub fn unit(&self, heading: &str) -> &'a str {
        self.place(heading).and_then(|place| self.group.units.get(place)).map_or("", String::as_str)
    }

    pub fn location(&self) -> &'a str {
        self.text(self.place("LOCA_ID").map_or("HOLE_ID", |_| "LOCA_ID"))
    }
}

/// A group may come more than once.
pub fn read(text: &str, wanted: &[&str]) -> Result<Vec<Group>, Fault> {
    let mut groups: Vec<Group> = Vec::new();
    let (mut is_wanted, mut has_group) = (false, false);
    let mut lines = (1..)
        .zip(text.lines().map(str::trim))
        .filter(|(_, text)| !text.trim_matches(',').is_empty())
        .peekable();
    while let Some((line, text)) = lines.next() {
        let is_quoted = text.starts_with('"');
        let is_open = |text: &str| {
            is_quoted
                && !text.trim_end_matches(',').ends_with('"')
                && text.matches('"').count() % 2 == 1
        };
        let mut whole = text.to_string();
        for _ in 0..MOST_LINES_OF_A_ROW {
            let goes_on = |(_, next): &(usize, &str)| is_open(&whole) && !starts_a_row(next);
            let Some((_, next)) = lines.next_if(goes_on) else { break };
            whole = format!("{whole} {next}");
        }
        if lines.peek().is_none() && is_open(&whole) {
            return Err((line, "the file is cut off: its last quote is not closed".into()));
        }
        let bare = whole.trim_start_matches('"');
        if bare.starts_with("**") || bare.starts_with("GROUP") {
            let name = cells(&whole)
                .iter()
                .rfind(|cell| !cell.is_empty())
                .map(|cell| cell.trim_start_matches(['*', '?']).to_uppercase());
            let name = name.unwrap_or_default();
            (is_wanted, has_group) = (wanted.contains(&name.as_str()), true);
            groups.extend(is_wanted.then(|| Group { name, ..Group::default() }));
        } else if let Some(group) = groups.last_mut().filter(|_| is_wanted) {
            group.take(line, cells(&whole))?;
        }
    }
    if has_group { Ok(groups) } else { Err((1, "this is not AGS: it has no group".into())) }
}

fn starts_a_row(line: &str) -> bool {
    line.starts_with('"') && !line.starts_with("\",") && line.len() > 1
}

/// Never none. Where every cell is quoted, a stray quote inside one does no harm.
fn cells(line: &str) -> Vec<String> {
    let trimmed = |cell: &str| cell.trim().to_string();
    let inner =
        line.trim_end_matches(',').strip_prefix('"').and_then(|rest| rest.strip_suffix('"'));
    let split: Vec<&str> = inner.map_or(Vec::new(), |inner| inner.split("\",\"").collect());
    let is_plain =
        |cell: &&str| !cell.contains("\",") && !cell.contains(",\"") && !cell.ends_with('"');
    if !split.is_empty() && split.iter().all(is_plain) {
        return split.into_iter().map(trimmed).collect();
    } else if !line.contains('"') {
        return line.split(',').map(trimmed).collect();
    }
    let mut reader = csv::ReaderBuilder::new().has_headers(false).from_reader(line.as_bytes());
    let record = reader.records().next().and_then(Result::ok);
    record.map_or(vec![String::new()], |record| record.iter().map(trimmed).collect())
}
