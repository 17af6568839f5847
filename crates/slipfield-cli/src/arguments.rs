use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};

use clap::{Args, Parser, Subcommand};
use slipfield::{Shard, Study};

use crate::setup::{Check, Fit, Import, Init};
use crate::slurm::Submit;

/// The probability that a slope fails, by the random finite element method
#[derive(Parser)]
#[command(
    name = "slipfield",
    bin_name = "slipfield",
    version,
    after_help = "\
Examples:
  slipfield init study.json --height 12 --angle 35 --soil clay
  slipfield check study.json
  slipfield run study.json
  slipfield report study.h5

Exit status: 0 done, 2 bad input, 1 any other fault, 130 interrupted."
)]
pub struct Arguments {
    #[command(subcommand)]
    pub command: Command,
}

#[derive(Subcommand)]
pub enum Command {
    /// Start a commented study from a height, an angle and a soil
    #[command(
        after_help = "Example:\n  slipfield init study.json --height 12 --angle 35 --soil clay --cohesion 60"
    )]
    Init(Init),
    /// Validate a study, draw its section, and estimate the time of a run
    #[command(after_help = "Example:\n  slipfield check study.json --picture section.png")]
    Check(Check),
    /// Find the factor of safety at the mean values
    #[command(
        after_help = "Example:\n  slipfield fs study.json --set materials.upper.cohesion=45 --json"
    )]
    Fs(Fs),
    /// Estimate the probability of failure at every point of the sweep; run again, it carries on
    #[command(
        after_help = "Example:\n  slipfield run study.json --set reliability.realisations=100000 -o study.h5"
    )]
    Run(Run),
    /// Print the results in a file
    #[command(after_help = "Example:\n  slipfield summary study.h5 --json")]
    Summary(Summary),
    /// Write the mesh and the soil of the first realisations, exactly as `run` uses them
    #[command(after_help = "Example:\n  slipfield field study.json -n 100 -o fields.h5")]
    Field(Field),
    /// Solve one realisation of a results file again, and draw it
    #[command(
        after_help = "Example:\n  slipfield replay study.h5 --point 2 --realisation 417 --picture 417.png --vtk 417.vtu"
    )]
    Replay(Replay),
    /// Give FS, beta, pf and the cost by every method that applies to a study
    #[command(after_help = "Example:\n  slipfield compare study.json --set field=null")]
    Compare(Compare),
    /// Join the shards of a run into one results file
    #[command(after_help = "Example:\n  slipfield merge study.shard-*.h5 -o study.h5")]
    Merge(Merge),
    /// Run a study on a Slurm cluster; submitted again, it runs only what is missing
    #[command(
        after_help = "Example:\n  slipfield submit study.json --shards 64 --partition short --time 2:00:00 --cpus 8"
    )]
    Submit(Submit),
    /// Write a results file as one self-contained HTML page
    #[command(after_help = "Example:\n  slipfield report study.h5 -o study.html")]
    Report(Report),
    /// Draw where the slope slips, over many realisations of a results file
    #[command(after_help = "Example:\n  slipfield map study.h5 --failures --picture map.png")]
    Map(SlipMap),
    /// Fit a distribution and a scale of fluctuation to site data
    #[command(
        after_help = "Example:\n  slipfield fit soundings.csv --column cu --x chainage --depth depth"
    )]
    Fit(Fit),
    /// Turn another program's input into a study
    #[command(after_help = "Example:\n  slipfield import p64.dat -o study.json")]
    Import(Import),
    /// Print the JSON Schema of a study file
    #[command(after_help = "Example:\n  slipfield schema > slipfield.schema.json")]
    Schema(Format),
    /// Print a shell's completion script
    #[command(after_help = "Example:\n  source <(slipfield completions bash)")]
    Completions { shell: clap_complete::Shell },
}

#[derive(Args)]
pub struct StudyFile {
    /// The study file, or - for standard input
    #[arg(value_name = "STUDY")]
    pub path: PathBuf,
    /// Change one value of the study, by its dotted path; `null` removes it. May be repeated
    #[arg(long = "set", value_name = "PATH=VALUE")]
    pub settings: Vec<String>,
}

impl StudyFile {
    pub fn read(&self) -> Result<Study, slipfield::Error> {
        if self.is_piped() {
            return slipfield::internal::study_from(std::io::stdin(), &borrowed(&self.settings));
        }
        Study::from_file(&self.path, &borrowed(&self.settings))
    }

    fn is_piped(&self) -> bool {
        self.path.as_os_str() == "-"
    }

    pub fn sibling(&self, ending: &str) -> PathBuf {
        sibling(if self.is_piped() { Path::new("study") } else { &self.path }, ending)
    }
}

#[derive(Args)]
pub struct Format {
    /// Print JSON in place of a table
    #[arg(long)]
    pub json: bool,
}

#[derive(Args)]
pub struct Exports {
    /// Draw the soil and the mechanism in a .svg or .png file. May be repeated
    #[arg(long, value_name = "FILE", visible_alias = "plot")]
    pub picture: Vec<PathBuf>,
    /// Write the mesh, the soil and the mechanism for ParaView, in a .vtu or .vtk file
    #[arg(long, value_name = "FILE")]
    pub vtk: Option<PathBuf>,
}

