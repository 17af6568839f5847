//! Ends a run: with all its work in the results file or, on a stop, with what can be written at once.

use std::cell::{Cell, RefCell};
use std::ops::ControlFlow;
use std::path::Path;
use std::time::{Duration, Instant};

use slipfield_notes::{Code, Error};
use slipfield_store::Manifest;
use slipfield_study::Case;

use super::contents::{Contents, Sources};
use super::publish::{Published, publish};
use super::resume_index::ResumeIndex;
use crate::PointSummary;
use crate::tally::Tally;

/// A stop must be quick however long the run was. So many outcomes take under a second, and so do
/// so many points; the HDF5 library's time grows with the square of their number.
const MOST_RECORDS: u64 = 250_000;
const MOST_POINTS: usize = 100;
/// Each point may have its own mesh to write, so past the first few they also stop at a time.
const FEWEST_POINTS: usize = 4;
const LONGEST_WRITING: Duration = Duration::from_secs(1);
/// Outcomes between two looks for a stop.
pub const WATCH_PERIOD: usize = 50_000;

const LEFT_IN_JOURNAL: &str = "To stop quickly, the run left some of its work in the journal alone; merge --partial writes it all to a file.";

pub struct Ending<'a> {
    pub path: &'a Path,
    pub manifest: &'a Manifest,
    pub cases: &'a [Case],
    pub index: &'a ResumeIndex,
}

impl<'a> Ending<'a> {
    /// `tallies` are of all the outcomes of the first points. `watch` breaks once a stop is wanted.
    pub fn write(
        &self,
        tallies: &[Tally],
        mut watch: impl FnMut() -> ControlFlow<()>,
    ) -> Result<Published, Error> {
        if watch().is_continue()
            && let Some(published) = self.write_all(watch)?
        {
            return Ok(published);
        }
        let counts = (0..self.cases.len()).map(|point| self.index.count(point));
        let limit = even_limit(counts.collect(), MOST_RECORDS);
        if self.index.file.is_none() {
            self.write_first(Some(self.path), limit, tallies)
        } else if limit == u64::MAX && self.cases.len() <= MOST_POINTS {
            let mut sources = self.sources();
            publish(Some(self.path), self.manifest, self.cases, |point| {
                sources.contents(point, &self.cases[point], u64::MAX)
            })
        } else {
            // The journal lacks the outcomes of the file that is being extended, so that must stay.
            self.write_first(None, limit, tallies)
        }
    }

    fn sources(&self) -> Sources<'a> {
        Sources::new(vec![self.index], self.manifest.shard)
    }

    /// None, with nothing written, if a stop comes first.
    fn write_all(
        &self,
        watch: impl FnMut() -> ControlFlow<()>,
    ) -> Result<Option<Published>, Error> {
        let watch = RefCell::new(watch);
        let rows = Cell::new(0usize);
        let stopped = Cell::new(false);
        let mut sources = self.sources();
        let written = publish(Some(self.path), self.manifest, self.cases, |point| {
            let contents = sources.contents(point, &self.cases[point], u64::MAX)?;
            let watched = contents.rows.map(|row| {
                rows.set(rows.get() + 1);
                // A file of many points is as slow to give up as to finish.
                if rows.get().is_multiple_of(WATCH_PERIOD) && self.cases.len() <= MOST_POINTS {
                    stopped.set(watch.borrow_mut()().is_break());
                }
                if stopped.get() { Err(Error::fault("stopped")) } else { row }
            });
            Ok(Contents { rows: Box::new(watched), ..contents })
        });
        if stopped.get() { Ok(None) } else { written.map(Some) }
    }

    /// The first points, with up to `limit` outcomes each. The summary still counts all the work.
    fn write_first(
        &self,
        path: Option<&Path>,
        limit: u64,
        tallies: &[Tally],
    ) -> Result<Published, Error> {
        let started = Instant::now();
        let mut sources = self.sources();
        publish(path, self.manifest, self.cases, |point| {
            let is_late = point >= FEWEST_POINTS && started.elapsed() > LONGEST_WRITING;
            let is_left_out = is_late || point >= MOST_POINTS;
            let mut contents =
                sources.contents(point, &self.cases[point], if is_left_out { 0 } else { limit })?;
            contents.is_left_out = is_left_out;
            let finished = self.index.count(point).min(contents.expected);
            if contents.count < finished {
                contents.whole = tallies.get(point).filter(|tally| tally.outcomes() == finished);
                contents.conclusion =
                    contents.conclusion.map(|done| PointSummary { complete: false, ..done });
                let counted = if contents.whole.is_some() {
                    ""
                } else {
                    " These figures count only part of it."
                };
                contents
                    .warnings
                    .insert(0, Code::Incomplete.warning(format!("{LEFT_IN_JOURNAL}{counted}")));
            }
            Ok(contents)
        })
    }
}

/// The greatest limit on each count that keeps their sum within `total`.
fn even_limit(mut counts: Vec<u64>, mut total: u64) -> u64 {
    counts.sort();
    for (index, &count) in counts.iter().enumerate() {
        let even = total / (counts.len() - index) as u64;
        if count > even {
            return even;
        }
        total -= count;
    }
    u64::MAX
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn short_points_leave_their_room_to_long_ones() {
        assert_eq!(even_limit(vec![900, 0, 10, 500], 100), 45);
        assert_eq!(even_limit(vec![30, 70], 100), u64::MAX);
    }
}
