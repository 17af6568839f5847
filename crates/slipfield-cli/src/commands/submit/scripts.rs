//! The two batch scripts.

use std::path::Path;

use super::{Layout, Resources};
use crate::failure::Failure;

/// Slurm warns a task this long before its time limit, so that it leaves a readable file.
const WARNING_SECONDS: u32 = 20;

pub struct Scripts {
    /// None if no shard is missing.
    pub array: Option<String>,
    pub merge: String,
}

impl Scripts {
    /// The study goes inside the script, so that editing its file cannot change a queued job.
    pub fn new(
        layout: &Layout,
        resources: &Resources,
        missing: &[u32],
        study: &str,
    ) -> Result<Self, Failure> {
        let program = quote_path(&std::env::current_exe().map_err(Failure::fault)?)?;
        let (folder, output) = (quote_path(&layout.folder)?, quote_path(&layout.output)?);
        let named = [
            ("partition", &resources.partition),
            ("account", &resources.account),
            ("time", &resources.time),
            ("mem", &resources.memory),
        ];
        let options = named
            .into_iter()
            .filter_map(|(name, value)| Some(format!("--{name}={}", value.as_ref()?)));
        let shared: String = options
            .chain(resources.extra.iter().cloned())
            .map(|option| directive(&option))
            .collect::<Result<_, _>>()?;
        let (cpus, count, shard) = (
            resources.cpus.unwrap_or(1),
            layout.shards,
            layout.shard_name("${SLURM_ARRAY_TASK_ID}"),
        );
        // Slurm takes these for patterns even in the folder's name, and then cannot open its log.
        let is_pattern = folder.contains(['%', '\\']);
        let [array_log, merge_log] =
            if is_pattern { ["/dev/null"; 2] } else { ["shard-%a.log", "merge.log"] };
        let array = format!(
            "#!/bin/bash\n#SBATCH --job-name=slipfield\n#SBATCH --array={}\n#SBATCH --cpus-per-task={cpus}\n\
             #SBATCH --output={array_log}\n#SBATCH --open-mode=append\n#SBATCH --signal=B:TERM@{WARNING_SECONDS}\n{shared}\n\
             cd {folder} || exit 1\nexec >> \"shard-${{SLURM_ARRAY_TASK_ID}}.log\" 2>&1\n\
             exec {program} run - --shard \"${{SLURM_ARRAY_TASK_ID}}/{count}\" -o \"{shard}\" <<'END_OF_STUDY'\n{study}\nEND_OF_STUDY\n",
            ranges(missing)
        );
        let merge = format!(
            "#!/bin/bash\n#SBATCH --job-name=slipfield-merge\n#SBATCH --output={merge_log} --open-mode=append\n{shared}\n\
             cd {folder} || exit 1\nexec >> merge.log 2>&1\nexec {program} merge {} -o {output}\n",
            layout.shard_name("*")
        );
        Ok(Self { array: (!missing.is_empty()).then_some(array), merge })
    }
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
