//! The main job: every point of a study, into one results file.

mod checkpoints;
mod contents;
mod driver;
mod ending;
mod extension;
mod guard;
mod merge;
mod plan;
mod publish;
mod resume_index;
mod shard;
mod spool;

use std::num::NonZeroUsize;
use std::ops::ControlFlow;
use std::path::{Path, PathBuf};

use slipfield_notes::{Error, ErrorKind, Noted};
use slipfield_reliability::Workers;
use slipfield_store::{Journal, JournalReader, PendingFile, ResultsReader, StoreError};
use slipfield_study::Study;

use crate::tally::Tally;
use crate::{
    PointSummary, Progress, Summary, estimators, formats, hazard, numerics, setup, threads,
};
use checkpoints::CheckpointWriter;
use contents::Sources;
use driver::Driver;
use ending::Ending;
pub use merge::{MergeOptions, merge};
use plan::Plan;
pub use plan::stored_case;
use publish::publish;
use resume_index::ResumeIndex;
pub use shard::Shard;

/// Where and how a run works.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct RunOptions {
    /// The results file.
    pub output: PathBuf,
    /// Default: `SLURM_CPUS_PER_TASK` if it is set, and otherwise every core.
    pub threads: Option<NonZeroUsize>,
    /// Whether to start afresh, whatever `output` holds. Default false.
    pub force: bool,
    /// The part of the work to do. Default: all of it.
    pub shard: Option<Shard>,
}

impl RunOptions {
    /// The default options, for this results file.
    pub fn new(output: impl AsRef<Path>) -> Self {
        Self { output: output.as_ref().into(), threads: None, force: false, shard: None }
    }

    fn plan(&self, study: &Study) -> Plan {
        Plan::new(study, self.shard.map_or(slipfield_store::Shard::WHOLE, |shard| shard.0))
    }
}

/// Estimates pf at every point and writes the results file, carrying on from whatever an earlier run left.
pub fn run(
    study: &Study,
    options: &RunOptions,
    watch: &mut dyn FnMut(Progress) -> ControlFlow<()>,
) -> Result<Summary, Error> {
    study.protect_tables(&options.output)?;
    let Some(kept) = as_begun(study, options) else {
        return run_as_given(study, options, watch);
    };
    let mut summary = run_as_given(&kept, options, watch)?;
    for (point, (typed, kept)) in
        summary.points.iter_mut().zip(study.cases().iter().zip(kept.cases()))
    {
        point.note(
            (typed.written_out() != kept.written_out()).then(|| formats::warning(typed, kept)),
        );
    }
    Ok(summary)
}

/// The study as an earlier release read it, if that release began the file. The first had no graded mesh.
pub fn as_begun(study: &Study, options: &RunOptions) -> Option<Study> {
    if options.force {
        return None;
    }
    let earlier = ResumeIndex::open(&options.output).ok()?.plan?;
    let fits = |study: &Study| extension::check(&earlier, &options.plan(study)).is_ok();
    if fits(study) {
        return None;
    }
    let ungraded = study.ungraded();
    [study, &ungraded].into_iter().filter_map(|study| formats::study(study).ok()).find(fits)
}

fn run_as_given(
    study: &Study,
    options: &RunOptions,
    watch: &mut dyn FnMut(Progress) -> ControlFlow<()>,
) -> Result<Summary, Error> {
    setup::check_all(study.cases(), options.threads)?;
    let workers = threads::workers(options.threads)?;
    let mut journal = match Journal::lock(&options.output) {
        // A run that is complete needs to write nothing.
        Err(error @ StoreError::Unwritable { .. }) if !options.force => {
            let plan = options.plan(study);
            let index = fitting_work(&options.output, &plan).ok();
            let file = index.as_ref().and_then(|index| index.file_that_fulfils(&plan));
            return stored_summary(file.ok_or(error)?);
        }
        locked => locked?,
    };
    let is_new = journal.is_empty();
    let outcome = run_locked(study, options, &workers, &mut journal, watch);
    // A study that turns out to be at fault leaves nothing behind, unless it was carrying on.
    let is_refused = outcome.as_ref().is_err_and(|error| error.kind() == ErrorKind::BadInput)
        && is_new
        && study.cases().len() == 1;
    if journal.is_empty() || is_refused || outcome.as_ref().is_ok_and(|summary| summary.complete) {
        journal.remove()?;
    }
    outcome
}

/// Whether [`run`] would find nothing left to do. It fails where `run` would refuse to start.
pub fn is_complete(study: &Study, options: &RunOptions) -> Result<bool, Error> {
    study.protect_tables(&options.output)?;
    let plan = options.plan(as_begun(study, options).as_ref().unwrap_or(study));
    let index = fitting_work(&options.output, &plan)?;
    match index.file_that_fulfils(&plan) {
        Some(file) => Ok(file.verify().is_ok()),
        None => guard::check(&options.output, index.file.as_ref(), &plan).map(|()| false),
    }
}

