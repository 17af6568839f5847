//! `fs`: the factor of safety at the mean values.

use clap::Args;
use serde::Serialize;
use slipfield::internal::Noted;
use slipfield::{Extrapolation, Refinement, Sliding, Stability, WarningCode};
use slipfield_report::table::{self, column, percent};

use crate::arguments::{Format, StudyFile};
use crate::failure::Failure;
use crate::files::Exports;
use crate::{screen, stability_table};

const NO_FINER_MESH: &str = "A finer mesh would pass the limit on elements, so FS cannot be extrapolated; start from a larger analysis.element_size.";
const NOT_FIRST_ORDER: &str =
    "These meshes do not show an error of first order, so the refined FS is rough.";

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
        let sliding = slipfield::displacement(&study)?;
        let stability = slipfield::factor_of_safety(&study)?;
        let mut report = FsReport {
            sliding,
            stability,
            yield_coefficient: None,
            refinement: Vec::new(),
            extrapolation: None,
        };
        if self.yield_coefficient && sliding.is_none() {
            screen::step("Finding the yield coefficient");
            report.yield_coefficient = Some(slipfield::yield_coefficient(&study)?);
        }
        if self.refine {
            screen::step("Solving on finer meshes");
            report.refinement = slipfield::refine(&study)?;
        }
        report.extrapolation = slipfield::extrapolate(&report.refinement);
        let doubt = match &report.extrapolation {
            None if self.refine => Some(NO_FINER_MESH),
            Some(found) if !found.is_first_order => Some(NOT_FIRST_ORDER),
            _ => None,
        };
        report.stability.note(doubt.map(|text| WarningCode::MeshError.warning(text)));
        self.format.show(&report, text)?;
        let found = &report.stability;
        self.exports.write(|| found.to_svg(), || found.to_vtk(), || found.to_vtu())
    }
}

/// What `fs` prints.
#[derive(Serialize)]
struct FsReport {
    #[serde(flatten)]
    stability: Stability,
    #[serde(skip_serializing_if = "Option::is_none")]
    yield_coefficient: Option<f64>,
    #[serde(flatten)]
    sliding: Option<Sliding>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    refinement: Vec<Refinement>,
    #[serde(flatten)]
    extrapolation: Option<Extrapolation>,
}

fn text(report: &FsReport) -> String {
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
