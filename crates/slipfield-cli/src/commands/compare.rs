//! `compare`: one study by every method that applies to it.

use clap::Args;
use serde::Serialize;
use slipfield::Comparison;
use slipfield_report::table::{self, UNKNOWN, column, fixed, pf};

use crate::arguments::{Format, StudyFile};
use crate::failure::Failure;
use crate::interrupt;
use crate::progress::Display;

const NOT_COMPLETE: &str = "The table is not complete.";

#[derive(Args)]
pub struct Compare {
    #[command(flatten)]
    study: StudyFile,
    #[command(flatten)]
    format: Format,
}

impl Compare {
    pub fn execute(&self) -> Result<(), Failure> {
        let study = self.study.read()?;
        let mut display = Display::new(1, NOT_COMPLETE);
        let methods = slipfield::compare(&study, move |progress| display.watch(progress))?;
        self.format.show(&Comparisons { methods }, |report| text(&report.methods))?;
        if interrupt::check().is_break() { Err(Failure::interrupted(NOT_COMPLETE)) } else { Ok(()) }
    }
}

/// What `compare` prints.
#[derive(Serialize)]
struct Comparisons {
    methods: Vec<Comparison>,
}

fn text(rows: &[Comparison]) -> String {
    let (done, skipped): (Vec<&Comparison>, Vec<_>) =
        rows.iter().partition(|row| row.not_applicable.is_none());
    let mut columns = vec![
        column("analysis", &done, |row| row.analysis.clone()),
        column("reliability", &done, |row| row.reliability.clone().unwrap_or(UNKNOWN.into())),
        column("FS", &done, |row| fixed(row.fs, 3)),
        column("beta", &done, |row| fixed(row.beta, 3)),
        column("pf", &done, |row| pf(row.pf, row.pf_high)),
    ];
    if done.iter().any(|row| row.pf_refined.is_some()) {
        columns.push(column("pf on the mesh", &done, |row| {
            pf(row.pf_on_mesh.filter(|&pf| pf > 0.0), None)
        }));
    }
    columns.push(column("evaluations", &done, |row| row.evaluations.to_string()));
    columns.push(column("seconds", &done, |row| format!("{:.3}", row.seconds)));
    let mut lines = vec![table::text(&columns)];
    for alike in skipped.chunk_by(|a, b| a.not_applicable == b.not_applicable) {
        let pair = |row: &&Comparison| {
            format!("{} with {}", row.analysis, row.reliability.as_deref().unwrap_or("mean values"))
        };
        let pairs: Vec<String> = alike.iter().map(pair).collect();
        lines.push(format!(
            "Not applicable ({}): {}",
            pairs.join(", "),
            alike[0].not_applicable.as_deref().unwrap_or_default()
        ));
    }
    lines.join("\n")
}
