//! Results as text.

use comfy_table::{CellAlignment, Table, presets};
use serde_json::{Map, Value};
use slipfield::{ModeShares, PointSummary, Stability, Summary, Trial};

const UNKNOWN: &str = "-";

pub fn summary(summary: &Summary) -> String {
    let points = &summary.points;
    let mut columns =
        swept_columns(&points.iter().map(|point| &point.parameters).collect::<Vec<_>>());
    let mut add = |heading: &str, cell: &dyn Fn(&PointSummary) -> String| {
        columns.push((heading.into(), points.iter().map(cell).collect()))
    };
    add("n", &|point| point.realisations.to_string());
    add("failures", &|point| point.failures.to_string());
    add("pf", &pf);
    add("95% interval", &|point| {
        point.pf_low.zip(point.pf_high).map_or(UNKNOWN.into(), |(low, high)| {
            format!("{} to {}", probability(low), probability(high))
        })
    });
    add("beta", &|point| match (point.beta, point.beta_low) {
        (None, Some(least)) => format!("> {least:.2}"),
        (beta, _) => fixed(beta, 2),
    });
    add("mean FS", &|point| fixed(point.fs_mean, 3));
    add("sd FS", &|point| fixed(point.fs_sd, 3));
    let of_failures = points.iter().any(|point| {
        (point.modes.is_none() || !point.levels.is_empty()) && point.failure_modes.is_some()
    });
    let modes: [(&str, fn(ModeShares) -> f64); 4] = [
        ("shallow", |m| m.shallow),
        ("toe", |m| m.toe),
        ("deep", |m| m.deep),
        ("multiple", |m| m.multiple),
    ];
    for (heading, share) in modes {
        let shares =
            |point: &PointSummary| if of_failures { point.failure_modes } else { point.modes };
        add(heading, &|point| {
            shares(point).map_or(UNKNOWN.into(), |shares| percent(share(shares)))
        });
    }
    if points.iter().any(|point| point.evaluations != point.realisations) {
        add("evaluations", &|point| point.evaluations.to_string());
    }
    if points.iter().any(|point| point.not_converged > 0) {
        add("not converged", &|point| point.not_converged.to_string());
    }

    let mut lines: Vec<String> = summary.name.iter().cloned().chain([table(columns)]).collect();
    if of_failures {
        lines.push("The modes are shares of the failures.".into());
    }
    if !summary.complete {
        lines.push("Incomplete: the run was interrupted or is still going.".into());
    }
    lines.extend(warnings(&points.iter().map(|point| &point.warnings).collect::<Vec<_>>()));
    lines.join("\n")
}

pub fn stability(result: &Stability) -> String {
    let shares = result
        .dissipation_share
        .iter()
        .filter_map(|(name, share)| Some(format!("{name} {}", percent(share.as_f64()?))));
    let rows = [
        ("Factor of safety", Some(format!("{:.3}", result.fs))),
        ("Lower bound", result.fs_lower.map(|bound| format!("{:.3}", (bound * 1e3).floor() / 1e3))),
        ("Mode", Some(result.mode.into())),
        (
            "Slip surface",
            result.slip_depth.map(|depth| {
                format!(
                    "from x = {} to x = {}, {depth:.2} deep",
                    fixed(result.entry_x, 2),
                    fixed(result.exit_x, 2)
                )
            }),
        ),
        ("Sliding area", result.sliding_area.map(|area| format!("{area:.1}"))),
        (
            "Dissipation",
            Some(shares.collect::<Vec<_>>().join(", ")).filter(|text| !text.is_empty()),
        ),
        (
            "Mesh",
            result
                .elements
                .map(|count| format!("{count} elements of size {}", fixed(result.element_size, 3))),
        ),
        (
            "Iterations",
            Some(format!("{} ({})", result.iterations, result.status.replace('_', " "))),
        ),
    ];
    let mut lines: Vec<String> = rows
        .into_iter()
        .filter_map(|(label, text)| Some(format!("{label:<18}{}", text?)))
        .collect();
    lines.extend(warnings(&[&result.warnings]));
    if !result.trials.is_empty() {
        let column = |heading: &str, cell: fn(&Trial) -> String| {
            (heading.into(), result.trials.iter().map(cell).collect())
        };
        lines.extend([
            String::new(),
            table(vec![
                column("trial F", |trial| format!("{:.3}", trial.factor)),
                column("iterations", |trial| trial.iterations.to_string()),
                column("largest displacement", |trial| format!("{:.4e}", trial.max_displacement)),
                column("verdict", |trial| if trial.stable { "stable" } else { "failed" }.into()),
            ]),
        ]);
    }
    if !result.points.is_empty() {
        let points = &result.points;
        let mut columns =
            swept_columns(&points.iter().map(|point| &point.parameters).collect::<Vec<_>>());
        columns
            .push(("FS".into(), points.iter().map(|point| format!("{:.3}", point.fs)).collect()));
        columns.push(("mode".into(), points.iter().map(|point| point.mode.into()).collect()));
        lines.extend(["\nAt each point of the sweep:".into(), table(columns)]);
        lines.extend(warnings(&points.iter().map(|point| &point.warnings).collect::<Vec<_>>()));
    }
    lines.join("\n")
}

