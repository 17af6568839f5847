//! The rows of a GEF file, and what their columns hold.

use slipfield_input::units::Dimension;
use slipfield_input::{Item, Ledger, Mark};

use super::header::{Entry, Header};
use crate::soundings::sounding::{LineError, not_a_number, number};

const MOST_COLUMNS: f64 = 250.0;
/// The standard's numbers for time, conductivity and the magnetic field, which tell nothing of strength.
const HARMLESS: [u32; 8] = [12, 23, 31, 32, 33, 34, 35, 36];

struct Column<'a> {
    entry: &'a Entry<'a>,
    place: usize,
    quantity: u32,
    mark: Mark,
}

pub struct Rows<'a> {
    header: &'a Header<'a>,
    columns: Vec<Column<'a>>,
    /// The cells of each row, with its line number.
    rows: Vec<(usize, Vec<&'a str>)>,
    /// Whether the last row lacks the mark that ends the one before it.
    pub is_cut_short: bool,
}

impl<'a> Rows<'a> {
    pub fn read(
        header: &'a Header<'a>,
        lines: impl Iterator<Item = (usize, &'a str)>,
        ledger: &Ledger,
    ) -> Result<Self, LineError> {
        let described = header.all("COLUMNINFO").take(MOST_COLUMNS as usize);
        let columns: Vec<Column> =
            described.map(|entry| Column::new(entry, ledger)).collect::<Result<_, _>>()?;
        let letter = |key| header.first(key).and_then(|entry| entry.text.chars().next());
        let [separator, record_end] = ["COLUMNSEPARATOR", "RECORDSEPARATOR"].map(letter);
        let needed = columns.iter().map(|column| column.place + 1).max().unwrap_or(0);
        let declared = header.first("COLUMN").and_then(|entry| number(entry.text)).unwrap_or(0.0);
        let most = needed.max(declared.min(MOST_COLUMNS) as usize);
        for place in (0..most).filter(|&place| columns.iter().all(|column| column.place != place)) {
            ledger.enter(Item::Column, &format!("{} (no #COLUMNINFO)", place + 1));
        }
        let mut rows = Vec::new();
        let mut ends = [None; 2];
        for (line, text) in lines.filter(|(_, text)| !text.trim().is_empty()) {
            ends = [ends[1], text.trim_end().chars().last()];
            for record in text
                .split(record_end.unwrap_or('\n'))
                .map(str::trim)
                .filter(|record| !record.is_empty())
            {
                let cells: Vec<&str> = match separator {
                    Some(separator) => {
                        record.trim_end_matches(separator).split(separator).collect()
                    }
                    None => record.split_whitespace().collect(),
                };
                if cells.len() < needed
                    || cells.get(most).is_some_and(|cell| number(cell).is_some())
                {
                    return Err((
                        line,
                        format!(
                            "this row has {} values, and the header describes {needed}; the file is damaged or cut off",
                            cells.len()
                        ),
                    ));
                }
                if let Some(remark) = cells
                    .get(most..)
                    .map(|words| words.join(" "))
                    .filter(|words| !words.trim().is_empty())
                {
                    ledger.enter(Item::Remark, remark.trim());
                }
                rows.push((line, cells));
            }
        }
        let is_mark = |end: Option<char>| end.is_some() && [record_end, separator].contains(&end);
        Ok(Self { header, columns, rows, is_cut_short: is_mark(ends[0]) && !is_mark(ends[1]) })
    }

    pub fn count(&self) -> usize {
        self.rows.len()
    }

    pub fn last_line(&self) -> usize {
        self.rows.last().map_or(self.header.end, |row| row.0)
    }

    pub fn has(&self, quantity: u32) -> bool {
        self.columns.iter().any(|column| column.quantity == quantity)
    }

    /// Records that these quantities only repeat what is read.
    pub fn excuse(&self, quantities: &[u32]) {
        let own = self.columns.iter().filter(|column| quantities.contains(&column.quantity));
        own.for_each(|column| column.mark.excused());
    }

    /// A quantity's value in each row, in the dimension's base unit. It is `None` at a void, or if
    /// there is no such column.
    pub fn values(
        &self,
        quantity: u32,
        dimension: Dimension,
    ) -> Result<Vec<Option<f64>>, LineError> {
        let mut own = self.columns.iter().filter(|column| column.quantity == quantity);
        let Some(column) = own.next() else { return Ok(vec![None; self.count()]) };
        if let Some(second) = own.next() {
            return Err((
                second.entry.line,
                format!(
                    "a second column holds quantity {quantity}, so neither can be trusted; correct its number"
                ),
            ));
        }
        column.mark.used();
        let standard = match dimension {
            Dimension::Pressure => 1e3,
            Dimension::Ratio => 0.01,
            _ => 1.0,
        };
        let factor = column.entry.factor(1, dimension, standard)?;
        let void = self.header.numbered("COLUMNVOID", column.place as f64 + 1.0);
        let void = void.map(|entry| entry.number(1)).transpose()?;
        let value = |(line, cells): &(usize, Vec<&str>)| {
            let cell = cells[column.place];
            let value = number(cell).ok_or_else(|| (*line, not_a_number(cell)))?;
            Ok((Some(value) != void).then_some(factor * value))
        };
        self.rows.iter().map(value).collect()
    }
}

impl<'a> Column<'a> {
    fn new(entry: &'a Entry<'a>, ledger: &Ledger) -> Result<Self, LineError> {
        let place = entry.number(0)?;
        if !(1.0..=MOST_COLUMNS).contains(&place) {
            return Err((
                entry.line,
                format!("a column's number must be from 1 to {MOST_COLUMNS}"),
            ));
        }
        // A name may hold commas, so the quantity is the last word.
        let quantity =
            entry.number(entry.text.trim_end_matches(',').matches(',').count().max(3))? as u32;
        let mark = ledger.enter(Item::Column, &format!("\"{}\"", entry.word(2)));
        if HARMLESS.contains(&quantity) {
            mark.excused();
        }
        Ok(Self { entry, place: place as usize - 1, quantity, mark })
    }
}
