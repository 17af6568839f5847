//! `merge`: the shards of a run, joined into one results file.

use std::path::PathBuf;

use clap::Args;
use slipfield::MergeOptions;

use crate::arguments::Format;
use crate::failure::{Failure, note};

#[derive(Args)]
pub struct Merge {
    /// The shards' results files
    #[arg(required = true, value_name = "SHARD")]
    shards: Vec<PathBuf>,
    /// The results file
    #[arg(short, long, value_name = "FILE")]
    output: PathBuf,
    /// Merge what there is, even if shards are missing, damaged or incomplete
    #[arg(long)]
    partial: bool,
    /// Replace a file that holds something else
    #[arg(long)]
    force: bool,
    #[command(flatten)]
    format: Format,
}

impl Merge {
    pub fn execute(&self) -> Result<(), Failure> {
        let mut options = MergeOptions::new(&self.output);
        options.partial = self.partial;
        options.force = self.force;
        self.format.show(&slipfield::merge(&self.shards, &options)?, ToString::to_string)?;
        note(&format!("Results are in {}", options.output.display()));
        Ok(())
    }
}
