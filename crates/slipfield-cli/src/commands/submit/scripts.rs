//! The two batch scripts.

use std::path::{Path, PathBuf};

use super::{Layout, Resources};
use crate::failure::Failure;

/// Slurm refuses a script of over 4 MB, and keeps every script in its memory.
const LONGEST_STUDY: usize = 500_000;
const STUDY_FILE: &str = "study.json";
const STUDY_ENDS: &str = "END_OF_STUDY";

pub struct Scripts {
    /// None if no shard is missing.
    pub array: Option<Job>,
    pub merge: Job,
    /// A study that is too long for the script, and where it goes.
    pub study_file: Option<(PathBuf, String)>,
}

pub struct Job {
    /// The script's file.
    pub name: &'static str,
    pub script: String,
    options: Vec<String>,
}

impl Job {
    fn new(name: &'static str, options: Vec<String>, commands: &str) -> Result<Self, Failure> {
        let directives: String =
            options.iter().map(|option| directive(option)).collect::<Result<_, _>>()?;
        Ok(Self { name, script: format!("#!/bin/bash\n{directives}\n{commands}"), options })
    }

    /// The options as words of a command. One such as `-p main` is two.
    pub fn arguments(&self) -> impl Iterator<Item = &str> {
        self.options.iter().flat_map(|option| {
            let is_joined = option.split(' ').next().is_some_and(|name| name.contains('='));
            option.splitn(if is_joined { 1 } else { 2 }, ' ')
        })
    }
}

impl Scripts {
    /// The jobs get their own copy of the study, so that editing its file cannot change them. No signal
    /// is asked for before the time limit: Slurm may send one a minute early, and its own is time enough.
    pub fn new(
        layout: &Layout,
        resources: &Resources,
        missing: &[u32],
        study: &str,
    ) -> Result<Self, Failure> {
        let program = quote_path(&crate::program::path().map_err(Failure::fault)?)?;
        let folder = quote_path(&layout.folder)?;
        let output = quote_path(&layout.output)?;
        // Slurm takes these for patterns even in the folder's name, and then cannot open its log.
        let is_pattern = folder.contains(['%', '\\']);
        let options = |own: &[String], log: &str| {
            let log = format!("--output={}", if is_pattern { "/dev/null" } else { log });
            Ok::<_, Failure>(
                [own, &[log, "--open-mode=append".into()], &shared_options(resources)?].concat(),
            )
        };
        let throttle = resources.max_running.map_or(String::new(), |most| format!("%{most}"));
        let for_tasks = [
            "--job-name=slipfield".into(),
            format!("--array={}{throttle}", ranges(missing)),
            format!("--cpus-per-task={}", resources.cpus.unwrap_or(1)),
        ];
        let study_file =
            (study.len() > LONGEST_STUDY).then(|| (layout.folder.join(STUDY_FILE), study.into()));
        let input = match study_file {
            Some(_) => format!("< {STUDY_FILE}"),
            None => format!("<<'{STUDY_ENDS}'\n{study}\n{STUDY_ENDS}"),
        };
        let count = layout.shards;
        let shard = layout.shard_name("${SLURM_ARRAY_TASK_ID}");
        let run = format!(
            "cd {folder} || exit 1\nexec >> \"shard-${{SLURM_ARRAY_TASK_ID}}.log\" 2>&1\n\
             exec {program} run - --shard \"${{SLURM_ARRAY_TASK_ID}}/{count}\" -o \"{shard}\" {input}\n"
        );
        let merge = format!(
            "cd {folder} || exit 1\nexec >> merge.log 2>&1\nexec {program} merge {} -o {output}\n",
            layout.shard_name("*")
        );
        let array = Job::new("run.sh", options(&for_tasks, "shard-%a.log")?, &run)?;
        let merge = Job::new(
            "merge.sh",
            options(&["--job-name=slipfield-merge".into()], "merge.log")?,
            &merge,
        )?;
        let is_needed = !missing.is_empty();
        Ok(Self {
            array: is_needed.then_some(array),
            merge,
            study_file: study_file.filter(|_| is_needed),
        })
    }

    /// The study and the count of shards that the latest array job in a folder was given.
    pub fn submitted(folder: &Path) -> Option<(String, u32)> {
        let script = std::fs::read_to_string(folder.join("run.sh")).ok()?;
        let (_, rest) = script.split_once("--shard \"${SLURM_ARRAY_TASK_ID}/")?;
        let count = rest.split('"').next()?.parse().ok()?;
        let study = match rest.split_once(&format!("<<'{STUDY_ENDS}'")) {
            Some((_, study)) => study.trim_end().strip_suffix(STUDY_ENDS)?.into(),
            None => std::fs::read_to_string(folder.join(STUDY_FILE)).ok()?,
        };
        Some((study, count))
    }
}

/// For both jobs.
fn shared_options(resources: &Resources) -> Result<Vec<String>, Failure> {
    let is_array = |option: &&String| option.starts_with("--arr") || option.starts_with("-a");
    if let Some(option) = resources.extra.iter().find(is_array) {
        return Err(Failure::bad_input(format!(
            "--sbatch={option} would make the merge an array too; use --max-running to limit how many tasks run at once"
        )));
    }
    let named = [
        ("partition", &resources.partition),
        ("account", &resources.account),
        ("time", &resources.time),
        ("mem", &resources.memory),
    ];
    let named =
        named.into_iter().filter_map(|(name, value)| Some(format!("--{name}={}", value.as_ref()?)));
    Ok(named.chain(resources.extra.iter().cloned()).collect())
}

/// One word for the shell, whatever is in it.
fn quote_path(path: &Path) -> Result<String, Failure> {
    let text = path
        .to_str()
        .ok_or_else(|| Failure::bad_input(format!("{} is not a Unicode path", path.display())))?;
    Ok(format!("'{}'", text.replace('\'', r"'\''")))
}

/// sbatch splits a directive at spaces and ends it at a `#`, unless they are quoted.
fn directive(option: &str) -> Result<String, Failure> {
    if !option.starts_with('-') || option.contains(char::is_control) {
        return Err(Failure::bad_input(format!(
            "{option:?} is not an sbatch option on one line, such as --qos=long"
        )));
    }
    let is_plain = |text: &str| {
        text.chars().all(|letter| letter.is_alphanumeric() || "-_=:,./@%+".contains(letter))
    };
    Ok(match option.split_once(['=', ' ']) {
        Some((name, value)) if !is_plain(value) => {
            let joint = if name.starts_with("--") { '=' } else { ' ' };
            format!(
                "#SBATCH {name}{joint}\"{}\"\n",
                value.replace('\\', r"\\").replace('"', "\\\"")
            )
        }
        _ => format!("#SBATCH {option}\n"),
    })
}

/// Such as `0-3,7`.
fn ranges(indices: &[u32]) -> String {
    let range = |run: &[u32]| {
        if let [first, .., last] = run { format!("{first}-{last}") } else { run[0].to_string() }
    };
    indices.chunk_by(|a, b| a + 1 == *b).map(range).collect::<Vec<_>>().join(",")
}
