//! The groups of an AGS file, version 3 or 4. Each group, and each column of one that is read, is
//! in the ledger. An error counts only in what is read.

use std::cell::OnceCell;

use slipfield_input::units::Dimension;
use slipfield_input::{Item, Ledger, Mark};

use super::{dictionary, lines};
use crate::soundings::sounding::{LineError, not_a_number, number};

/// The texts that stand for an empty cell.
const BLANKS: [&str; 6] = ["", "-", ",", "null", "n/a", "na"];

pub struct Groups<'a> {
    ledger: &'a Ledger,
    /// The groups in the order of the file. A name may come more than once.
    all: Vec<Unparsed>,
}

struct Unparsed {
    name: String,
    mark: Mark,
    lines: Vec<(usize, String)>,
    parsed: OnceCell<Group>,
}

#[derive(Default)]
struct Group {
    headings: Vec<String>,
    /// The line of the headings.
    line: usize,
    marks: Vec<Mark>,
    units: Vec<String>,
    rows: Vec<(usize, Vec<String>)>,
    /// Rows that do not fit the headings, each with the cell that should be its location.
    damaged: Vec<(String, LineError)>,
}

#[derive(Clone, Copy)]
pub struct Row<'a> {
    pub line: usize,
    group: &'a Group,
    cells: &'a [String],
}

pub fn is_blank(text: &str) -> bool {
    BLANKS.iter().any(|blank| blank.eq_ignore_ascii_case(text))
}

impl<'a> Groups<'a> {
    pub fn read(text: &str, ledger: &'a Ledger) -> Result<Self, LineError> {
        let mut all: Vec<Unparsed> = Vec::new();
        for row in lines::rows(text) {
            let (line, text) = row?;
            let bare = text.trim_start_matches('"');
            if bare.starts_with("**") || bare.starts_with("GROUP\"") || bare.starts_with("GROUP,") {
                let name = lines::cells(&text, 0)
                    .iter()
                    .rfind(|cell| !cell.is_empty())
                    .map(|cell| plain(cell));
                let name = name.unwrap_or_default();
                let mark = ledger.enter(Item::Group, &name);
                if dictionary::is_harmless_group(&name) {
                    mark.excused();
                }
                all.push(Unparsed { name, mark, lines: Vec::new(), parsed: OnceCell::new() });
            } else if let Some(group) = all.last_mut() {
                group.lines.push((line, text));
            } else {
                ledger.enter(Item::Remark, &text).excused();
            }
        }
        if all.is_empty() {
            Err((1, "this is not AGS: it has no group".into()))
        } else {
            Ok(Self { ledger, all })
        }
    }

    /// The rows of a group. A damaged row is an error if its location `matters`.
    pub fn rows(
        &self,
        name: &str,
        matters: impl Fn(&str) -> bool,
    ) -> Result<Vec<Row<'_>>, LineError> {
        let mut rows = Vec::new();
        for unparsed in self.all.iter().filter(|group| group.name == name) {
            unparsed.mark.used();
            let group = unparsed.parsed.get_or_init(|| Group::parse(unparsed, self.ledger));
            for (location, fault) in &group.damaged {
                if matters(location) {
                    return Err(fault.clone());
                }
                self.ledger.enter(Item::Row, &format!("{} ({name}, damaged)", fault.0));
            }
            rows.extend(group.rows.iter().map(|(line, cells)| Row { line: *line, group, cells }));
        }
        Ok(rows)
    }

    /// Refuses a heading that was read and stands twice in its group, since either column may be meant.
    pub fn check_headings(&self) -> Result<(), LineError> {
        for group in self.all.iter().filter_map(|group| group.parsed.get()) {
            for (place, heading) in
                group.headings.iter().enumerate().filter(|(place, _)| group.marks[*place].is_used())
            {
                let differs =
                    |other: usize| group.rows.iter().any(|(_, cells)| cells[place] != cells[other]);
                if (place + 1..group.headings.len())
                    .any(|other| group.headings[other] == *heading && differs(other))
                {
                    return Err((
                        group.line,
                        format!(
                            "the heading {heading} stands twice, over different values; rename or remove one"
                        ),
                    ));
                }
            }
        }
        Ok(())
    }
}

fn plain(name: &str) -> String {
    name.trim_start_matches(['*', '?']).to_uppercase()
}

