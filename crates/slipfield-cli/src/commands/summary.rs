//! `summary`: the results in a file.

use std::path::PathBuf;

use clap::Args;

use crate::arguments::Format;
use crate::failure::{Failure, print};
use crate::spreadsheet;

#[derive(Args)]
pub struct Summary {
    /// A results file
    file: PathBuf,
    /// Print CSV, for a spreadsheet
    #[arg(long, conflicts_with = "json")]
    csv: bool,
    #[command(flatten)]
    format: Format,
}

impl Summary {
    pub fn execute(&self) -> Result<(), Failure> {
        let summary = slipfield::summary(&self.file)?;
        if self.csv {
            print(&spreadsheet::csv(&summary).map_err(Failure::fault)?)
        } else {
            self.format.show(&summary, ToString::to_string)
        }
    }
}