/// A heading and its cells.
pub type Column = (String, Vec<String>);

pub fn table(columns: Vec<Column>) -> String {
    let mut table = Table::new();
    table.load_style(presets::NOTHING).set_header(columns.iter().map(|column| &column.0));
    for row in 0..columns.first().map_or(0, |column| column.1.len()) {
        table.add_row(columns.iter().map(|column| &column.1[row]));
    }
    for (index, column) in table.column_iter_mut().enumerate() {
        column
            .set_padding((if index == 0 { 0 } else { 2 }, 0))
            .set_cell_alignment(CellAlignment::Right);
    }
    table.trim_fmt()
}

fn swept_columns(points: &[&Map<String, Value>]) -> Vec<Column> {
    let paths: Map<String, Value> = points.iter().flat_map(|&point| point.clone()).collect();
    let cell = |value: Option<&Value>| match value {
        None => UNKNOWN.into(),
        Some(Value::Null) => "none".into(),
        Some(Value::String(text)) => text.clone(),
        Some(value) if value.to_string().chars().count() > 40 => {
            value.to_string().chars().take(37).chain("...".chars()).collect()
        }
        Some(value) => value.to_string(),
    };
    let heading = |path: &str| {
        if path == "field.theta_over_height" { "Theta".into() } else { path.to_string() }
    };
    paths
        .keys()
        .map(|path| (heading(path), points.iter().map(|point| cell(point.get(path))).collect()))
        .collect()
}

/// Each warning once, with the points that it is about unless that is all of them.
fn warnings(by_point: &[&Vec<String>]) -> Vec<String> {
    let mut lines = Vec::new();
    for warning in by_point.iter().copied().flatten() {
        let points: Vec<String> = (0..by_point.len())
            .filter(|&k| by_point[k].contains(warning))
            .map(|k| k.to_string())
            .collect();
        let place = if points.len() == by_point.len() {
            String::new()
        } else {
            format!(" (point {})", points.join(", "))
        };
        let line = format!("Warning{place}: {warning}");
        if !lines.contains(&line) {
            lines.push(line);
        }
    }
    lines
}

fn pf(point: &PointSummary) -> String {
    match (point.pf, point.pf_high) {
        (Some(0.0), Some(limit)) => format!("< {}", probability(limit)),
        (pf, _) => pf.map_or(UNKNOWN.into(), probability),
    }
}

fn probability(value: f64) -> String {
    match value {
        0.0 => "0".into(),
        0.01.. => format!("{value:.4}"),
        _ => format!("{value:.2e}"),
    }
}

fn percent(share: f64) -> String {
    format!("{:.1}%", 100.0 * share)
}

fn fixed(value: Option<f64>, decimals: usize) -> String {
    value.map_or(UNKNOWN.into(), |value| format!("{value:.decimals$}"))
}
