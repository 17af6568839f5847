//! Tables for a terminal or a page, and the way that figures are written in them.

use comfy_table::{CellAlignment, Table, presets};

use crate::escape;

/// Stands for a figure that is not known.
pub const UNKNOWN: &str = "-";

/// A heading and its cells.
pub struct Column {
    /// The heading.
    pub heading: String,
    /// One for each row.
    pub cells: Vec<String>,
}

/// A column with a cell for each of `rows`.
pub fn column<Row>(heading: &str, rows: &[Row], cell: impl Fn(&Row) -> String) -> Column {
    Column { heading: heading.into(), cells: rows.iter().map(cell).collect() }
}

/// Aligned to the right, with no rules.
pub fn text(columns: &[Column]) -> String {
    let mut table = Table::new();
    table.load_style(presets::NOTHING).set_header(columns.iter().map(|column| &column.heading));
    for row in 0..row_count(columns) {
        table.add_row(columns.iter().map(|column| &column.cells[row]));
    }
    for (index, column) in table.column_iter_mut().enumerate() {
        column
            .set_padding((if index == 0 { 0 } else { 2 }, 0))
            .set_cell_alignment(CellAlignment::Right);
    }
    table.trim_fmt()
}

/// With every heading and cell escaped.
pub fn html(columns: &[Column], class: &str) -> String {
    let headings: String =
        columns.iter().map(|column| format!("<th>{}</th>", escape(&column.heading))).collect();
    let row = |index: usize| {
        let cells: String = columns
            .iter()
            .map(|column| format!("<td>{}</td>", escape(&column.cells[index])))
            .collect();
        format!("<tr>{cells}</tr>")
    };
    let rows: String = (0..row_count(columns)).map(row).collect();
    format!(
        "<div class=\"scroll\"><table class=\"{class}\"><tr>{headings}</tr>{rows}</table></div>"
    )
}

fn row_count(columns: &[Column]) -> usize {
    columns.first().map_or(0, |column| column.cells.len())
}

/// Each warning once, with the points that it is about unless that is all of them.
pub fn warnings(by_point: &[&Vec<String>]) -> Vec<String> {
    labelled("Warning", by_point)
}

/// Each assumption once, with the points that it is about unless that is all of them.
pub fn assumptions(by_point: &[&Vec<String>]) -> Vec<String> {
    labelled("Assumption", by_point)
}

fn labelled(label: &str, by_point: &[&Vec<String>]) -> Vec<String> {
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
        let line = format!("{label}{place}: {warning}");
        if !lines.contains(&line) {
            lines.push(line);
        }
    }
    lines
}

/// An estimate, or its upper limit if no failure was seen.
pub fn pf(estimate: Option<f64>, upper_limit: Option<f64>) -> String {
    match (estimate, upper_limit) {
        (Some(0.0), Some(limit)) => format!("< {}", probability(limit)),
        (pf, _) => pf.map_or(UNKNOWN.into(), probability),
    }
}

/// With an exponent if it is small.
pub fn probability(value: f64) -> String {
    match value {
        0.0 => "0".into(),
        0.01.. => format!("{value:.4}"),
        _ => format!("{value:.2e}"),
    }
}

/// A share, to a tenth of a per cent.
pub fn percent(share: f64) -> String {
    format!("{:.1}%", 100.0 * share)
}

/// To so many decimals, if it is known.
pub fn fixed(value: Option<f64>, decimals: usize) -> String {
    value.map_or(UNKNOWN.into(), |value| format!("{value:.decimals$}"))
}
