//! Cells by their address, with errors that name it. Rows count from 1, and column A is 0.

use slipfield_input::table::{Cell, Grid};

/// The number of letters of a cell's text that an error quotes.
const LETTERS_SHOWN: usize = 40;

/// One sheet. A missing one is blank throughout.
#[derive(Clone, Copy)]
pub struct Sheet<'a> {
    name: &'a str,
    rows: &'a [Vec<Cell>],
}

/// One cell, which knows where it is.
#[derive(Clone, Copy)]
pub struct Entry<'a> {
    sheet: &'a str,
    pub column: usize,
    pub row: usize,
    cell: &'a Cell,
}

impl<'a> Sheet<'a> {
    pub fn find(grids: &'a [Grid], name: &'a str) -> Self {
        let grid = grids.iter().find(|grid| grid.name.eq_ignore_ascii_case(name));
        Self { name, rows: grid.map_or(&[], |grid| &grid.rows) }
    }

    pub fn at(self, column: usize, row: usize) -> Entry<'a> {
        let cell = self.rows.get(row.wrapping_sub(1)).and_then(|cells| cells.get(column));
        Entry { sheet: self.name, column, row, cell: cell.unwrap_or(&Cell::Blank) }
    }

    /// A blank that stands for a cell which this version of the template does not have.
    pub fn absent(self) -> Entry<'a> {
        self.at(0, 0)
    }

    pub fn width(self) -> usize {
        self.rows.iter().map(Vec::len).max().unwrap_or(0)
    }

    /// One row, from column A on.
    pub fn across(self, row: usize) -> impl Iterator<Item = Entry<'a>> {
        let width = self.rows.get(row.wrapping_sub(1)).map_or(0, Vec::len);
        (0..width).map(move |column| self.at(column, row))
    }

    /// One column, from a row down.
    pub fn down(self, column: usize, first_row: usize) -> impl Iterator<Item = Entry<'a>> {
        (first_row..=self.rows.len()).map(move |row| self.at(column, row))
    }

    pub fn entries(self) -> impl Iterator<Item = Entry<'a>> {
        (1..=self.rows.len()).flat_map(move |row| self.across(row))
    }

    /// The cell to the right of the first one that starts with this `label`.
    pub fn beside(self, label: &str) -> Option<Entry<'a>> {
        let label = self.entries().find(|entry| entry.word().starts_with(label))?;
        Some(self.at(label.column + 1, label.row))
    }
}

impl Entry<'_> {
    /// The cell's address as a spreadsheet writes it, such as `mat!F11`.
    pub fn place(self) -> String {
        let mut letters = String::new();
        let mut rest = self.column + 1;
        while rest > 0 {
            letters.insert(0, char::from(b'A' + ((rest - 1) % 26) as u8));
            rest = (rest - 1) / 26;
        }
        format!("{}!{letters}{}", self.sheet, self.row)
    }

    pub fn is_blank(self) -> bool {
        self.cell.is_blank()
    }

    pub fn is_number(self) -> bool {
        matches!(self.number(), Ok(Some(_)))
    }

    pub fn text(self) -> String {
        self.cell.text().trim().into()
    }

    pub fn word(self) -> String {
        self.text().to_lowercase()
    }

    /// The cell's number, or `None` if it is blank. Text is an error, since a guess at it could be
    /// silently wrong.
    pub fn number(self) -> Result<Option<f64>, String> {
        if self.is_blank() {
            return Ok(None);
        }
        let value = self.text().parse().ok().filter(|value: &f64| value.is_finite());
        value.map(Some).ok_or_else(|| self.unexpected("a number"))
    }

    pub fn or_zero(self) -> Result<f64, String> {
        Ok(self.number()?.unwrap_or(0.0))
    }

    /// The one of some `words` that the cell holds, in any case, or "" if it is blank.
    pub fn choice(self, words: &[&'static str]) -> Result<&'static str, String> {
        let word = self.word();
        let found = words.iter().copied().chain([""]).find(|&known| known == word);
        found.ok_or_else(|| self.unexpected(&format!("one of {}", words.join(", "))))
    }

    /// The [`choice`](Self::choice) in a cell that the template fills with the default by a
    /// formula. A script that wrote the workbook leaves that formula with no value.
    pub fn choice_or_default(self, words: &[&'static str]) -> Result<&'static str, String> {
        if self.text() == Cell::UNSAVED_FORMULA { Ok("") } else { self.choice(words) }
    }

    pub fn error(self, cause: impl std::fmt::Display) -> String {
        format!("{}: {cause}", self.place())
    }

    fn unexpected(self, wanted: &str) -> String {
        let shown: String = self.text().chars().take(LETTERS_SHOWN).collect();
        self.error(format!("this must be {wanted}, but is \"{shown}\""))
    }
}
