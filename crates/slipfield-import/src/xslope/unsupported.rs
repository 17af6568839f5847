//! What a study has no keys for: joints, and xslope's options for elements.

use super::analysis::is_for_slices;
use super::book::Book;
use super::geometry::Geometry;
use super::materials::Soils;
use super::options::Options;
use super::rows::items;
use crate::findings::Findings;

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
        if let Some(joint) = items(book, "joints", "x1", findings)?.first() {
            findings.lose(&joint.cell("x1").place(), "the joints are left out");
        }
    } else {
        report_unknown_sheets(book, findings);
    }
    report_element_options(book, options, geometry, soils, findings);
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

/// Reports the options for finite elements. They change no answer by slices, so they are losses
/// only in a workbook meant for elements.
fn report_element_options(
    book: Book,
    options: &Options,
    geometry: &Geometry,
    soils: &Soils,
    findings: &mut Findings,
) {
    let mut found = Vec::new();
    for soil in soils.values().filter(|soil| {
        !soil.row.cell("tcut").is_blank() && soil.keys.get("tension_cutoff").is_none()
    }) {
        found.push((soil.row.cell("tcut").place(), "the tension cut-off"));
    }
    if !is_for_slices(book) {
        for bar in items(book, "reinforce", "x1", &mut Findings::default()).unwrap_or_default() {
            found.extend(
                bar.cell("tres")
                    .is_number()
                    .then(|| (bar.cell("tres").place(), "the residual strength")),
            );
            found.extend(
                (bar.cell("joint").word() == "yes")
                    .then(|| (bar.cell("joint").place(), "the joint along a sheet")),
            );
        }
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
