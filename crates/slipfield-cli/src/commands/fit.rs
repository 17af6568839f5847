//! `fit`: the statistics of a column of site data.

use std::path::PathBuf;

use clap::Args;
use slipfield::FitOptions;
use slipfield::internal::{fitted_study, to_text};
use slipfield_report::table::{self, column, fixed};

use crate::arguments::{Format, numbers, sibling};
use crate::failure::{Failure, note};
use crate::files::{Picture, deliver, protect_input, write_picture};

#[derive(Args)]
pub struct Fit {
    /// A table of measurements: CSV, TSV or xlsx
    table: PathBuf,
    /// The column to fit
    #[arg(long, value_name = "NAME")]
    column: String,
    /// The column of horizontal positions
    #[arg(long, value_name = "NAME")]
    x: Option<String>,
    /// The column of elevations
    #[arg(long, value_name = "NAME", conflicts_with = "depth")]
    y: Option<String>,
    /// The column of depths
    #[arg(long, value_name = "NAME")]
    depth: Option<String>,
    /// The sheet of a workbook, if several have the column
    #[arg(long, value_name = "NAME")]
    sheet: Option<String>,
    /// The column that names each row's sounding
    #[arg(long, value_name = "COLUMN")]
    sounding: Option<String>,
    /// Fit only the layer between two depths, or two elevations with --y
    #[arg(long, value_name = "A,B", value_parser = numbers::<2>, allow_hyphen_values = true)]
    between: Option<[f64; 2]>,
    /// With --material: the study whose section tells the layers apart
    #[arg(long, value_name = "STUDY", requires = "material")]
    study: Option<PathBuf>,
    /// Fit only the rows that lie in this material of the study
    #[arg(long, value_name = "NAME", requires = "study")]
    material: Option<String>,
    /// The property that the column holds, such as cohesion [default: as its heading says]
    #[arg(long = "as", value_name = "PROPERTY")]
    property: Option<String>,
    /// The COV of an error that every reading shares [default: the column bias_cov]
    #[arg(long, value_name = "COV")]
    bias_cov: Option<f64>,
    /// Write a copy of the study with the fit, the observations and any sweep in that material
    #[arg(long, value_name = "STUDY", requires = "study")]
    write: Option<PathBuf>,
    /// Replace that file if it exists
    #[arg(long, requires = "write")]
    force: bool,
    #[command(flatten)]
    picture: Picture,
    #[command(flatten)]
    format: Format,
}

impl Fit {
    pub fn execute(&self) -> Result<(), Failure> {
        let path = self.picture.path(sibling(&self.table, ".fit.svg"))?;
        let mut options = FitOptions::new(&self.column);
        options.x.clone_from(&self.x);
        options.y.clone_from(&self.y);
        options.depth.clone_from(&self.depth);
        options.sheet.clone_from(&self.sheet);
        options.sounding.clone_from(&self.sounding);
        options.between = self.between;
        options.material = self.study.clone().zip(self.material.clone());
        options.property.clone_from(&self.property);
        options.bias_cov = self.bias_cov;
        let found = slipfield::fit(&self.table, &options)?;
        self.format
            .show(&found, |found| text(found, self.material.as_deref().unwrap_or("NAME")))?;
        path.map_or(Ok(()), |path| write_picture(&path, found.to_svg()))?;
        let Some(output) = &self.write else { return Ok(()) };
        self.study
            .iter()
            .chain([&self.table])
            .try_for_each(|input| protect_input(input, output))?;
        let (study, notes) = fitted_study(&self.table, &options, &found, output)?;
        notes.iter().for_each(|text| note(&format!("Note: {text}")));
        deliver(&study, Some(output), self.force)
    }
}

fn text(fit: &slipfield::Fit, material: &str) -> String {
    let ranked = &fit.distributions;
    let mut lines = vec![
        format!(
            "{} values: mean {:.4}, sd {:.4}, COV {:.3}, skew {:.3}\n",
            fit.count, fit.mean, fit.sd, fit.cov, fit.skew
        ),
        table::text(&[
            column("best first", ranked, |fitted| fitted.name.into()),
            column("mean", ranked, |fitted| format!("{:.4}", fitted.mean)),
            column("sd", ranked, |fitted| format!("{:.4}", fitted.sd)),
            column("min", ranked, |fitted| fixed(fitted.min, 3)),
            column("max", ranked, |fitted| fixed(fitted.max, 3)),
            column("AIC", ranked, |fitted| format!("{:.1}", fitted.aic)),
            column("KS distance", ranked, |fitted| format!("{:.3}", fitted.ks)),
        ]),
        String::new(),
    ];
    let verdict = |is_real: bool| if is_real { "significant" } else { "not significant" };
    lines.extend(fit.trend.map(|trend| {
        format!(
            "Trend: {:.4} at the top, {:+.4} per unit depth (95% interval {:+.4} to {:+.4}; {})",
            trend.at_top,
            trend.per_depth,
            trend.per_depth_low,
            trend.per_depth_high,
            verdict(trend.significant)
        )
    }));
    lines.extend(fit.theta_text.iter().cloned());
    lines.extend(table::notes(fit));
    if fit.material.as_object().is_none_or(|keys| keys.is_empty()) {
        return lines.join("\n");
    }
    let block = to_text(&fit.material);
    lines.push(format!(
        "\nTo paste into a material, beside its other keys:\n{}",
        block.trim_matches(['{', '}']).trim_matches('\n')
    ));
    lines.extend(fit.material.get("cohesion_gradient").map(|_| {
        "The gradient's levels are elevations; if you gave depths, add the ground's elevation to them.".into()
    }));
    lines.extend((!fit.theta_sweep.is_empty()).then(|| {
        let sweep =
            serde_json::json!({ format!("materials.{material}.field.theta"): fit.theta_sweep });
        format!("\nTo see how much theta matters, add to the study:\n  \"sweep\": {sweep}")
    }));
    lines.join("\n")
}
