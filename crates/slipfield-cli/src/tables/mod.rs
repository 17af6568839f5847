//! Results as text.

mod spreadsheet;
mod stability;
mod summary;

use comfy_table::{CellAlignment, Table, presets};
use serde_json::{Map, Value};
use slipfield::Comparison;

pub use spreadsheet::csv;
pub use stability::{fs_report, stability};
pub use summary::{summary, summary_parts};

const UNKNOWN: &str = "-";

pub fn comparison(rows: &[Comparison]) -> String {
    let (done, skipped): (Vec<&Comparison>, Vec<_>) =
        rows.iter().partition(|row| row.not_applicable.is_none());
    let mut lines = vec![table(vec![
        column("analysis", &done, |row| row.analysis.clone()),
        column("reliability", &done, |row| row.reliability.clone().unwrap_or(UNKNOWN.into())),
        column("FS", &done, |row| fixed(row.fs, 3)),
        column("beta", &done, |row| fixed(row.beta, 3)),
        column("pf", &done, |row| pf(row.pf, row.pf_high)),
        column("evaluations", &done, |row| row.evaluations.to_string()),
        column("seconds", &done, |row| format!("{:.3}", row.seconds)),
    ])];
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

pub fn column<Row>(heading: &str, rows: &[Row], cell: impl Fn(&Row) -> String) -> Column {
    (heading.into(), rows.iter().map(cell).collect())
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
pub fn warnings(by_point: &[&Vec<String>]) -> Vec<String> {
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

fn pf(estimate: Option<f64>, upper_limit: Option<f64>) -> String {
    match (estimate, upper_limit) {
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

pub fn fixed(value: Option<f64>, decimals: usize) -> String {
    value.map_or(UNKNOWN.into(), |value| format!("{value:.decimals$}"))
}
