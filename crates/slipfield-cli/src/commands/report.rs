//! `report`: a results file as one HTML page.

use std::path::PathBuf;

use clap::Args;
use slipfield::ReportOptions;

use crate::arguments::sibling;
use crate::failure::Failure;
use crate::files;

#[derive(Args)]
pub struct Report {
    /// A results file
    file: PathBuf,
    /// The page [default: the file's name with .html, in the current folder]
    #[arg(short, long, value_name = "PAGE")]
    output: Option<PathBuf>,
    /// A point of the sweep to draw. May be repeated [default: up to six, evenly spread]
    #[arg(long, value_name = "P")]
    point: Vec<usize>,
    /// What `design` or `drill` printed with --json, to be shown too. May be repeated
    #[arg(long, value_name = "FILE")]
    include: Vec<PathBuf>,
}

impl Report {
    pub fn execute(&self) -> Result<(), Failure> {
        let output = self.output.clone().unwrap_or_else(|| sibling(&self.file, ".html"));
        files::protect_input(&self.file, &output)?;
        files::ending(&output, &["html", "htm"])?;
        let mut options = ReportOptions::default();
        options.points.clone_from(&self.point);
        for path in &self.include {
            slipfield::internal::include_file(&mut options, path)?;
        }
        files::write(&output, slipfield::report(&self.file, &options)?)
    }
}
