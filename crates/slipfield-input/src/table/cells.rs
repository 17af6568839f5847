//! What a table holds, whatever kind of file it came from.

use super::hidden::Hidden;
use super::numbers;
use crate::words::first_few;
use crate::{Item, Ledger};

/// So many hidden rows are named by their numbers.
const MOST_ROWS_NAMED: usize = 5;

/// Words that stand for no value.
const MISSING: [&str; 14] =
    ["", "n/a", "na", "n.a.", "#n/a", "nan", "null", "none", "nd", "n.d.", "-", "--", "–", "—"];

/// One cell.
#[derive(Debug, Clone, PartialEq)]
pub enum Cell {
    /// A cell that is empty, or has only spaces.
    Blank,
    /// A workbook's number.
    Number(f64),
    /// Any other content, which may spell a number.
    Text(String),
}

/// A heading, and the cells under it.
pub type NamedColumn = (String, Vec<Cell>);

/// A text file, or one sheet.
pub struct Grid {
    /// The sheet's name.
    pub name: String,
    /// The cells, from the first row and column of the file.
    pub rows: Vec<Vec<Cell>>,
    /// The byte that separates a text file's cells. `None` for a sheet.
    pub delimiter: Option<u8>,
    /// The parts of the sheet that are hidden.
    pub hidden: Hidden,
}

impl Grid {
    /// The sheet as a person sees it, or `None` if it is hidden. Whatever is taken out is entered
    /// in the ledger.
    pub(super) fn shown(mut self, ledger: &Ledger) -> Option<Self> {
        let Self { name, rows, hidden, .. } = &mut self;
        if hidden.sheet {
            ledger.enter(Item::Hidden, &format!("sheet \"{name}\""));
            return None;
        }
        let clear =
            |&row: &usize| (!std::mem::take(rows.get_mut(row)?).is_empty()).then_some(row + 1);
        if let Some(numbers) =
            first_few(hidden.rows.iter().filter_map(clear), MOST_ROWS_NAMED, ", ")
        {
            ledger.enter(Item::Hidden, &format!("rows {numbers} of \"{name}\""));
        }
        let width = rows.iter().map(Vec::len).max().unwrap_or(0);
        for column in
            (0..width).filter(|column| hidden.columns.iter().any(|run| run.contains(column)))
        {
            let cells = rows.iter_mut().filter_map(|row| row.get_mut(column));
            let taken = cells.map(|cell| std::mem::replace(cell, Cell::Blank));
            if let Some(top) = taken.filter(|cell| !cell.is_blank()).reduce(|top, _| top) {
                ledger.enter(Item::Hidden, &format!("column \"{}\" of \"{name}\"", top.text()));
            }
        }
        Some(self)
    }
}

impl Cell {
    /// The text of a workbook's formula that was never calculated.
    pub const UNSAVED_FORMULA: &str = "a formula with no saved value";

    /// The cell's text, as it would be shown.
    pub fn text(&self) -> String {
        match self {
            Self::Blank => String::new(),
            Self::Number(value) => value.to_string(),
            Self::Text(text) => text.clone(),
        }
    }

    /// Whether the cell is empty.
    pub fn is_blank(&self) -> bool {
        *self == Self::Blank
    }

    /// Whether the cell is empty, or says that there is no value.
    pub fn is_missing(&self) -> bool {
        self.is_blank()
            || matches!(self, Self::Text(text) if MISSING.iter().any(|word| word.eq_ignore_ascii_case(text)))
    }

    /// Whether the cell is a number, with either decimal mark.
    pub fn is_numeric(&self) -> bool {
        matches!(self, Self::Number(_))
            || matches!(self, Self::Text(text) if numbers::is_numeral(text))
    }

    /// Whether the cell is a number, or stands where one was meant, as "<5" or "#DIV/0!" does.
    pub(super) fn stands_for_a_number(&self) -> bool {
        let is_meant = |text: &str| {
            let bare = text.trim_start_matches(['<', '>', '≤', '≥', '~', '=', ' ']);
            numbers::is_numeral(&numbers::without_station_mark(bare))
                || text == Self::UNSAVED_FORMULA
                || (text.starts_with('#') && text.ends_with(['!', '?']) && !text.contains(' '))
        };
        matches!(self, Self::Number(_)) || self.numeral().is_some_and(is_meant)
    }

    /// The text that has to be read as a number, if this cell has any.
    pub(super) fn numeral(&self) -> Option<&str> {
        match self {
            Self::Text(text) if !self.is_missing() => Some(text),
            _ => None,
        }
    }

    /// The cell that holds a number, where NaN stands for no value.
    pub fn of_number(value: f64) -> Self {
        if value.is_finite() { Self::Number(value) } else { Self::Text(value.to_string()) }
    }

    /// The cell that holds some text, without the spaces around it.
    pub fn of_text(text: &str) -> Self {
        let text = text.trim_matches(|letter: char| {
            letter.is_whitespace() || matches!(letter, '\u{feff}' | '\u{200b}')
        });
        if text.is_empty() { Self::Blank } else { Self::Text(text.into()) }
    }
}

/// Escapes text for a CSV file. A spreadsheet would run text that starts like a formula, and an
/// apostrophe prevents that.
pub fn as_text(text: &str) -> String {
    let is_formula =
        text.trim_start().starts_with(['=', '+', '-', '@']) || text.starts_with(['\t', '\r']);
    format!("{}{text}", if is_formula { "'" } else { "" })
}
