//! `import`: another program's input, as a study.

use std::path::PathBuf;

use clap::Args;

use crate::failure::{Failure, note, print};
use crate::files::{deliver, protect_input};

#[derive(Args)]
pub struct Import {
    /// A DXF drawing, a table of a profile, an xslope workbook, or a data file of program 6.4, Slope64 or rslope2d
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
    /// The layers of a drawing to read [default: all that are shown and are not annotation]
    #[arg(long, value_name = "NAMES", value_delimiter = ',')]
    layers: Vec<String>,
    /// The layer of a drawing that holds the water table, or none [default: as the layers' names suggest]
    #[arg(long, value_name = "LAYER")]
    water: Option<String>,
    /// The unit that a drawing or a profile is in, such as m, mm or ft [default: the file's own]
    #[arg(long, value_name = "UNIT")]
    units: Option<String>,
    /// The column of a profile that holds the ground's levels
    #[arg(long, value_name = "HEADING")]
    column: Option<String>,
    /// The base's elevation, for a profile or a drawing with no bottom
    #[arg(long, value_name = "LEVEL", allow_negative_numbers = true)]
    base: Option<f64>,
    /// The sheet that holds a profile
    #[arg(long, value_name = "NAME")]
    sheet: Option<String>,
    /// Print {"study", "notes"} as JSON
    #[arg(long)]
    json: bool,
}

impl Import {
    pub fn execute(&self) -> Result<(), Failure> {
        let mut options = slipfield::ImportOptions::default();
        options.accept_loss = self.accept_loss;
        options.layers.clone_from(&self.layers);
        options.base = self.base;
        options.water.clone_from(&self.water);
        options.units.clone_from(&self.units);
        options.column.clone_from(&self.column);
        options.sheet.clone_from(&self.sheet);
        let imported = slipfield::import_with(&self.file, &options)?;
        self.output.iter().try_for_each(|output| protect_input(&self.file, output))?;
        imported.notes.iter().for_each(|text| note(&format!("Note: {text}")));
        if self.output.is_some() || !self.json {
            deliver(&imported.to_json(), self.output.as_deref(), self.force)?;
        }
        if self.json { print(&format!("{:#}", serde_json::json!(imported))) } else { Ok(()) }
    }
}
