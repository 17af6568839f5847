//! Talks to Slurm.

use std::collections::BTreeSet;
use std::io::Write;
use std::path::Path;
use std::process::Command;

use slipfield::internal::replace_file;

use super::scripts::{Job, Scripts};
use super::unwritable;
use crate::failure::Failure;

/// In the shards' folder: the ids of the jobs submitted for it, one to a line, as sbatch gave them.
/// One on another cluster has that cluster's name after a semicolon.
const JOBS: &str = "jobs.txt";
/// Slurm forgets ended jobs, and squeue then fails with these words.
const FORGOTTEN: &str = "Invalid job id";

/// What earlier submissions still have waiting or running.
#[derive(Default)]
pub struct Queue {
    pub tasks: BTreeSet<u32>,
    pub jobs: BTreeSet<u64>,
    /// Where those jobs are, if it is not the local cluster.
    cluster: Option<String>,
}

impl Queue {
    pub fn was_used(folder: &Path) -> bool {
        folder.join(JOBS).exists()
    }

    /// Fails if Slurm cannot say, since a queued shard would then be submitted twice.
    pub fn read(folder: &Path) -> Result<Self, Failure> {
        let mut queue = Self::default();
        let jobs = std::fs::read_to_string(folder.join(JOBS)).unwrap_or_default();
        for (job, cluster) in jobs.lines().filter_map(job_and_cluster) {
            let listing = squeue(job, cluster).map_err(|cause| {
                Failure::fault(format!(
                    "cannot tell whether job {job} is still queued, so nothing was submitted: squeue: {cause}"
                ))
            })?;
            // Asked about a cluster, squeue heads its answer with that cluster's name.
            let rows = listing.lines().filter(|line| !line.starts_with("CLUSTER:"));
            for (task, state) in rows.filter_map(|line| line.trim().split_once(' ')) {
                queue.jobs.insert(job);
                queue.cluster = cluster.map(String::from);
                queue.tasks.extend(task.parse::<u32>().ok().filter(|_| state != "COMPLETING"));
            }
        }
        Ok(queue)
    }

    /// Gives the ids of the array job and the merge. The merge waits for its predecessors however
    /// they end: after a failed task, `afterok` would wait for ever, whereas the merge names what is missing.
    pub fn submit(
        mut self,
        folder: &Path,
        scripts: &Scripts,
    ) -> Result<(Option<u64>, u64), Failure> {
        if let Some((path, study)) = &scripts.study_file {
            replace_file(path, study.as_bytes())?;
        }
        let array = scripts.array.as_ref().map(|job| self.sbatch(folder, job, None)).transpose()?;
        self.jobs.extend(array);
        let waits: String = self.jobs.iter().map(|job| format!(":{job}")).collect();
        let dependency = (!waits.is_empty()).then(|| format!("--dependency=afterany{waits}"));
        Ok((array, self.sbatch(folder, &scripts.merge, dependency)?))
    }

    /// A job can wait only for those on its own cluster, so the first that is chosen holds for the rest.
    fn sbatch(
        &mut self,
        folder: &Path,
        job: &Job,
        dependency: Option<String>,
    ) -> Result<u64, Failure> {
        let cluster = self.cluster.as_ref().map(|name| format!("--clusters={name}"));
        let (id, cluster) = sbatch(folder, job, cluster.into_iter().chain(dependency))?;
        self.cluster = cluster;
        Ok(id)
    }
}

fn job_and_cluster(line: &str) -> Option<(u64, Option<&str>)> {
    let (id, cluster) =
        line.trim().split_once(';').map_or((line.trim(), None), |(id, name)| (id, Some(name)));
    Some((id.rsplit(' ').next()?.parse().ok()?, cluster))
}

fn squeue(job: u64, cluster: Option<&str>) -> Result<String, String> {
    let mut command = Command::new("squeue");
    // These hold a user's own filters, which would hide jobs.
    for (name, _) in
        std::env::vars_os().filter(|(name, _)| name.to_string_lossy().starts_with("SQUEUE_"))
    {
        command.env_remove(name);
    }
    command.args(["--noheader", "--array", "--format=%K %T", &format!("--jobs={job}")]);
    command.args(cluster.map(|name| format!("--clusters={name}")));
    let output = command.output().map_err(|error| error.to_string())?;
    let complaint = String::from_utf8_lossy(&output.stderr);
    if output.status.success() || complaint.contains(FORGOTTEN) {
        Ok(String::from_utf8_lossy(&output.stdout).into_owned())
    } else {
        Err(complaint.trim().into())
    }
}

/// The options go on the command line too, since variables such as `SBATCH_PARTITION` beat a script's.
fn sbatch(
    folder: &Path,
    job: &Job,
    options: impl Iterator<Item = String>,
) -> Result<(u64, Option<String>), Failure> {
    let path = folder.join(job.name);
    let jobs = folder.join(JOBS);
    replace_file(&path, job.script.as_bytes())?;
    let output = Command::new("sbatch")
        .env_remove("SBATCH_ARRAY_INX")
        .arg("--parsable")
        .args(job.arguments())
        .args(options)
        .arg(&path)
        .current_dir(folder)
        .output();
    let output = output.map_err(|error| {
        Failure::fault(format!(
            "cannot run sbatch ({error}); submit from a machine with Slurm, or use --dry-run"
        ))
    })?;
    let answer = String::from_utf8_lossy(&output.stdout);
    let last_line = answer.lines().last().unwrap_or_default();
    let submitted = job_and_cluster(last_line).filter(|_| output.status.success());
    let (id, cluster) = submitted.ok_or_else(|| {
        let complaint = String::from_utf8_lossy(&output.stderr);
        Failure::fault(format!("sbatch refused {}: {}", job.name, complaint.trim()))
    })?;
    let noted = std::fs::File::options()
        .append(true)
        .create(true)
        .open(&jobs)
        .and_then(|mut file| writeln!(file, "{last_line}"));
    noted.map(|()| (id, cluster.map(String::from))).map_err(|error| unwritable(&jobs, &error))
}
