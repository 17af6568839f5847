//! `map`: where a slope slips, over many realisations.

use std::path::PathBuf;

use clap::Args;
use slipfield::MapOptions;

use crate::failure::Failure;
use crate::files::Exports;

#[derive(Args)]
#[command(group(clap::ArgGroup::new("exports").required(true).multiple(true).args(["picture", "vtk"])))]
pub struct Map {
    /// A results file
    file: PathBuf,
    /// The point of the sweep, counted from 0
    #[arg(long, value_name = "P", default_value_t = 0)]
    point: usize,
    /// How many realisations to solve again
    #[arg(short = 'n', long, value_name = "N", default_value_t = 200, value_parser = clap::value_parser!(u32).range(1..=100_000))]
    count: u32,
    /// Use only the realisations that fail
    #[arg(long)]
    failures: bool,
    #[command(flatten)]
    exports: Exports,
}

impl Map {
    pub fn execute(&self) -> Result<(), Failure> {
        self.exports.check()?;
        let mut options = MapOptions::default();
        options.point = self.point;
        options.count = self.count as usize;
        options.failures = self.failures;
        let map = slipfield::map(&self.file, &options)?;
        self.exports.write(|| map.to_svg(), || map.to_vtk(), || map.to_vtu())
    }
}
