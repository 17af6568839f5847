//! `design`: the value of one number that meets a target reliability.

use std::path::PathBuf;

use clap::{ArgGroup, Args};
use slipfield::DesignOptions;

use crate::arguments::{Format, StudyFile, numbers};
use crate::failure::Failure;
use crate::files::{Picture, write_picture};
use crate::progress::Display;

use super::run::WORK_IS_SAVED;

#[derive(Args)]
#[command(group(ArgGroup::new("target").required(true).args(["beta", "pf"])))]
pub struct Design {
    #[command(flatten)]
    study: StudyFile,
    /// The dotted path of the number; for a random value, its mean is varied
    #[arg(long, value_name = "PATH")]
    vary: String,
    /// The ends of its range
    #[arg(long, value_name = "A,B", value_parser = numbers::<2>, allow_hyphen_values = true)]
    between: [f64; 2],
    /// The target reliability index
    #[arg(long, value_name = "B")]
    beta: Option<f64>,
    /// The target probability of failure
    #[arg(long, value_name = "P")]
    pf: Option<f64>,
    /// Where the trials' results are kept [default: the study's name with .design, in the current folder]
    #[arg(long, value_name = "FOLDER")]
    folder: Option<PathBuf>,
    #[command(flatten)]
    picture: Picture,
    #[command(flatten)]
    format: Format,
}

impl Design {
    pub fn execute(&self) -> Result<(), Failure> {
        let study = self.study.read()?;
        let picture = self.picture.path(self.study.sibling(".design.svg"))?;
        let mut options = match self.beta {
            Some(beta) => DesignOptions::new(&self.vary, self.between, beta),
            None => DesignOptions::for_pf(&self.vary, self.between, self.pf.unwrap_or(f64::NAN))?,
        };
        options.folder = Some(self.folder.clone().unwrap_or_else(|| self.study.sibling(".design")));
        let mut display = Display::new(1, WORK_IS_SAVED);
        let found = slipfield::design(&study, &options, move |progress| display.watch(progress))?;
        self.format.show(&found, ToString::to_string)?;
        if !found.complete {
            return Err(Failure::interrupted(WORK_IS_SAVED));
        }
        picture.map_or(Ok(()), |path| write_picture(&path, found.to_svg()))
    }
}
