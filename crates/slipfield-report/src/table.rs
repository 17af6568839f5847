//! Tables for a terminal or a page, and the way that figures are written in them.

use std::collections::HashMap;

use comfy_table::{CellAlignment, Table, presets};
use slipfield_notes::{Note, Noted};

/// Stands for a figure that is not known.
pub const UNKNOWN: &str = "-";

/// A heading and its cells.
pub struct Column {
    /// The heading.
    pub heading: String,
    /// A cell for each row.
    pub cells: Vec<String>,
}

/// A column with a cell for each of `rows`.
pub fn column<Row>(heading: &str, rows: &[Row], cell: impl Fn(&Row) -> String) -> Column {
    Column { heading: heading.into(), cells: rows.iter().map(cell).collect() }
}

/// A table for a terminal, aligned to the right, with no rules.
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

pub(crate) fn row_count(columns: &[Column]) -> usize {
    columns.first().map_or(0, |column| column.cells.len())
}

/// A line for each of a result's assumptions, and then for each of its warnings.
pub fn notes(result: &impl Noted) -> Vec<String> {
    notes_of_points(std::slice::from_ref(result))
}

/// A line for each assumption of a sweep, and then for each warning. It names the points that it is
/// about, unless that is all of them.
pub fn notes_of_points(points: &[impl Noted]) -> Vec<String> {
    [labelled(points, "Assumption", |note| note.code.is_none()), warnings_of_points(points)]
        .concat()
}

/// A line for each warning of a sweep, with the points that it is about unless that is all of them.
pub fn warnings_of_points(points: &[impl Noted]) -> Vec<String> {
    labelled(points, "Warning", |note| note.code.is_some())
}

fn labelled(points: &[impl Noted], label: &str, is_wanted: fn(&Note) -> bool) -> Vec<String> {
    let mut order = Vec::new();
    let mut places: HashMap<_, Vec<String>> = HashMap::new();
    for (point, result) in points.iter().enumerate() {
        for Note { text, .. } in result.notes().into_iter().filter(is_wanted) {
            places
                .entry(text)
                .or_insert_with_key(|text| {
                    order.push(text.clone());
                    Vec::new()
                })
                .push(point.to_string());
        }
    }
    let line = |text| match &places[&text] {
        all if all.len() >= points.len() => format!("{label}: {text}"),
        some => format!("{label} (point {}): {text}", some.join(", ")),
    };
    order.into_iter().map(line).collect()
}

/// An estimate, or its upper limit if no failure was seen.
pub fn pf(estimate: Option<f64>, upper_limit: Option<f64>) -> String {
    match (estimate, upper_limit) {
        (Some(0.0), Some(limit)) => format!("< {}", probability(limit)),
        (pf, _) => pf.map_or(UNKNOWN.into(), probability),
    }
}

/// A probability, with an exponent if it is small.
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

/// A number to so many decimals, if it is known.
pub fn fixed(value: Option<f64>, decimals: usize) -> String {
    value.map_or(UNKNOWN.into(), |value| format!("{value:.decimals$}"))
}
