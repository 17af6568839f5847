//! Joins the shards of a run.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use serde::Deserialize;
use slipfield_store::{Journal, Manifest, ResultsReader, Shard};

use super::publish::{Contents, is_tallied, publish};
use super::{Records, extension, plan};
use crate::study::Point;
use crate::{Error, PointSummary, Summary};

/// Where and how [`merge`] works.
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
    /// With the defaults.
    pub fn new(output: impl AsRef<Path>) -> Self {
        Self { output: output.as_ref().into(), partial: false, force: false }
    }
}

/// The shards that could be read, by index.
type Shards<'a> = BTreeMap<u32, (&'a Path, ResultsReader)>;

/// Writes the file that one undivided run would have written. What a partial merge leaves out is
/// named in each point's warnings.
pub fn merge(files: &[impl AsRef<Path>], options: &MergeOptions) -> Result<Summary, Error> {
    let (shards, gaps) = gather(&files.iter().map(AsRef::as_ref).collect::<Vec<_>>())?;
    let first = shards.values().next().filter(|_| options.partial || gaps.is_empty());
    let Some((_, first)) = first else {
        let advice = if shards.is_empty() {
            ""
        } else {
            "\nRun those shards again, or merge what there is with --partial."
        };
        return Err(Error::bad_input(format!("cannot merge:\n  {}{advice}", gaps.join("\n  "))));
    };
    let manifest = Manifest { shard: Shard::WHOLE, ..first.manifest.clone() };
    let points: Vec<Point> =
        manifest.points.iter().map(|point| Point::stored(point, &[])).collect::<Result<_, _>>()?;
    let journal = Journal::lock(&options.output)?;
    let was_empty = journal.is_empty();
    let merged = check_output(options, &manifest, &shards, was_empty).and_then(|()| {
        publish(Some(&options.output), &manifest, &points, |index| {
            Ok(Contents { warnings: gaps.clone(), ..contents(index, &points[index], &shards) })
        })
    });
    if was_empty || merged.is_ok() {
        journal.remove()?;
    }
    merged
}

/// Also gives what is missing, damaged or incomplete. Shards that do not belong together are an error.
fn gather<'a>(files: &[&'a Path]) -> Result<(Shards<'a>, Vec<String>), Error> {
    let (mut shards, mut gaps, mut conflicts) = (Shards::new(), Vec::new(), Vec::new());
    for &path in files {
        let file = match ResultsReader::open(path).and_then(|file| file.verify().map(|()| file)) {
            Ok(file) => file,
            Err(error) => {
                gaps.push(error.to_string());
                continue;
            }
        };
        let (Shard { index, count }, name) = (file.manifest.shard, path.display());
        if let Some((other, cause)) = shards
            .values()
            .next()
            .and_then(|(other, first)| Some((other, mismatch(&first.manifest, &file.manifest)?)))
        {
            conflicts.push(format!("{name} does not belong with {}: {cause}", other.display()));
        } else if let Some((other, _)) = shards.get(&index) {
            conflicts
                .push(format!("shard {index}/{count} is repeated: {} and {name}", other.display()));
        } else {
            gaps.extend(
                (!file.complete).then(|| format!("shard {index}/{count} is incomplete: {name}")),
            );
            shards.insert(index, (path, file));
        }
    }
    if !conflicts.is_empty() {
        return Err(Error::bad_input(format!("cannot merge:\n  {}", conflicts.join("\n  "))));
    }
    let count = shards.values().next().map_or(0, |(_, file)| file.manifest.shard.count);
    gaps.extend(
        (0..count)
            .filter(|index| !shards.contains_key(index))
            .map(|index| format!("shard {index}/{count} is missing")),
    );
    Ok((shards, gaps))
}

fn mismatch(first: &Manifest, other: &Manifest) -> Option<String> {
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
        .find_map(|(a, b)| extension::difference(&a.study, &b.study));
    in_a_point.or_else(|| {
        (first.points.len() != other.points.len())
            .then(|| "its sweep has another number of points".into())
    })
}

/// An earlier merge of the same study may be replaced, unless it holds more than this one would.
fn check_output(
    options: &MergeOptions,
    manifest: &Manifest,
    shards: &Shards,
    has_no_journal: bool,
) -> Result<(), Error> {
    let (output, name) = (&options.output, options.output.display());
    let real_path = output.canonicalize().ok();
    if real_path.is_some() && shards.values().any(|(path, _)| path.canonicalize().ok() == real_path)
    {
        return Err(Error::bad_input(format!(
            "{name} is one of the shards; choose another output file"
        )));
    }
    let cause = match ResultsReader::open(output) {
        _ if options.force => return Ok(()),
        _ if !has_no_journal => format!("{name} has an unfinished run"),
        _ if !output.exists() => return Ok(()),
        Err(error) => error.to_string(),
        Ok(earlier) => match extension::check(&earlier.manifest, manifest) {
            Err(cause) => format!("{name} holds another study: {cause}"),
            Ok(())
                if earlier.counts.iter().sum::<u64>()
                    > shards.values().flat_map(|(_, file)| &file.counts).sum() =>
            {
                format!("{name} holds more realisations than these shards")
            }
            Ok(()) => return Ok(()),
        },
    };
    Err(Error::bad_input(format!(
        "{cause}. Choose another file with -o, or replace it with --force"
    )))
}

/// Takes each shard's records in turn, which puts them in order of their indices.
fn contents<'a>(index: usize, point: &Point, shards: &'a Shards) -> Contents<'a> {
    let stream = |(_, file): &'a (&Path, ResultsReader)| {
        let share = plan::share(index, point, file.manifest.shard);
        let records: Records =
            Box::new(file.records(index, shards.len()).map(|record| Ok(record?)));
        (share.first..).step_by(share.stride as usize).zip(records)
    };
    let (mut streams, mut turn) = (shards.values().map(stream).collect::<Vec<_>>(), 0);
    let records = std::iter::from_fn(move || {
        while !streams.is_empty() {
            turn %= streams.len();
            if let Some((realisation, record)) = streams[turn].next() {
                turn += 1;
                return Some(record.map(|record| (realisation, record)));
            }
            drop(streams.remove(turn));
        }
        None
    });
    let owner = shards
        .values()
        .map(|(_, file)| file)
        .find(|file| file.counts[index] > 0 && !is_tallied(point));
    Contents {
        count: shards.values().map(|(_, file)| file.counts[index]).sum(),
        records: Box::new(records),
        expected: plan::share(index, point, Shard::WHOLE).positions.end,
        conclusion: owner
            .and_then(|file| PointSummary::deserialize(&file.summaries[index]).ok())
            .filter(|summary| summary.complete),
        warnings: Vec::new(),
    }
}
