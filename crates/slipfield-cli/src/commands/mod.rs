//! The commands, one to a file.

mod check;
mod compare;
mod design;
mod drill;
mod field;
mod fit;
mod fs;
mod import;
mod init;
mod map;
mod merge;
mod replay;
mod report;
mod run;
mod seep;
mod soundings;
mod submit;
mod summary;

use std::num::NonZeroUsize;

use clap::{CommandFactory, Parser, Subcommand};
use slipfield::Study;

use crate::arguments::Format;
use crate::failure::{Failure, print};
use crate::screen;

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
    command: Command,
    /// How many threads [default: Slurm's allocation, or every core]
    #[arg(long, global = true, value_name = "N")]
    threads: Option<NonZeroUsize>,
}

impl Arguments {
    pub fn execute(self) -> Result<(), Failure> {
        if self.threads.is_some() && matches!(self.command, Command::Submit(_)) {
            return Err(Failure::bad_input(
                "a task's threads are its CPUs, so give submit --cpus, not --threads",
            ));
        }
        slipfield::internal::set_threads(self.threads)?;
        screen::step(self.command.first_step());
        self.command.execute()
    }
}

#[derive(Subcommand)]
pub enum Command {
    /// Start a commented study from a height, an angle and a soil
    #[command(
        after_help = "Example:\n  slipfield init study.json --height 12 --angle 35 --soil clay --cohesion 60"
    )]
    Init(init::Init),
    /// Validate a study, draw its section, and estimate the time of a run
    #[command(after_help = "Example:\n  slipfield check study.json --picture section.png")]
    Check(check::Check),
    /// Find the factor of safety at the mean values
    #[command(
        after_help = "Example:\n  slipfield fs study.json --set materials.upper.cohesion=45 --json"
    )]
    Fs(fs::Fs),
    /// Find the flow of water at the mean values, and draw its flow net
    #[command(after_help = "Example:\n  slipfield seep dam.json --at 25,5 --picture flow.png")]
    Seep(seep::Seep),
    /// Estimate the probability of failure at every point of the sweep; run again, it carries on
    #[command(
        after_help = "Example:\n  slipfield run study.json --set reliability.realisations=100000 -o study.h5"
    )]
    Run(run::Run),
    /// Find the value of one number that meets a target reliability; run again, it carries on
    #[command(
        after_help = "Example:\n  slipfield design study.json --vary slope.surface.2.0 --between 25,40 --beta 3.8"
    )]
    Design(design::Design),
    /// Rank places along the section by what one more sounding would tell about failure
    #[command(after_help = "Example:\n  slipfield drill study.json --depth 12 --picture next.png")]
    Drill(drill::Drill),
    /// Print the results in a file
    #[command(after_help = "Example:\n  slipfield summary study.h5 --json")]
    Summary(summary::Summary),
    /// Write the mesh and the soil of the first realisations, exactly as `run` uses them
    #[command(after_help = "Example:\n  slipfield field study.json -n 100 -o fields.h5")]
    Field(field::Field),
    /// Solve one realisation of a results file again, and draw it
    #[command(
        after_help = "Example:\n  slipfield replay study.h5 --point 2 --realisation 417 --picture 417.png --vtk 417.vtu"
    )]
    Replay(replay::Replay),
    /// Give FS, beta, pf and the cost by every method that applies to a study
    #[command(after_help = "Example:\n  slipfield compare study.json --set field=null")]
    Compare(compare::Compare),
    /// Join the shards of a run into one results file
    #[command(after_help = "Example:\n  slipfield merge study.shard-*.h5 -o study.h5")]
    Merge(merge::Merge),
    /// Run a study on a Slurm cluster; submitted again, it runs only what is missing
    #[command(
        after_help = "Example:\n  slipfield submit study.json --shards 64 --partition short --time 2:00:00 --cpus 8"
    )]
    Submit(submit::Submit),
    /// Write a results file as one self-contained HTML page
    #[command(after_help = "Example:\n  slipfield report study.h5 -o study.html")]
    Report(report::Report),
    /// Draw where the slope slips, over many realisations of a results file
    #[command(after_help = "Example:\n  slipfield map study.h5 --failures --picture map.png")]
    Map(map::Map),
    /// Turn cone, vane and triaxial tests into a table of strengths on a section
    #[command(
        after_help = "Example:\n  slipfield soundings *.gef --section 1200,460,1260,480 --nkt 15 --unit-weight 17 -o su.csv"
    )]
    Soundings(soundings::Soundings),
    /// Fit a distribution and a scale of fluctuation to site data
    #[command(
        after_help = "Example:\n  slipfield fit soundings.csv --column cu --x chainage --depth depth"
    )]
    Fit(fit::Fit),
    /// Turn a drawing, a surveyed profile or another program's input into a study
    #[command(after_help = "Example:\n  slipfield import p64.dat -o study.json")]
    Import(import::Import),
    /// Print the JSON Schema of a study file
    #[command(after_help = "Example:\n  slipfield schema > slipfield.schema.json")]
    Schema(Format),
    /// Print a shell's completion script
    #[command(after_help = "Example:\n  source <(slipfield completions bash)")]
    Completions { shell: clap_complete::Shell },
}

impl Command {
    /// What its progress says, until the command says more.
    fn first_step(&self) -> &'static str {
        match self {
            Self::Check(_) => "Checking the study, and timing a few analyses",
            Self::Fs(_) => "Finding the factor of safety",
            Self::Seep(_) => "Finding the flow",
            Self::Replay(_) => "Solving the realisation again",
            Self::Map(_) => "Solving the realisations again",
            Self::Report(_) => "Solving the realisations that the report draws",
            Self::Merge(_) => "Merging the shards",
            Self::Submit(_) => "Checking the shards",
            Self::Fit(_) => "Fitting the table",
            Self::Summary(_) | Self::Soundings(_) | Self::Import(_) => "Reading",
            Self::Run(_) | Self::Design(_) | Self::Drill(_) | Self::Field(_) | Self::Compare(_) => {
                "Reading the study"
            }
            Self::Init(_) | Self::Schema(_) | Self::Completions { .. } => "Writing",
        }
    }

    fn execute(self) -> Result<(), Failure> {
        match self {
            Self::Init(command) => command.execute(),
            Self::Check(command) => command.execute(),
            Self::Fs(command) => command.execute(),
            Self::Seep(command) => command.execute(),
            Self::Run(command) => command.execute(),
            Self::Design(command) => command.execute(),
            Self::Drill(command) => command.execute(),
            Self::Summary(command) => command.execute(),
            Self::Field(command) => command.execute(),
            Self::Replay(command) => command.execute(),
            Self::Compare(command) => command.execute(),
            Self::Merge(command) => command.execute(),
            Self::Submit(command) => command.execute(),
            Self::Report(command) => command.execute(),
            Self::Map(command) => command.execute(),
            Self::Soundings(command) => command.execute(),
            Self::Fit(command) => command.execute(),
            Self::Import(command) => command.execute(),
            Self::Schema(_) => print(&Study::schema()),
            Self::Completions { shell } => {
                let mut script = Vec::new();
                clap_complete::generate(shell, &mut Arguments::command(), "slipfield", &mut script);
                print(&String::from_utf8_lossy(&script))
            }
        }
    }
}
