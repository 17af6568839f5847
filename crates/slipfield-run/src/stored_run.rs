//! A results file, opened to look into its realisations again.

use std::path::Path;

use slipfield_model::sides;
use slipfield_notes::Error;
use slipfield_outcome::Outcome;
use slipfield_reliability::Mixture;
use slipfield_store::{RefinedLimits, ResultsReader};
use slipfield_study::Case;

use crate::estimators::{self, Preparation, Sample};
use crate::run::stored_case;
use crate::{formats, ground, mesh_error};

/// A results file, opened to look into its realisations again.
pub struct StoredRun {
    /// The file, in today's format.
    pub file: ResultsReader,
}

impl StoredRun {
    /// Opens a results file of any release.
    pub fn open(path: &Path) -> Result<Self, Error> {
        Ok(Self { file: formats::open(path)? })
    }

    /// A point's case, with the ground that the run gave it.
    pub fn case(&self, point: usize) -> Result<Case, Error> {
        let points = &self.file.manifest.points;
        let case = stored_case(
            &self.file.manifest,
            points.get(point).ok_or_else(|| no_such_point(point, points.len()))?,
        )?;
        Ok(sides::settled(&ground::as_set_up(
            &case,
            self.file.points.get(point).and_then(|stored| stored.setup.as_ref()),
        )))
    }

    /// A point's case and its sample, if it has realisations. The file of an unfinished run may lack the point.
    pub fn sampled(&self, point: usize) -> Result<Option<(Case, Sample)>, Error> {
        if self.file.points.get(point).is_none_or(|stored| stored.count == 0) {
            return Ok(None);
        }
        let case = self.case(point)?;
        Ok(estimators::of(&case).sample().map(|sample| (case, sample)))
    }

    /// The FS under which a very fine mesh would fail; none if the point's mesh error was not measured.
    pub fn refined_limits(&self, point: usize) -> Option<&RefinedLimits> {
        let stored =
            self.file.points.get(point).filter(|stored| !stored.summary["pf_refined"].is_null())?;
        stored.setup.as_ref()?.refined_limits.as_ref()
    }

    /// How much of an outcome the point's pf counts as a failure, before any survived state.
    pub fn failing_share(&self, point: usize, outcome: &Outcome) -> f64 {
        let limits = self.refined_limits(point);
        limits.map_or(f64::from(outcome.failed), |limits| {
            mesh_error::share_above(&limits.best, outcome.fs)
        })
    }

    /// What importance sampling drew a point from.
    pub fn mixture(&self, point: usize) -> Result<Option<Mixture>, Error> {
        self.file.proposal(point)?.map(Preparation::mixture_of).transpose()
    }
}

/// The error for a weighted sample whose file has no proposal.
pub fn no_proposal() -> Error {
    Error::bad_input(
        "this point has not been drawn by importance sampling, so it has no such realisations",
    )
}

/// The error for a `point` past the `count` that a file has.
pub fn no_such_point(point: usize, count: usize) -> Error {
    Error::bad_input(format!(
        "there is no point {point}; the file's points run from 0 to {}",
        count.saturating_sub(1)
    ))
}
