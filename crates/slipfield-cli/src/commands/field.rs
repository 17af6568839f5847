//! `field`: the soil of the first realisations.

use std::path::PathBuf;

use clap::Args;
use slipfield::FieldOptions;

use crate::arguments::StudyFile;
use crate::failure::{Failure, note};
use crate::files::protect_input;
use crate::progress::Display;

const NOTHING_WRITTEN: &str = "Nothing was written.";

#[derive(Args)]
pub struct Field {
    #[command(flatten)]
    study: StudyFile,
    /// How many realisations
    #[arg(short = 'n', long, value_name = "N", default_value_t = 1)]
    count: u64,
    /// The file to write [default: the study's name with .field.h5, in the current folder]
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// The point of the sweep, counted from 0
    #[arg(long, value_name = "P", default_value_t = 0)]
    point: usize,
    /// Replace a file that does not hold this study's fields
    #[arg(long)]
    force: bool,
}

impl Field {
    pub fn execute(&self) -> Result<(), Failure> {
        let study = self.study.read()?;
        let output = self.output.clone().unwrap_or_else(|| self.study.sibling(".field.h5"));
        protect_input(&self.study.path, &output)?;
        let mut options = FieldOptions::new(&output, self.count);
        options.point = self.point;
        options.force = self.force;
        let mut display = Display::new(1, NOTHING_WRITTEN);
        if slipfield::write_fields(&study, &options, move |progress| display.watch(progress))?
            .is_break()
        {
            return Err(Failure::interrupted(NOTHING_WRITTEN));
        }
        let of_point = if study.point_count() > 1 {
            format!(" of point {}", self.point)
        } else {
            String::new()
        };
        note(&format!("The fields{of_point} are in {}", output.display()));
        Ok(())
    }
}
