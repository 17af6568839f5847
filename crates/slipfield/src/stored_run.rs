//! A results file, opened to look into its realisations again.

use std::path::Path;

use slipfield_reliability::Mixture;
use slipfield_store::ResultsReader;
use slipfield_study::Case;

use crate::Error;
use crate::estimators::{self, Groundwork, Sample};
use crate::run::stored_case;

pub struct StoredRun {
    pub file: ResultsReader,
}

impl StoredRun {
    pub fn open(path: &Path) -> Result<Self, Error> {
        Ok(Self { file: ResultsReader::open(path)? })
    }

    pub fn case(&self, point: usize) -> Result<Case, Error> {
        let points = &self.file.manifest.points;
        stored_case(points.get(point).ok_or_else(|| no_such_point(point, points.len()))?)
    }

    /// A point's case and its sample, if it has realisations. The file of an unfinished run may lack the point.
    pub fn sampled(&self, point: usize) -> Result<Option<(Case, Sample)>, Error> {
        if self.file.points.get(point).is_none_or(|stored| stored.count == 0) {
            return Ok(None);
        }
        let case = self.case(point)?;
        Ok(estimators::of(&case).sample().map(|sample| (case, sample)))
    }

    /// What importance sampling drew a point from.
    pub fn mixture(&self, point: usize) -> Result<Option<Mixture>, Error> {
        self.file.proposal(point)?.map(Groundwork::mixture_of).transpose()
    }
}

pub fn not_steered() -> Error {
    Error::bad_input(
        "this point has not been drawn by importance sampling, so it has no such realisations",
    )
}

pub fn no_such_point(point: usize, count: usize) -> Error {
    Error::bad_input(format!(
        "there is no point {point}; the file's points run from 0 to {}",
        count.saturating_sub(1)
    ))
}
