//! `submit`: an array job with one task per shard, and a merge that follows it.

mod queue;
mod scripts;

use std::num::NonZeroU32;
use std::path::{Path, PathBuf};

use clap::Args;
use slipfield::internal::{as_begun, check_meaning, difference, is_complete, self_contained};
use slipfield::{RunOptions, Shard, Study};

use crate::arguments::{Format, StudyFile};
use crate::failure::{Failure, print};
use crate::files::protect_input;
use queue::Queue;
use scripts::Scripts;

#[derive(Args)]
pub struct Submit {
    #[command(flatten)]
    study: StudyFile,
    /// How many array tasks
    #[arg(long, value_name = "N")]
    shards: u32,
    /// The results file; the shards and logs go in FILE.shards [default: the study's name with .h5]
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    #[command(flatten)]
    resources: Resources,
    /// Print the scripts, and submit and write nothing
    #[arg(long)]
    dry_run: bool,
    #[command(flatten)]
    format: Format,
}

#[derive(Args)]
struct Resources {
    /// Slurm's partition
    #[arg(short, long)]
    partition: Option<String>,
    /// The account to charge
    #[arg(short = 'A', long)]
    account: Option<String>,
    /// Each task's time limit, such as 2:00:00
    #[arg(short, long)]
    time: Option<String>,
    /// Each task's CPUs, which become its threads
    #[arg(short, long, value_name = "N", visible_alias = "cpus-per-task")]
    cpus: Option<u32>,
    /// Each task's memory, such as 2G
    #[arg(long, visible_alias = "mem")]
    memory: Option<String>,
    /// The most tasks that may run at once
    #[arg(long, value_name = "N")]
    max_running: Option<NonZeroU32>,
    /// Another option for both jobs, such as --sbatch=--qos=long. May be repeated
    #[arg(long = "sbatch", value_name = "OPTION", allow_hyphen_values = true)]
    extra: Vec<String>,
}

/// Where a submission keeps its files. The paths are absolute.
struct Layout {
    output: PathBuf,
    folder: PathBuf,
    shards: u32,
}

impl Layout {
    /// `index` may be a shell expression.
    fn shard_name(&self, index: impl std::fmt::Display) -> String {
        format!("shard-{index}-of-{}.h5", self.shards)
    }

    /// Jobs that are still queued will write here, so they must be doing the same work.
    fn check_queued(&self, queue: &Queue, study: &Study) -> Result<(), Failure> {
        let (Some(job), Some((text, shards))) =
            (queue.jobs.first(), Scripts::submitted(&self.folder))
        else {
            return Ok(());
        };
        let cause = if shards == self.shards {
            difference(&self.as_begun(Study::from_json(&text, &[])?), study)
        } else {
            Some(format!("--shards is {shards} there and {} here", self.shards))
        };
        cause.map_or(Ok(()), |cause| {
            Err(Failure::bad_input(format!(
                "job {job} is still queued for {}, with another study: {cause}. Wait for it, cancel it, or choose another results file with -o",
                self.output.display()
            )))
        })
    }

    fn options(&self, index: u32) -> Result<RunOptions, Failure> {
        let mut options = RunOptions::new(self.folder.join(self.shard_name(index)));
        options.shard = Some(Shard::new(index, self.shards)?);
        Ok(options)
    }

    /// If an earlier release began some shards, the rest must read the study as it did.
    fn as_begun(&self, study: Study) -> Study {
        let shards = (0..self.shards).filter_map(|index| self.options(index).ok());
        shards
            .chain([RunOptions::new(&self.output)])
            .find_map(|options| as_begun(&study, &options))
            .unwrap_or(study)
    }

    fn is_complete(&self, study: &Study, index: u32) -> Result<bool, Failure> {
        is_complete(study, &self.options(index)?).map_err(|error| {
            Failure::bad_input(format!(
                "{error}. Remove it, or choose another results file with -o"
            ))
        })
    }
}

impl Submit {
    pub fn execute(&self) -> Result<(), Failure> {
        submit(self)
    }
}

fn submit(arguments: &Submit) -> Result<(), Failure> {
    let study = arguments.study.read()?;
    Shard::new(0, arguments.shards)?;
    let output = arguments.output.clone().unwrap_or_else(|| arguments.study.sibling(".h5"));
    protect_input(&arguments.study.path, &output)?;
    let output = std::path::absolute(output).map_err(Failure::fault)?;
    let mut folder = output.clone().into_os_string();
    folder.push(".shards");
    let layout = Layout { output, folder: folder.into(), shards: arguments.shards };
    let study = layout.as_begun(study);
    check_meaning(&study)?;
    let report = |tasks: &[u32], jobs: [Option<u64>; 2], text: String| match arguments.format.json {
        true => print(&format!(
            "{:#}",
            serde_json::json!({ "shards": tasks, "array_job": jobs[0], "merge_job": jobs[1], "output": layout.output.to_string_lossy(), "text": text })
        )),
        false => print(&text),
    };
    let is_merged = is_complete(&study, &RunOptions::new(&layout.output));
    if is_merged.map_err(|error| {
        Failure::bad_input(format!("{error}. Choose another results file with -o"))
    })? {
        return report(
            &[],
            [None; 2],
            format!("{} is complete; there is nothing to submit.", layout.output.display()),
        );
    }

    let queue = Queue::read(&layout.folder)?;
    layout.check_queued(&queue, &study)?;
    let mut missing = Vec::new();
    for index in 0..layout.shards {
        if !layout.is_complete(&study, index)? && !queue.tasks.contains(&index) {
            missing.push(index);
        }
    }
    let text = self_contained(&study);
    Study::from_reader(text.as_bytes(), &[]).map_err(|error| {
        Failure::bad_input(format!("with its tables read in, {error}; split the sweep"))
    })?;
    let scripts = Scripts::new(&layout, &arguments.resources, &missing, &text)?;
    if arguments.dry_run {
        let after = if missing.is_empty() { "" } else { " --dependency=afterany:ARRAY_JOB" };
        let array = scripts
            .array
            .iter()
            .map(|job| format!("# ---- sbatch run.sh\n{}\n", job.script))
            .collect::<String>();
        return report(
            &missing,
            [None; 2],
            format!("{array}# ---- sbatch{after} merge.sh\n{}", scripts.merge.script),
        );
    }

    let was_new = !layout.folder.exists();
    std::fs::create_dir_all(&layout.folder).map_err(|error| unwritable(&layout.folder, &error))?;
    let jobs = queue.submit(&layout.folder, &scripts);
    if jobs.is_err() && was_new && !Queue::was_used(&layout.folder) {
        std::fs::remove_dir_all(&layout.folder).ok();
    }
    let (array, merge) = jobs?;
    let started = array.map_or("No shard needs submitting.".into(), |job| {
        format!("Submitted {} of {} shards as job {job}.", missing.len(), layout.shards)
    });
    report(
        &missing,
        [array, Some(merge)],
        format!(
            "{started} Job {merge} will merge them into {}.\nLogs are in {}.",
            layout.output.display(),
            layout.folder.display()
        ),
    )
}

fn unwritable(path: &Path, error: &std::io::Error) -> Failure {
    Failure::fault(format!("cannot write {}: {error}", path.display()))
}
