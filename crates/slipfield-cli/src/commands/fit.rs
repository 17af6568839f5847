//! `fit`: the statistics of a column of site data.

use std::path::PathBuf;

use clap::Args;
use slipfield::FitOptions;
use slipfield::internal::to_text;
use slipfield_plot::table::{self, column, fixed, warnings};

use crate::arguments::{Format, sibling};
use crate::failure::Failure;
use crate::files::{Picture, write_picture};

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
        let found = slipfield::fit(&self.table, &options)?;
        self.format.show(&found, text)?;
        path.map_or(Ok(()), |path| write_picture(&path, found.to_svg()))
    }
}

fn text(fit: &slipfield::Fit) -> String {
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
            "Trend: {:.4} at the top, {:+.4} per unit depth ({} at 5%)",
            trend.at_top,
            trend.per_depth,
            verdict(trend.significant)
        )
    }));
    lines.extend(fit.theta_text.iter().cloned());
    lines.extend(warnings(&[&fit.warnings]));
    let block = to_text(&fit.material);
    lines.push(format!(
        "\nTo paste into a material, beside its other keys:\n{}",
        block.trim_matches(['{', '}']).trim_matches('\n')
    ));
    lines.extend(fit.material.get("cohesion_gradient").map(|_| {
        "\"below\" is an elevation; if you gave depths, add the ground's elevation to it.".into()
    }));
    lines.join("\n")
}
