//! The main job: every point of a study, into one results file.

use std::ops::ControlFlow;

use crate::{Error, Progress, RunOptions, Study, Summary};

/// Estimates pf at every point and writes the results file, carrying on from whatever an earlier
/// run of the study left. `watch` is called several times a second; if it breaks, the run returns
/// a summary of what it has, which is not `complete`. So that this is quick, the file then gets at
/// most 250,000 realisations of 100 points; the journal beside it has them all, and
/// [`merge`](crate::merge) can write them out.
pub fn run(
    study: &Study,
    options: &RunOptions,
    mut watch: impl FnMut(Progress) -> ControlFlow<()>,
) -> Result<Summary, Error> {
    slipfield_run::run(&study.0, options, &mut watch)
}
