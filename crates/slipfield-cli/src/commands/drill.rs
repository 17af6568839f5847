//! `drill`: where one more sounding would tell most about failure.

use std::path::PathBuf;

use clap::Args;
use slipfield::DrillOptions;

use super::run::WORK_IS_SAVED;
use crate::arguments::{Format, StudyFile};
use crate::failure::Failure;
use crate::files::{Picture, write_picture};
use crate::progress::Display;

#[derive(Args)]
pub struct Drill {
    #[command(flatten)]
    study: StudyFile,
    /// The places to compare [default: 25, evenly along the section]
    #[arg(long, value_name = "X,...", value_delimiter = ',', allow_hyphen_values = true)]
    at: Vec<f64>,
    /// How far under the ground a sounding goes [default: to the base]
    #[arg(long, value_name = "D")]
    depth: Option<f64>,
    /// The error of measuring one element's strength, as a share of its standard deviation
    #[arg(long, value_name = "E", default_value_t = DrillOptions::default().error)]
    error: f64,
    /// Where the run's results are kept [default: the study's name with .drill, in the current folder]
    #[arg(long, value_name = "FOLDER")]
    folder: Option<PathBuf>,
    #[command(flatten)]
    picture: Picture,
    #[command(flatten)]
    format: Format,
}

impl Drill {
    pub fn execute(&self) -> Result<(), Failure> {
        let study = self.study.read()?;
        let picture = self.picture.path(self.study.sibling(".drill.svg"))?;
        let mut options = DrillOptions::default();
        options.at.clone_from(&self.at);
        options.depth = self.depth;
        options.error = self.error;
        options.folder = Some(self.folder.clone().unwrap_or_else(|| self.study.sibling(".drill")));
        let mut display = Display::new(1, WORK_IS_SAVED);
        let found = slipfield::drill(&study, &options, move |progress| display.watch(progress))?;
        let found = found.ok_or_else(|| Failure::interrupted(WORK_IS_SAVED))?;
        self.format.show(&found, ToString::to_string)?;
        picture.map_or(Ok(()), |path| write_picture(&path, found.to_svg()))
    }
}
