//! Timing the command in a child process, and printing the rows.

use std::path::PathBuf;
use std::process::{Command, ExitCode, Output};
use std::time::Instant;

use slipfield::Study;
use slipfield::internal::Problem;
use slipfield_fem::InstructionSet;

pub type Fallible<T> = Result<T, Box<dyn std::error::Error>>;

pub const ROOT: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/..");

/// With this first argument the benchmark is the `slipfield` command, and reports its memory.
pub const AS_COMMAND: &str = "--as-slipfield";

const BENCHMARK: &str = include_str!("../../configs/two-layer.json");
pub const THETA_ONE: &str = "field.theta_over_height=1";
/// It has a section of its own, and would blur the rest.
const NO_MESH_ERROR: &str = "analysis.mesh_error=false";
const CLARABEL_SOLVES: u64 = 5;

pub fn act_as_command() -> ExitCode {
    let status = slipfield_cli::main(std::env::args_os().skip(1));
    eprintln!("{}", proc_entry("/proc/self/status", "VmHWM").unwrap_or_default());
    status.into()
}

fn proc_entry(file: &str, key: &str) -> Option<String> {
    let text = std::fs::read_to_string(file).ok()?;
    Some(text.lines().find(|line| line.starts_with(key))?.split_once(':')?.1.trim().into())
}

/// What one process took.
#[derive(Clone, Copy)]
pub struct Cost {
    pub seconds: f64,
    /// The peak resident memory; NaN where the system does not tell.
    pub peak_megabytes: f64,
}

pub struct Bench {
    folder: tempfile::TempDir,
}

impl Bench {
    pub fn new() -> Fallible<Self> {
        let bench = Self { folder: tempfile::tempdir()? };
        std::fs::write(bench.path("study.json"), BENCHMARK)?;
        let processor =
            proc_entry("/proc/cpuinfo", "model name").unwrap_or("unknown processor".into());
        println!(
            "{processor}, {} cores, {}\n",
            std::thread::available_parallelism()?,
            InstructionSet::available()[0].name()
        );
        println!("| Measure | Result |\n|---|---|");
        Ok(bench)
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    pub fn row(&self, measure: &str, value: f64, unit: &str) {
        let decimals = (2.0 - value.abs().log10().floor()).clamp(0.0, 4.0) as usize;
        println!("| {measure} | {value:.decimals$} {unit} |");
    }

    /// The two-layer slope at Theta = 1, with changes.
    pub fn problem(&self, settings: &[&str]) -> Fallible<Problem> {
        Ok(Problem::new(&Study::from_json(BENCHMARK, &[&[THETA_ONE], settings].concat())?)?)
    }

    /// The median seconds of a `job`, and how many times as long Clarabel takes over a realisation. The two
    /// take turns, since a shared machine's speed drifts.
    pub fn against_clarabel(&self, job: impl Fn() -> Fallible<f64>) -> Fallible<[f64; 2]> {
        let problem = self.problem(&[])?;
        let turn = |index| {
            let exact =
                slipfield_cone::solve(&problem.slope, &problem.mesh, &problem.soil(index), 2.0)?;
            Ok([exact.time.as_secs_f64(), job()?])
        };
        let turns: Vec<[f64; 2]> = (0..CLARABEL_SOLVES).map(turn).collect::<Fallible<_>>()?;
        let [clarabel, own] =
            [0, 1].map(|side| median(turns.iter().map(|turn| turn[side]).collect()));
        self.row(
            &format!("Clarabel's solve, {} elements", problem.mesh.elements.len()),
            clarabel,
            "s",
        );
        Ok([own, clarabel / own])
    }

    /// The `slipfield` command, in the scratch folder.
    pub fn slipfield(&self, arguments: &[&str]) -> Fallible<Command> {
        let mut command = Command::new(std::env::current_exe()?);
        command.arg(AS_COMMAND).args(arguments).current_dir(&self.folder);
        Ok(command)
    }

    /// What a whole process takes.
    pub fn command(&self, arguments: &[&str], environment: &[(&str, &str)]) -> Fallible<Cost> {
        let mut command = self.slipfield(arguments)?;
        command.envs(environment.iter().copied());
        let started = Instant::now();
        let output = succeed(&mut command)?;
        let seconds = started.elapsed().as_secs_f64();
        let notes = String::from_utf8_lossy(&output.stderr);

        let kilobytes =
            notes.lines().last().and_then(|line| line.strip_suffix(" kB")?.parse::<f64>().ok());
        Ok(Cost { seconds, peak_megabytes: kilobytes.unwrap_or(f64::NAN) / 1024.0 })
    }

    /// A whole run of the two-layer slope at Theta = 1: set-up, fields, solving and the file.
    pub fn run(&self, count: u64, threads: usize, settings: &[&str]) -> Fallible<Cost> {
        self.run_with(count, settings, &["--threads", &threads.to_string()], &[])
    }

    pub fn run_with(
        &self,
        count: u64,
        settings: &[&str],
        options: &[&str],
        environment: &[(&str, &str)],
    ) -> Fallible<Cost> {
        let count = format!("reliability.realisations={count}");
        let mut arguments = [&["run", "study.json", "--force"], options].concat();
        arguments.extend(
            [THETA_ONE, NO_MESH_ERROR, &count]
                .iter()
                .chain(settings)
                .flat_map(|&setting| ["--set", setting]),
        );
        self.command(&arguments, environment)
    }
}

/// What a process printed; or if it failed, its complaint.
pub fn succeed(command: &mut Command) -> Fallible<Output> {
    let output = command.output()?;
    if output.status.success() {
        Ok(output)
    } else {
        Err(String::from_utf8_lossy(&output.stderr).into())
    }
}

/// The median seconds of several calls.
pub fn time<T>(calls: usize, mut call: impl FnMut() -> T) -> f64 {
    let once = |_| {
        let started = Instant::now();
        std::hint::black_box(call());
        started.elapsed().as_secs_f64()
    };
    median((0..calls).map(once).collect())
}

pub fn median(mut values: Vec<f64>) -> f64 {
    values.sort_by(f64::total_cmp);
    values[values.len() / 2]
}
