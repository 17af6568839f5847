//! What a study has no keys for: supports, line loads, joints and xslope's options for elements.

use super::analysis::is_for_slices;
use super::book::Book;
use super::geometry::Geometry;
use super::materials::Soils;
use super::options::Options;
use crate::import::findings::Findings;

/// Each sheet of one item to a row, the heading that a row in use must fill, and what it holds.
const TABLES: [[&str; 3]; 4] = [
    ["reinforce", "x1", "the reinforcement is left out"],
    ["piles", "x1", "the piles are left out"],
    ["lloads", "x", "the line loads are left out"],
    ["joints", "x1", "the joints are left out"],
];
const HEADER_ROW: usize = 2;
/// The sheets that are read elsewhere, or that matter only to a seepage analysis or a drawing.
const OTHER_SHEETS: [&str; 12] = [
    "main",
    "plot",
    "mat",
    "profile",
    "polygon",
    "piezo",
    "circles",
    "non-circ",
    "dloads",
    "dloads (2)",
    "seep bc",
    "seep bc (2)",
];

pub fn report(
    book: Book,
    options: &Options,
    geometry: &Geometry,
    soils: &Soils,
    findings: &mut Findings,
) -> Result<(), String> {
    if book.has_known_layout() {
        report_tables(book, findings)?;
    } else {
        report_unknown_sheets(book, findings);
    }
    report_element_options(book, options, geometry, soils, findings);
    Ok(())
}

fn report_tables(book: Book, findings: &mut Findings) -> Result<(), String> {
    for [name, heading, what] in TABLES {
        let sheet = book.sheet(name);
        let Some(key) = sheet.across(HEADER_ROW).find(|entry| entry.word() == heading) else {
            if sheet.entries().any(|entry| entry.column > 0 && entry.is_number()) {
                return Err(sheet
                    .at(0, HEADER_ROW)
                    .error(format!("this row has no heading \"{heading}\"")));
            }
            continue;
        };
        let first = sheet.at(key.column, HEADER_ROW + 1);
        if !first.is_blank() {
            findings.lose(&first.place(), what);
        } else if let Some(stray) = sheet.down(key.column, first.row).find(|x| x.is_number()) {
            findings.note(
                &stray.place(),
                format!(
                    "the rows from here on are skipped as in xslope, since {} is blank",
                    first.place()
                ),
            );
        }
    }
    Ok(())
}

fn report_unknown_sheets(book: Book, findings: &mut Findings) {
    for grid in
        book.grids.iter().filter(|grid| !OTHER_SHEETS.contains(&grid.name.to_lowercase().as_str()))
    {
        // The first column holds the template's row numbers.
        if let Some(value) =
            book.sheet(&grid.name).entries().find(|entry| entry.column > 0 && entry.is_number())
        {
            findings.lose(&value.place(), "this sheet is left out");
        }
    }
}

/// These change no answer by slices, so they are losses only in a workbook meant for elements.
fn report_element_options(
    book: Book,
    options: &Options,
    geometry: &Geometry,
    soils: &Soils,
    findings: &mut Findings,
) {
    let mut found = Vec::new();
    for soil in soils.values().filter(|soil| !soil.row.cell("tcut").is_blank()) {
        found.push((soil.row.cell("tcut").place(), "the tension cut-off"));
    }
    if !options.k0.is_blank() {
        found.push((options.k0.place(), "the initial stress K0"));
    }
    if options.sides.word() == "fixed" {
        found.push((options.sides.place(), "the fixing of the sides"));
    }
    for place in &geometry.reduction_zones {
        found.push((place.clone(), "the zone of strength reduction"));
    }
    if !is_for_slices(book) {
        for (place, what) in found {
            findings
                .lose(&place, format!("{what}, which xslope's finite elements use, is left out"));
        }
    } else if !found.is_empty() {
        let places: Vec<String> = found.into_iter().map(|(place, _)| place).collect();
        findings.note(
            &places.join(", "),
            "only xslope's finite elements use this, and the study does not have it",
        );
    }
}
