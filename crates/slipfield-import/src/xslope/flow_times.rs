//! The sheet `tseep`: the series that boundaries name, and the times at which a flow is kept.

use super::book::Book;
use super::sheet::{Entry, Sheet};
use crate::findings::Findings;

const HEADER_ROW: usize = 2;
const TIME_COLUMN: usize = 1;
const LAST_SERIES_COLUMN: usize = 6;
const CONTROL_COLUMN: usize = 9;
/// Each time costs an analysis of stability, so a save interval gives no more than so many.
const MOST_INTERVALS: f64 = 20.0;

pub struct Schedule<'a>(Sheet<'a>);

impl<'a> Schedule<'a> {
    pub fn new(book: Book<'a>) -> Self {
        Self(book.sheet("tseep"))
    }

    pub fn is_transient(&self) -> bool {
        self.0.beside("duration").is_some_and(Entry::is_number)
    }

    /// The points of the series that a cell names, or the one point of its number.
    pub fn series(&self, cell: Entry) -> Result<Vec<[f64; 2]>, String> {
        if cell.is_blank() {
            return Err(cell.error("this boundary has a line, and needs a head"));
        }
        if let Ok(Some(value)) = cell.number() {
            return Ok(vec![[0.0, value]]);
        }
        let sheet = self.0;
        let column = (TIME_COLUMN + 1..=LAST_SERIES_COLUMN)
            .find(|&column| sheet.at(column, HEADER_ROW).text() == cell.text());
        let mut points = Vec::new();
        for time in sheet.down(TIME_COLUMN, HEADER_ROW + 1).take_while(|time| !time.is_blank()) {
            let value =
                column.map(|column| sheet.at(column, time.row).number()).transpose()?.flatten();
            points.extend(time.number()?.zip(value).map(<[f64; 2]>::from));
        }
        if points.is_empty() {
            return Err(
                cell.error("this must be a number, or the name of a series in the sheet \"tseep\"")
            );
        }
        points.truncate(if self.is_transient() { usize::MAX } else { 1 });
        Ok(points)
    }

    /// The times at which the flow is wanted. A steady flow has none.
    pub fn times(&self, findings: &mut Findings) -> Result<Vec<f64>, String> {
        let sheet = self.0;
        let control = |label: &str| sheet.beside(label).map_or(Ok(None), Entry::number);
        let Some(duration) = control("duration")? else { return Ok(Vec::new()) };
        let interval = control("save_interval")?.unwrap_or(0.0).max(duration / MOST_INTERVALS);
        let mut times: Vec<f64> = (0..=MOST_INTERVALS as u32)
            .map(|k| f64::from(k) * interval)
            .chain([duration])
            .collect();
        let saved = sheet.down(CONTROL_COLUMN, 1).skip_while(|cell| cell.word() != "save_times");
        let named = ["stage_1", "stage_2", "stability_time"]
            .into_iter()
            .filter_map(|label| sheet.beside(label));
        times.extend(
            saved
                .chain(named)
                .chain(sheet.down(TIME_COLUMN, HEADER_ROW + 1))
                .filter_map(|cell| cell.number().ok()?),
        );
        times.retain(|time| (0.0..=duration).contains(time));
        times.sort_by(f64::total_cmp);
        times.dedup_by(|a, b| *a - *b < 1e-9 * duration);
        findings.note("tseep", "the study gives FS at each of its times and the least of them, where xslope analyses one");
        Ok(times)
    }
}
