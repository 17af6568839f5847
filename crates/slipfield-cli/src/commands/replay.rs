//! `replay`: one realisation of a results file, solved again.

use std::path::PathBuf;

use clap::Args;

use crate::arguments::{Format, borrowed};
use crate::failure::Failure;
use crate::files::Exports;
use crate::stability_table;

#[derive(Args)]
pub struct Replay {
    /// A results file
    file: PathBuf,
    /// The point of the sweep, counted from 0
    #[arg(long, value_name = "P", default_value_t = 0)]
    point: usize,
    /// The realisation, counted from 0 [default: the least safe]
    #[arg(long, value_name = "I", visible_alias = "realization")]
    realisation: Option<u64>,
    /// Change one value of the stored study, to try another solver or mesh on the same field
    #[arg(long = "set", value_name = "PATH=VALUE")]
    settings: Vec<String>,
    #[command(flatten)]
    exports: Exports,
    #[command(flatten)]
    format: Format,
}

impl Replay {
    pub fn execute(&self) -> Result<(), Failure> {
        self.exports.check()?;
        let found =
            slipfield::replay(&self.file, self.point, self.realisation, &borrowed(&self.settings))?;
        self.format.show(&found, stability_table::text)?;
        self.exports.write(|| found.to_svg(), || found.to_vtk(), || found.to_vtu())
    }
}