/// The first thing that would make two studies' results differ.
pub fn difference(there: &Study, here: &Study) -> Option<String> {
    let [there, here] = [there, here].map(|study| Plan::new(study, slipfield_store::Shard::WHOLE));
    merge::mismatch(&there.manifest, &here.manifest)
}

/// The summary of a results file, or of the run that is writing it.
pub fn summary(path: impl AsRef<Path>) -> Result<Summary, Error> {
    let path = path.as_ref();
    if JournalReader::open(path)?.is_some() {
        let index = ResumeIndex::open(path)?;
        if let Some(plan) = index.plan.as_ref().filter(|_| index.has_journal) {
            let cases = plan.cases()?;
            let mut sources = Sources::new(vec![&index], plan.manifest.shard);
            return publish(None, &plan.manifest, &cases, |point| {
                sources.contents(point, &cases[point], u64::MAX)
            })?
            .commit();
        }
    }
    stored_summary(&formats::open(path)?)
}

fn run_locked(
    study: &Study,
    options: &RunOptions,
    workers: &Workers,
    journal: &mut Journal,
    watch: &mut dyn FnMut(Progress) -> ControlFlow<()>,
) -> Result<Summary, Error> {
    let plan = options.plan(study);
    let mut index = earlier_work(options, &plan, journal)?;
    if let Some(file) = index.file_that_fulfils(&plan) {
        return stored_summary(file);
    }
    if !options.force {
        guard::check(&options.output, index.file.as_ref(), &plan).map_err(guard::with_advice)?;
    }
    let on_disk = guard::Watch::begin(&options.output);
    // This fails now, and not after the work, if the file cannot be written.
    drop(PendingFile::new(&options.output)?);
    let cases = study.cases();
    let checkpoints = CheckpointWriter::start(journal, &mut index, &plan)?;
    let (tallies, last) =
        Driver::new(checkpoints, watch).solve(cases, plan.manifest.shard, workers)?;
    let ending = Ending { path: &options.output, manifest: &plan.manifest, cases, index: &index };
    on_disk.check(&plan)?;
    let published = ending.write(&tallies, || watch(last?))?;
    drop(index);
    published.commit()
}

/// With `force`, only an unfinished fresh start on the same study is kept, so that repeating an
/// interrupted command carries on.
fn earlier_work(
    options: &RunOptions,
    plan: &Plan,
    journal: &mut Journal,
) -> Result<ResumeIndex, Error> {
    let path = &options.output;
    let is_current =
        |index: &ResumeIndex| index.file.is_none() && index.is_all_by(numerics::REVISION);
    match fitting_work(path, plan) {
        Ok(index) if !options.force || is_current(&index) => Ok(index),
        Err(error) if !options.force => Err(guard::with_advice(error)),
        _ => journal.clear().map(|()| ResumeIndex::empty(path)).map_err(Error::from),
    }
}

fn fitting_work(path: &Path, plan: &Plan) -> Result<ResumeIndex, Error> {
    let index = ResumeIndex::open(path)?;
    if let Some(earlier) = &index.plan {
        guard::check_study(path, earlier, plan)?;
    }
    Ok(index)
}

/// As the file gives it, but for a warning of any correction that has been made since.
fn stored_summary(file: &ResultsReader) -> Result<Summary, Error> {
    let mut points = Vec::new();
    for (point, (manifest, stored)) in file.manifest.points.iter().zip(&file.points).enumerate() {
        let summary = serde_json::from_value(stored.summary.clone());
        let mut summary: PointSummary = summary
            .map_err(|error| Error::bad_input(format!("the file's summary is damaged: {error}")))?;
        if stored.numerics_revision != numerics::REVISION
            && let Ok(case) = stored_case(&file.manifest, manifest)
        {
            summary.note(numerics::warnings(&case, stored.numerics_revision));
            // An earlier release stored the mesh's own pf at each time.
            let estimator = estimators::of(&case);
            if !summary.times.is_empty() && summary.pf_refined.is_some() && estimator.is_tallied() {
                let mut tally = Tally::new(&case, stored.setup.as_ref());
                file.outcomes(point, 1)
                    .try_for_each(|outcome| outcome.map(|outcome| tally.add(&outcome)))?;
                summary.times = estimator.summarise(&case, &tally, stored.count).times;
            }
        }
        points.push(summary);
    }
    let name = file.manifest.points.first().and_then(|point| point.study["name"].as_str());
    let mut summary = Summary::new(name, file.complete, points);
    if file.manifest.points.iter().any(|point| point.study.get("hazard").is_some()) {
        hazard::conclude(&mut summary, &plan::stored_cases(&file.manifest)?);
    }
    Ok(summary)
}
