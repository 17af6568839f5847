//! Lists of points that stand side by side on a sheet.

use slipfield_slope::{Point, Polyline, PolylineError};

use super::book::Book;
use super::sheet::{Entry, Sheet};
use crate::findings::Findings;

/// The most points on one sheet. The work of laying lines over each other grows with the square of
/// their number.
const MAX_POINTS: usize = 5000;

/// Where the lists of one sheet are.
#[derive(Clone, Copy)]
pub struct Layout<'a> {
    book: Book<'a>,
    sheet: Sheet<'a>,
    pub first_row: usize,
    /// The first row that belongs to the next band of lists.
    end_row: usize,
    /// The number of columns in a list: x and y, and for a load its pressure.
    columns: usize,
}

pub struct List<'a> {
    /// The cell of the first x.
    pub start: Entry<'a>,
    pub points: Vec<Point>,
    /// The row of each point.
    pub rows: Vec<usize>,
}

impl<'a> Layout<'a> {
    /// The layout of a sheet. `first_row` is where the template's version puts the first point, if
    /// that settles it.
    pub fn new(book: Book<'a>, name: &'a str, first_row: Option<usize>, columns: usize) -> Self {
        let sheet = book.sheet(name);
        let under_heading = || sheet.entries().find(|entry| entry.word() == "x").map(|x| x.row + 1);
        let first_row = first_row.filter(|_| book.has_known_layout()).or_else(under_heading);
        Self { book, sheet, first_row: first_row.unwrap_or(4), end_row: usize::MAX, columns }
    }

    /// The bands of lists, from the top down. Early templates had several bands of lists, each
    /// under its own titles and headings.
    pub fn bands(self, first_column: usize) -> Vec<Self> {
        let mut bands = vec![self];
        let is_heading = |x: &Entry| !self.book.has_known_layout() && x.word() == "x";
        for heading in self.sheet.down(first_column, self.first_row + 1).filter(is_heading) {
            if let Some(above) = bands.last_mut() {
                above.end_row = heading.row - 1;
            }
            bands.push(Self { first_row: heading.row + 1, ..self });
        }
        bands
    }

    /// The first point at or under a row.
    pub fn first_point(&self, column: usize, from: usize) -> Option<Entry<'a>> {
        self.down(column, from)
            .find(|x| x.is_number() && self.sheet.at(column + 1, x.row).is_number())
    }

    /// The lists from a column on, one blank column apart. As in xslope, they end at the first
    /// whose cell in `key_row` is blank.
    pub fn lists(
        &self,
        first_column: usize,
        key_row: usize,
        findings: &mut Findings,
    ) -> Result<Vec<List<'a>>, String> {
        let mut lists = Vec::new();
        let mut end = None;
        for column in (first_column..self.sheet.width()).step_by(self.columns + 1) {
            end = end.or(Some(self.sheet.at(column, key_row)).filter(|key| key.is_blank()));
            match end {
                None => lists.extend(self.list(column, findings)?),
                Some(blank) => self.report_unread(column, self.first_row, blank, findings),
            }
        }
        if lists.iter().map(|list| list.points.len()).sum::<usize>() > MAX_POINTS {
            let first = self.sheet.at(first_column, self.first_row);
            return Err(
                first.error(format!("the sheet has more points than the limit of {MAX_POINTS}"))
            );
        }
        Ok(lists)
    }

    /// The points down to the first blank row. `None` if there are no points.
    pub fn list(&self, column: usize, findings: &mut Findings) -> Result<Option<List<'a>>, String> {
        let start = self.sheet.at(column, self.first_row);
        let mut list = List { start, points: Vec::new(), rows: Vec::new() };
        for x in self.down(column, self.first_row) {
            if (0..self.columns).all(|offset| self.sheet.at(column + offset, x.row).is_blank()) {
                self.report_unread(column, x.row, x, findings);
                break;
            }
            match (x.number()?, self.sheet.at(column + 1, x.row).number()?) {
                (Some(across), Some(up)) => {
                    list.points.push([across, up]);
                    list.rows.push(x.row);
                }
                _ => findings
                    .note(&x.place(), "this point lacks x or y, and is skipped as in xslope"),
            }
        }
        match list.points.len() {
            0 => Ok(None),
            1 => Err(start.error("this line has only one point")),
            _ => Ok(Some(list)),
        }
    }

    fn down(&self, column: usize, from: usize) -> impl Iterator<Item = Entry<'a>> {
        self.sheet.down(column, from).take(self.end_row.saturating_sub(from))
    }

    /// Reports points that xslope does not read. Those under a heading of their own are a loss,
    /// since they were surely meant to count.
    fn report_unread(&self, column: usize, from: usize, blank: Entry, findings: &mut Findings) {
        let Some(stray) = self.first_point(column, from) else { return };
        let is_own_list =
            stray.row > self.first_row && self.sheet.at(column, stray.row - 1).word() == "x";
        if is_own_list || !self.book.has_known_layout() {
            findings.lose(
                &stray.place(),
                "the points from here on are left out, since the template has no list that starts here",
            );
        } else {
            findings.note(
                &stray.place(),
                format!(
                    "the points from here on are skipped as in xslope, since {} is blank",
                    blank.place()
                ),
            );
        }
    }
}

impl List<'_> {
    pub fn line(&self) -> Result<Polyline, String> {
        Polyline::new(&self.points).map_err(|error| match error {
            PolylineError::DoublesBack(index) => {
                self.start.error(format!("in row {}, {error}", self.rows[index]))
            }
            PolylineError::NoWidth => self.start.error(error),
        })
    }
}
