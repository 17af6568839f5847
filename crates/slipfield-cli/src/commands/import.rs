//! `import`: another program's input, as a study.

use std::path::PathBuf;

use clap::Args;

use crate::failure::{Failure, note, print};
use crate::files::{deliver, protect_input};

#[derive(Args)]
pub struct Import {
    /// A data file of Smith & Griffiths' program 6.4, or an xslope workbook
    file: PathBuf,
    /// The study file to write [default: standard output]
    #[arg(short, long, value_name = "STUDY")]
    output: Option<PathBuf>,
    /// Replace the study file if it exists
    #[arg(long)]
    force: bool,
    /// Write the study even if it lacks something that changes the answer; its results then warn of it
    #[arg(long)]
    accept_loss: bool,
    /// Print {"study", "notes"} as JSON
    #[arg(long)]
    json: bool,
}

impl Import {
    pub fn execute(&self) -> Result<(), Failure> {
        let imported = if self.accept_loss {
            slipfield::import_accepting_loss(&self.file)?
        } else {
            slipfield::import(&self.file)?
        };
        self.output.iter().try_for_each(|output| protect_input(&self.file, output))?;
        imported.notes.iter().for_each(|text| note(&format!("Note: {text}")));
        if self.output.is_some() || !self.json {
            deliver(&imported.to_json(), self.output.as_deref(), self.force)?;
        }
        if self.json { print(&format!("{:#}", serde_json::json!(imported))) } else { Ok(()) }
    }
}