#[derive(Args)]
pub struct Fs {
    #[command(flatten)]
    pub study: StudyFile,
    /// Also find FS on successively finer meshes
    #[arg(long)]
    pub refine: bool,
    /// Also find the kh at which FS is one
    #[arg(long)]
    pub yield_coefficient: bool,
    #[command(flatten)]
    pub exports: Exports,
    #[command(flatten)]
    pub format: Format,
}

#[derive(Args)]
pub struct Run {
    #[command(flatten)]
    pub study: StudyFile,
    /// The results file [default: the study's name with .h5, in the current folder]
    #[arg(short, long, value_name = "FILE")]
    pub output: Option<PathBuf>,
    /// How many threads [default: Slurm's allocation, or every core]
    #[arg(long, value_name = "N")]
    pub threads: Option<NonZeroUsize>,
    /// Do only part I of N, counted from 0; `merge` joins the parts
    #[arg(long, value_name = "I/N")]
    pub shard: Option<Shard>,
    /// Start afresh, replacing whatever the results file holds
    #[arg(long)]
    pub force: bool,
    #[command(flatten)]
    pub format: Format,
}

#[derive(Args)]
pub struct Summary {
    /// A results file
    pub file: PathBuf,
    /// Print CSV, for a spreadsheet
    #[arg(long, conflicts_with = "json")]
    pub csv: bool,
    #[command(flatten)]
    pub format: Format,
}

#[derive(Args)]
pub struct Field {
    #[command(flatten)]
    pub study: StudyFile,
    /// How many realisations
    #[arg(short = 'n', long, value_name = "N", default_value_t = 1)]
    pub count: u64,
    /// The file to write [default: the study's name with .field.h5, in the current folder]
    #[arg(short, long, value_name = "FILE")]
    pub output: Option<PathBuf>,
    /// The point of the sweep, counted from 0
    #[arg(long, value_name = "P", default_value_t = 0)]
    pub point: usize,
    /// Replace a file that does not hold this study's fields
    #[arg(long)]
    pub force: bool,
}

#[derive(Args)]
pub struct Replay {
    /// A results file
    pub file: PathBuf,
    /// The point of the sweep, counted from 0
    #[arg(long, value_name = "P", default_value_t = 0)]
    pub point: usize,
    /// The realisation, counted from 0 [default: the least safe]
    #[arg(long, value_name = "I", visible_alias = "realization")]
    pub realisation: Option<u64>,
    /// Change one value of the stored study, to try another solver or mesh on the same field
    #[arg(long = "set", value_name = "PATH=VALUE")]
    pub settings: Vec<String>,
    #[command(flatten)]
    pub exports: Exports,
    #[command(flatten)]
    pub format: Format,
}

#[derive(Args)]
pub struct Compare {
    #[command(flatten)]
    pub study: StudyFile,
    #[command(flatten)]
    pub format: Format,
}

#[derive(Args)]
pub struct Merge {
    /// The shards' results files
    #[arg(required = true, value_name = "SHARD")]
    pub shards: Vec<PathBuf>,
    /// The results file
    #[arg(short, long, value_name = "FILE")]
    pub output: PathBuf,
    /// Merge what there is, even if shards are missing, damaged or incomplete
    #[arg(long)]
    pub partial: bool,
    /// Replace a file that holds something else
    #[arg(long)]
    pub force: bool,
    #[command(flatten)]
    pub format: Format,
}

#[derive(Args)]
pub struct Report {
    /// A results file
    pub file: PathBuf,
    /// The page [default: the file's name with .html, in the current folder]
    #[arg(short, long, value_name = "PAGE")]
    pub output: Option<PathBuf>,
    /// A point of the sweep to draw. May be repeated [default: up to six, evenly spread]
    #[arg(long, value_name = "P")]
    pub point: Vec<usize>,
}

#[derive(Args)]
#[command(group(clap::ArgGroup::new("exports").required(true).multiple(true).args(["picture", "vtk"])))]
pub struct SlipMap {
    /// A results file
    pub file: PathBuf,
    /// The point of the sweep, counted from 0
    #[arg(long, value_name = "P", default_value_t = 0)]
    pub point: usize,
    /// How many realisations to solve again
    #[arg(short = 'n', long, value_name = "N", default_value_t = 200, value_parser = clap::value_parser!(u32).range(1..=100_000))]
    pub count: u32,
    /// Use only the realisations that fail
    #[arg(long)]
    pub failures: bool,
    #[command(flatten)]
    pub exports: Exports,
}

/// An input's name with another ending, in the current folder.
pub fn sibling(input: &Path, ending: &str) -> PathBuf {
    let mut name = input.file_stem().unwrap_or_default().to_owned();
    name.push(ending);
    name.into()
}

pub fn borrowed(settings: &[String]) -> Vec<&str> {
    settings.iter().map(String::as_str).collect()
}
