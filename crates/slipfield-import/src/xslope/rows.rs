//! The sheets that have one item to a row, under headings.

use super::book::Book;
use super::sheet::{Entry, Sheet};
use crate::findings::Findings;

const HEADER_ROW: usize = 2;

/// One item's cells, by their headings.
#[derive(Clone, Copy)]
pub struct Item<'a> {
    sheet: Sheet<'a>,
    row: usize,
}

/// The items on a sheet. As in xslope, they end at the first row that is blank under the heading
/// `key`.
pub fn items<'a>(
    book: Book<'a>,
    name: &'a str,
    key: &str,
    findings: &mut Findings,
) -> Result<Vec<Item<'a>>, String> {
    let sheet = book.sheet(name);
    let Some(heading) = sheet.across(HEADER_ROW).find(|entry| entry.word() == key) else {
        if sheet.entries().any(|entry| entry.column > 0 && entry.is_number()) {
            return Err(sheet
                .at(0, HEADER_ROW)
                .error(format!("this row has no heading \"{key}\"")));
        }
        return Ok(Vec::new());
    };
    let filled = sheet.down(heading.column, HEADER_ROW + 1).take_while(|entry| !entry.is_blank());
    let items: Vec<Item> = filled.map(|entry| Item { sheet, row: entry.row }).collect();
    let blank = sheet.at(heading.column, HEADER_ROW + 1 + items.len());
    if let Some(stray) = sheet.down(heading.column, blank.row).find(|entry| entry.is_number()) {
        findings.note(
            &stray.place(),
            format!(
                "the rows from here on are skipped as in xslope, since {} is blank",
                blank.place()
            ),
        );
    }
    Ok(items)
}

impl<'a> Item<'a> {
    /// The cell under a heading, which is given in lower case. It is blank if this version has no
    /// such column.
    pub fn cell(self, heading: &str) -> Entry<'a> {
        let found = self.sheet.across(HEADER_ROW).find(|entry| entry.word() == heading);
        found.map_or(self.sheet.absent(), |entry| self.sheet.at(entry.column, self.row))
    }

    /// The number under a heading, if it is above zero. A negative number is an error.
    pub fn positive(self, heading: &str) -> Result<Option<f64>, String> {
        let entry = self.cell(heading);
        match entry.number()? {
            Some(value) if value < 0.0 => Err(entry.error("this must not be negative")),
            value => Ok(value.filter(|&value| value > 0.0)),
        }
    }
}
