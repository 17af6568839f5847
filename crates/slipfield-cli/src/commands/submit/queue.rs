//! Talks to Slurm.

use std::collections::BTreeSet;
use std::io::Write;
use std::path::Path;
use std::process::Command;

use super::{Scripts, unwritable};
use crate::failure::Failure;

/// In the shards' folder: the ids of the jobs submitted for it, one to a line.
const JOBS: &str = "jobs.txt";

/// What earlier submissions still have waiting or running.
#[derive(Default)]
pub struct Queue {
    pub tasks: BTreeSet<u32>,
    jobs: BTreeSet<u64>,
}

impl Queue {
    pub fn was_used(folder: &Path) -> bool {
        folder.join(JOBS).exists()
    }

    /// Slurm forgets ended jobs, and squeue then fails, which also means that none is active.
    pub fn read(folder: &Path) -> Self {
        let mut queue = Self::default();
        for job in std::fs::read_to_string(folder.join(JOBS))
            .unwrap_or_default()
            .lines()
            .filter_map(|line| line.parse::<u64>().ok())
        {
            let listing = Command::new("squeue")
                .args(["--noheader", "--array", "--format=%K %T", &format!("--jobs={job}")])
                .output();
            let listing = listing
                .map(|output| String::from_utf8_lossy(&output.stdout).into_owned())
                .unwrap_or_default();
            for (task, state) in listing.lines().filter_map(|line| line.trim().split_once(' ')) {
                queue.jobs.insert(job);
                queue.tasks.extend(task.parse::<u32>().ok().filter(|_| state != "COMPLETING"));
            }
        }
        queue
    }

    /// Gives the ids of the array job and the merge. The merge waits for its predecessors however
    /// they end: after a failed task, `afterok` would wait for ever, whereas the merge names what is missing.
    pub fn submit(
        mut self,
        folder: &Path,
        scripts: &Scripts,
    ) -> Result<(Option<u64>, u64), Failure> {
        let array = scripts
            .array
            .as_ref()
            .map(|script| sbatch(folder, "run.sh", script, None))
            .transpose()?;
        self.jobs.extend(array);
        let waits: String = self.jobs.iter().map(|job| format!(":{job}")).collect();
        let dependency = (!waits.is_empty()).then(|| format!("--dependency=afterany{waits}"));
        Ok((array, sbatch(folder, "merge.sh", &scripts.merge, dependency)?))
    }
}

fn sbatch(folder: &Path, name: &str, script: &str, option: Option<String>) -> Result<u64, Failure> {
    let (path, jobs) = (folder.join(name), folder.join(JOBS));
    std::fs::write(&path, script).map_err(|error| unwritable(&path, &error))?;
    let output = Command::new("sbatch")
        .arg("--parsable")
        .args(option)
        .arg(&path)
        .current_dir(folder)
        .output();
    let output = output.map_err(|error| {
        Failure::fault(format!(
            "cannot run sbatch ({error}); submit from a machine with Slurm, or use --dry-run"
        ))
    })?;
    let answer = String::from_utf8_lossy(&output.stdout);
    let id = answer
        .lines()
        .last()
        .and_then(|line| line.split(';').next()?.rsplit(' ').next()?.parse::<u64>().ok())
        .filter(|_| output.status.success());
    let id = id.ok_or_else(|| {
        Failure::fault(format!(
            "sbatch refused {name}: {}",
            String::from_utf8_lossy(&output.stderr).trim()
        ))
    })?;
    let noted = std::fs::File::options()
        .append(true)
        .create(true)
        .open(&jobs)
        .and_then(|mut file| writeln!(file, "{id}"));
    noted.map(|()| id).map_err(|error| unwritable(&jobs, &error))
}
