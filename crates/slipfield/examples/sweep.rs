//! Runs a sweep over the scale of fluctuation, and draws the least safe realisation.
//!
//! `cargo run --release -p slipfield --example sweep -- FOLDER`

use std::ops::ControlFlow;
use std::path::PathBuf;

use slipfield::{ReportOptions, RunOptions, Study};

const STUDY: &str = r#"{
  "slope": {
    "surface": [[0, 10], [15, 10], [25, 5], [38, 5]],
    "base": 0,
    "layers": [{ "material": "clay" }]
  },
  "materials": { "clay": { "unit_weight": 20, "cohesion": { "mean": 23, "cov": 0.3 } } },
  "analysis": { "element_size": 1 },
  "reliability": { "realisations": 200 },
  "sweep": { "field.theta": [5, 20, 80] }
}"#;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let folder = PathBuf::from(std::env::args_os().nth(1).ok_or("name a folder to write in")?);
    let study = Study::from_json(STUDY, &[])?;
    let file = folder.join("sweep.h5");
    println!("About {:.1} s", slipfield::check(&study, 0)?.estimated_seconds);

    // Returning `Break` would stop the run, and the same call would carry it on.
    let summary = slipfield::run(&study, &RunOptions::new(&file), |_| ControlFlow::Continue(()))?;
    println!("{summary}");

    std::fs::write(
        folder.join("sweep.html"),
        slipfield::report(&file, &ReportOptions::default())?,
    )?;
    Ok(())
}
