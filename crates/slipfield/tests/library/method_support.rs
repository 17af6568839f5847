//! The manual's table of what each method supports is the one that refuses studies.

use slipfield_study::{FEATURES, Feature, Solver};

const PAGE: &str = include_str!("../../../../docs/reference/method-support.md");
const COLUMNS: [Solver; 4] =
    [Solver::Collapse, Solver::Viscoplastic, Solver::Slices, Solver::Bricks];

fn row(feature: &Feature) -> String {
    let cells =
        COLUMNS.map(|solver| if feature.supported_by.contains(&solver) { "Yes" } else { "No" });
    let (first, rest) = feature.name.split_at(1);
    format!("| {}{rest} | `{}` | {} |\n", first.to_uppercase(), feature.key, cells.join(" | "))
}

#[test]
fn the_manual_has_the_table() {
    let rows: String = FEATURES.iter().map(row).collect();
    let table = format!(
        "| Feature | Key | `collapse` | `viscoplastic` | Slices | Three dimensions |\n|---|---|---|---|---|---|\n{rows}\n"
    );
    assert!(PAGE.contains(&table), "docs/reference/method-support.md must hold:\n\n{table}");
}
