//! The header of a GEF file. Each of its lines is in the ledger, and is marked when it is looked up.

use slipfield_input::units::Dimension;
use slipfield_input::{Item, Ledger, Mark};

use crate::soundings::sounding::{LineError, not_a_number, number};

/// Lines that only describe the file's own layout, or repeat what its rows say.
const LAYOUT_KEYS: [&str; 9] = [
    "GEFID",
    "COLUMN",
    "COLUMNINFO",
    "COLUMNVOID",
    "COLUMNMINMAX",
    "COLUMNTEXT",
    "DATAFORMAT",
    "FIRSTSCAN",
    "OS",
];

/// A line of the header.
pub struct Entry<'a> {
    pub line: usize,
    key: String,
    pub text: &'a str,
    mark: Mark,
}

pub struct Header<'a> {
    entries: Vec<Entry<'a>>,
    /// The line number of `#EOH`.
    pub end: usize,
}

impl<'a> Entry<'a> {
    fn new(line: usize, key: String, text: &'a str, ledger: &Ledger) -> Self {
        let mark = match key.as_str() {
            "COMMENT" => ledger.enter(Item::Remark, text),
            "MEASUREMENTVAR" | "MEASUREMENTTEXT" => ledger.enter(
                Item::Entry,
                &format!("#{key} {}", text.split(',').next().unwrap_or_default().trim()),
            ),
            _ => ledger.enter(Item::Entry, &format!("#{key}")),
        };
        // Every variable of the standard that changes a strength is looked up.
        mark.excused();
        if LAYOUT_KEYS.contains(&key.as_str()) || !text.contains(char::is_alphanumeric) {
            mark.used();
        }
        Self { line, key, text, mark }
    }

    pub fn word(&self, place: usize) -> &'a str {
        self.text.split(',').nth(place).unwrap_or_default().trim()
    }

    pub fn number(&self, place: usize) -> Result<f64, LineError> {
        let word = self.word(place);
        number(word).ok_or_else(|| (self.line, format!("#{}: {}", self.key, not_a_number(word))))
    }

    /// The size of the unit that the word at this `place` names, or the `standard` size if it names
    /// none.
    pub fn factor(
        &self,
        place: usize,
        dimension: Dimension,
        standard: f64,
    ) -> Result<f64, LineError> {
        match self.word(place) {
            "" | "-" => Ok(standard),
            word => dimension
                .unit(word)
                .map(|unit| unit.factor)
                .ok_or_else(|| (self.line, dimension.refusal(word))),
        }
    }
}

impl<'a> Header<'a> {
    /// Takes the lines up to `#EOH`.
    pub fn read(
        lines: &mut impl Iterator<Item = (usize, &'a str)>,
        ledger: &Ledger,
    ) -> Result<Self, LineError> {
        let mut entries = Vec::new();
        let mut last = 1;
        for (line, text) in lines.filter(|(_, text)| !text.trim().is_empty()) {
            last = line;
            let entry = text.trim_start().strip_prefix('#');
            let (key, text) = entry
                .map_or(("COMMENT", text), |entry| entry.split_once('=').unwrap_or((entry, "")));
            let key = key.trim().to_uppercase();
            if key == "EOH" {
                return Ok(Self { entries, end: line });
            }
            entries.push(Entry::new(line, key, text.trim(), ledger));
        }
        Err((last, "the header has no end (#EOH=); the file is cut off, or is not GEF".into()))
    }

    pub fn all(&self, key: &'static str) -> impl Iterator<Item = &Entry<'a>> {
        self.entries.iter().filter(move |entry| entry.key == key).inspect(|entry| entry.mark.used())
    }

    pub fn first(&self, key: &'static str) -> Option<&Entry<'a>> {
        self.all(key).find(|entry| !entry.text.is_empty())
    }

    /// The entry under a key whose first word is the number `own`, if it gives a value.
    pub fn numbered(&self, key: &'static str, own: f64) -> Option<&Entry<'a>> {
        let is_it = |entry: &&Entry| entry.key == key && number(entry.word(0)) == Some(own);
        let found = self.entries.iter().filter(is_it).inspect(|entry| entry.mark.used());
        found.into_iter().find(|entry| !["", "-"].contains(&entry.word(1)))
    }

    /// A `#MEASUREMENTVAR` that is a length, in metres.
    pub fn length(&self, own: f64) -> Result<Option<f64>, LineError> {
        let in_metres =
            |entry: &Entry| Ok(entry.number(1)? * entry.factor(2, Dimension::Length, 1.0)?);
        self.numbered("MEASUREMENTVAR", own).map(in_metres).transpose()
    }
}
