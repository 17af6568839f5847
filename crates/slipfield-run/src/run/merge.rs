//! Joins the shards of a run.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use slipfield_notes::{Code, Error};
use slipfield_store::{Journal, Manifest, Shard};

use super::contents::Sources;
use super::plan::Plan;
use super::publish::publish;
use super::resume_index::ResumeIndex;
use super::spool::Spool;
use super::{extension, guard};
use crate::{Summary, formats};

/// So many shards are kept open. A system may allow a process as few as 256 files.
const MOST_OPEN: usize = 64;

/// Where and how a merge works.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct MergeOptions {
    /// The results file.
    pub output: PathBuf,
    /// Whether to merge what there is when shards are missing, damaged or incomplete. Default false.
    pub partial: bool,
    /// Whether to replace a file that holds something else. Default false.
    pub force: bool,
}

impl MergeOptions {
    /// The default options, for this results file.
    pub fn new(output: impl AsRef<Path>) -> Self {
        Self { output: output.as_ref().into(), partial: false, force: false }
    }
}

/// The work of one shard.
struct Part<'a> {
    path: &'a Path,
    plan: Plan,
    complete: bool,
    work: ResumeIndex,
}

/// The shards that could be read, by index.
type Shards<'a> = BTreeMap<u32, Part<'a>>;

impl<'a> Part<'a> {
    /// A shard that was stopped or killed may have more work in its journal than in its file.
    fn open(path: &'a Path) -> Result<Self, Error> {
        let file = formats::open(path);
        let complete = file.as_ref().is_ok_and(|file| file.complete);
        let (work, fault) = match file {
            Ok(file) if complete => (ResumeIndex::of_file(path, file), None),
            other => (ResumeIndex::open(path)?, other.err()),
        };
        let Some(plan) = work.plan.clone() else {
            return Err(fault.map_or_else(|| Error::fault("the shard has gone"), Error::from));
        };
        if let Some(file) = &work.file {
            file.verify()?;
            if file.points.iter().any(|point| point.has_gaps) {
                return Err(Error::bad_input(format!(
                    "{} is a partial merge, not a shard",
                    path.display()
                )));
            }
        }
        Ok(Self { path, plan, complete, work })
    }

    fn count(&self) -> u64 {
        (0..self.plan.manifest.points.len()).map(|point| self.work.count(point)).sum()
    }
}

/// Writes the file that one undivided run would have written. What a partial merge leaves out is
/// named in each point's warnings.
pub fn merge(files: &[impl AsRef<Path>], options: &MergeOptions) -> Result<Summary, Error> {
    let mut spool = Spool::beside(&options.output);
    let (shards, gaps) = gather(&files.iter().map(AsRef::as_ref).collect::<Vec<_>>(), &mut spool)?;
    let first = shards.values().next().filter(|_| options.partial || gaps.is_empty());
    let Some(first) = first else {
        let advice = if shards.is_empty() {
            ""
        } else {
            "\nRun those shards again, or merge what there is with --partial."
        };
        return Err(Error::bad_input(format!("cannot merge:\n  {}{advice}", gaps.join("\n  "))));
    };
    let mut plan = first.plan.clone();
    plan.manifest.shard = Shard::WHOLE;
    let cases = plan.cases()?;
    let mut sources = Sources::new(shards.values().map(|part| &part.work).collect(), Shard::WHOLE);
    let journal = Journal::lock(&options.output)?;
    let was_empty = journal.is_empty();
    let merged = check_output(options, &plan, &shards, was_empty).and_then(|()| {
        publish(Some(&options.output), &plan.manifest, &cases, |point| {
            let mut contents = sources.contents(point, &cases[point], u64::MAX)?;
            contents.warnings.extend(gaps.iter().map(|gap| Code::Incomplete.warning(gap.clone())));
            Ok(contents)
        })?
        .commit()
    });
    if was_empty || merged.is_ok() {
        journal.remove()?;
    }
    merged
}

/// Also gives what is missing, damaged or incomplete. Shards that do not belong together are an error.
fn gather<'a>(files: &[&'a Path], spool: &mut Spool) -> Result<(Shards<'a>, Vec<String>), Error> {
    let mut shards = Shards::new();
    let mut gaps = Vec::new();
    let mut conflicts = Vec::new();
    for &path in files {
        let mut part = match Part::open(path) {
            Ok(part) => part,
            Err(error) => {
                gaps.push(error.to_string());
                continue;
            }
        };
        let Shard { index, count } = part.plan.manifest.shard;
        let name = path.display();
        if let Some((other, cause)) = shards.values().next().and_then(|first| {
            Some((first.path, mismatch(&first.plan.manifest, &part.plan.manifest)?))
        }) {
            conflicts.push(format!("{name} does not belong with {}: {cause}", other.display()));
        } else if let Some(Part { path: other, .. }) = shards.get(&index) {
            conflicts
                .push(format!("shard {index}/{count} is repeated: {} and {name}", other.display()));
        } else {
            gaps.extend(
                (!part.complete).then(|| format!("shard {index}/{count} is incomplete: {name}")),
            );
            if shards.len() >= MOST_OPEN {
                part.work = spool.take(&part.work, &part.plan)?;
            }
            shards.insert(index, part);
        }
    }
    if !conflicts.is_empty() {
        return Err(Error::bad_input(format!("cannot merge:\n  {}", conflicts.join("\n  "))));
    }
    let count = shards.values().next().map_or(0, |part| part.plan.manifest.shard.count);
    gaps.extend(
        (0..count)
            .filter(|index| !shards.contains_key(index))
            .map(|index| format!("shard {index}/{count} is missing")),
    );
    Ok((shards, gaps))
}

pub fn mismatch(first: &Manifest, other: &Manifest) -> Option<String> {
    if first.shard.count != other.shard.count {
        return Some(format!(
            "it is one of {} shards, not of {}",
            other.shard.count, first.shard.count
        ));
    }
    let in_a_point = first
        .points
        .iter()
        .zip(&other.points)
        .filter(|(a, b)| a.study != b.study)
        .find_map(|(a, b)| extension::difference(&first.study_at(a), &other.study_at(b)));
    in_a_point.or_else(|| {
        (first.points.len() != other.points.len())
            .then(|| "its sweep has another number of points".into())
    })
}

/// An earlier merge of the same study may be replaced, unless it holds more than this one would.
fn check_output(
    options: &MergeOptions,
    plan: &Plan,
    shards: &Shards,
    has_no_journal: bool,
) -> Result<(), Error> {
    let output = &options.output;
    let name = output.display();
    let real_path = output.canonicalize().ok();
    if real_path.is_some() && shards.values().any(|part| part.path.canonicalize().ok() == real_path)
    {
        return Err(Error::bad_input(format!(
            "{name} is one of the shards; choose another output file"
        )));
    }
    let cause = match formats::open(output) {
        _ if options.force => return Ok(()),
        _ if !has_no_journal => format!("{name} has an unfinished run"),
        _ if !output.exists() => return Ok(()),
        Err(error) => error.to_string(),
        Ok(earlier) => {
            match guard::check_study(output, &Plan::stored(earlier.manifest.clone()), plan) {
                Err(error) => error.to_string(),
                Ok(())
                    if earlier.points.iter().map(|point| point.count).sum::<u64>()
                        > shards.values().map(Part::count).sum() =>
                {
                    format!("{name} holds more realisations than these shards")
                }
                Ok(()) => {
                    return guard::check_additions(output, &earlier).map_err(guard::with_advice);
                }
            }
        }
    };
    Err(guard::with_advice(cause))
}
