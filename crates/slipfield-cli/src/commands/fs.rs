//! `fs`: the factor of safety at the mean values.

use clap::Args;
use slipfield::internal::{AssessOptions, Assessment, assess};
use slipfield_report::table::{self, column, percent};

use crate::arguments::{Format, StudyFile};
use crate::failure::Failure;
use crate::files::Exports;
use crate::{screen, stability_table};

#[derive(Args)]
pub struct Fs {
    #[command(flatten)]
    study: StudyFile,
    /// Also find FS on successively finer meshes, and extrapolate
    #[arg(long)]
    refine: bool,
    /// Also find the kh at which FS is one
    #[arg(long)]
    yield_coefficient: bool,
    #[command(flatten)]
    exports: Exports,
    #[command(flatten)]
    format: Format,
}

impl Fs {
    pub fn execute(&self) -> Result<(), Failure> {
        let study = self.study.read()?;
        self.exports.check()?;
        let options =
            AssessOptions { refine: self.refine, yield_coefficient: self.yield_coefficient };
        let report = assess(&study, options, &screen::step)?;
        self.format.show(&report, text)?;
        let found = &report.stability;
        self.exports.write(|| found.to_svg(), || found.to_vtk(), || found.to_vtu())
    }
}

fn text(report: &Assessment) -> String {
    let mut parts = vec![stability_table::text(&report.stability)];
    let yield_coefficient =
        report.sliding.map(|sliding| sliding.yield_coefficient).or(report.yield_coefficient);
    parts.extend(yield_coefficient.map(|kh| {
        format!(
            "Yield coefficient: FS = 1 at kh = {kh:.4}{}",
            if kh == 0.0 { " (the slope fails without any)" } else { "" }
        )
    }));
    let unit = stability_table::unit(&report.stability, "");
    parts.extend(report.sliding.map(|sliding| match sliding.displacement_by_sign {
        [forward, reversed] if forward.is_finite() => format!(
            "Displacement: {forward:.4}{unit} under the record, and {reversed:.4}{unit} with its sign reversed"
        ),
        _ => "Displacement: without end".into(),
    }));
    if !report.refinement.is_empty() {
        let meshes = &report.refinement;
        parts.push(table::text(&[
            column("element size", meshes, |mesh| format!("{:.3}", mesh.element_size)),
            column("elements", meshes, |mesh| mesh.elements.to_string()),
            column("FS", meshes, |mesh| format!("{:.3}", mesh.fs)),
            column("change", meshes, |mesh| percent(mesh.fs / meshes[0].fs - 1.0)),
            column("mode", meshes, |mesh| mesh.mode.into()),
        ]));
    }
    parts.extend(report.extrapolation.as_ref().map(|found| {
        format!(
            "Refined FS: {:.3} on a very fine mesh ({:.3} to {:.3})",
            found.fs_refined, found.fs_refined_low, found.fs_refined_high
        )
    }));
    parts.join("\n\n")
}
