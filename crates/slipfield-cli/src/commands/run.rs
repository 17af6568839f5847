//! `run`: the probability of failure at every point of a study.

use std::path::PathBuf;

use clap::Args;
use slipfield::{RunOptions, Shard};

use crate::arguments::{Format, StudyFile};
use crate::failure::{Failure, note};
use crate::files::protect_input;
use crate::progress::Display;

pub const WORK_IS_SAVED: &str = "The work so far is saved; the same command carries on.";

#[derive(Args)]
pub struct Run {
    #[command(flatten)]
    study: StudyFile,
    /// The results file [default: the study's name with .h5, in the current folder]
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// Do only part I of N, counted from 0; `merge` joins the parts
    #[arg(long, value_name = "I/N")]
    shard: Option<Shard>,
    /// Start afresh, replacing whatever the results file holds
    #[arg(long)]
    force: bool,
    #[command(flatten)]
    format: Format,
}

impl Run {
    pub fn execute(&self) -> Result<(), Failure> {
        let study = self.study.read()?;
        let ending = self
            .shard
            .map_or(".h5".into(), |shard| format!(".shard-{shard}.h5").replace('/', "-of-"));
        let mut options =
            RunOptions::new(self.output.clone().unwrap_or_else(|| self.study.sibling(&ending)));
        options.force = self.force;
        options.shard = self.shard;
        protect_input(&self.study.path, &options.output)?;
        let mut display = Display::new(study.point_count(), WORK_IS_SAVED);
        let summary = slipfield::run(&study, &options, move |progress| display.watch(progress))?;
        self.format.show(&summary, ToString::to_string)?;
        if !summary.complete {
            return Err(Failure::interrupted(WORK_IS_SAVED));
        }
        note(&format!("Results are in {}", options.output.display()));
        Ok(())
    }
}