impl Group {
    fn parse(Unparsed { name, lines, .. }: &Unparsed, ledger: &Ledger) -> Self {
        let mut group = Self::default();
        for (line, text) in lines {
            group.take(name, *line, lines::cells(text, group.headings.len()));
        }
        let enter = |(place, heading): (usize, &String)| {
            let mark = ledger.enter(Item::Column, heading);
            if heading == "HEADING" || group.rows.iter().all(|(_, cells)| is_blank(&cells[place])) {
                mark.used();
            } else if dictionary::is_harmless_heading(name, heading) {
                mark.excused();
            }
            mark
        };
        group.marks = group.headings.iter().enumerate().map(enter).collect();
        group
    }

    fn take(&mut self, name: &str, line: usize, mut cells: Vec<String>) {
        let first = cells[0].to_uppercase();
        let width = self.headings.len();
        let is_version_4 = self.headings.first().is_some_and(|first| first == "HEADING");
        // Version 3 carries a long line of units on after a comma.
        let is_more_units = !self.units.is_empty() && self.units.len() < width && !is_version_4;
        if (first == "HEADING" || first.starts_with('*')) && self.rows.is_empty() {
            self.line = line;
            self.headings
                .extend(cells.iter().filter(|cell| !cell.is_empty()).map(|cell| plain(cell)));
        } else if first == "UNIT" || first == "<UNITS>" || is_more_units {
            self.units.extend(cells);
        } else if first == "TYPE" && self.rows.is_empty() {
            // A column's type only says how its numbers were rounded.
        } else if cells.len() < width
            || width == 0
            || first == "HEADING"
            || cells[width..].iter().any(|cell| !cell.is_empty())
        {
            let cause = format!(
                "this row of {name} has {} cells, and does not fit its {width} headings; the file is damaged or cut off",
                cells.len()
            );
            self.damaged.push((
                cells.get(usize::from(is_version_4)).cloned().unwrap_or_default(),
                (line, cause),
            ));
        } else if let Some((_, last)) = self.rows.last_mut().filter(|_| first == "<CONT>") {
            last.iter_mut().zip(cells).skip(1).for_each(|(cell, more)| *cell += &more);
        } else {
            cells.truncate(width);
            self.rows.push((line, cells));
        }
    }
}

impl<'a> Row<'a> {
    fn place(&self, heading: &str) -> Option<usize> {
        let place = self.group.headings.iter().position(|own| own == heading)?;
        self.group.marks[place].used();
        Some(place)
    }

    /// The text under a heading. It is empty if the cell is blank, or there is no such column.
    pub fn text(&self, heading: &str) -> &'a str {
        self.place(heading)
            .map(|place| self.cells[place].as_str())
            .filter(|text| !is_blank(text))
            .unwrap_or("")
    }

    /// Whether the cell under a heading holds anything. Asking does not mark the column as used.
    pub fn has(&self, heading: &str) -> bool {
        self.group
            .headings
            .iter()
            .zip(self.cells)
            .any(|(own, cell)| own == heading && !is_blank(cell))
    }

    pub fn location(&self) -> &'a str {
        let place = self.place("LOCA_ID").or_else(|| self.place("HOLE_ID"));
        place.map_or("", |place| &self.cells[place])
    }

    /// The size of a column's unit. A column that states none has the dictionary's, which is
    /// `usual`.
    pub fn factor(&self, heading: &str, dimension: Dimension, usual: f64) -> Result<f64, String> {
        match self
            .place(heading)
            .and_then(|place| self.group.units.get(place))
            .filter(|unit| !is_blank(unit))
        {
            Some(unit) => dimension.unit(unit).map(|unit| unit.factor).ok_or_else(|| unit.clone()),
            None => Ok(usual),
        }
    }

    /// The number under a heading, in the dimension's base unit.
    pub fn measure(
        &self,
        heading: &str,
        dimension: Dimension,
        usual: f64,
    ) -> Result<Option<f64>, LineError> {
        let text = self.text(heading);
        if text.is_empty() {
            return Ok(None);
        }
        let at_line = |cause: String| (self.line, format!("{heading}: {cause}"));
        let factor = self
            .factor(heading, dimension, usual)
            .map_err(|unit| at_line(dimension.refusal(&unit)))?;
        Ok(Some(factor * number(text).ok_or_else(|| at_line(not_a_number(text)))?))
    }

    pub fn length(&self, heading: &str) -> Result<Option<f64>, LineError> {
        self.measure(heading, Dimension::Length, 1.0)
    }
}
