//! An xslope workbook. Each cell is read from where xslope reads it, and means what it means there.
//! So a hidden cell counts, as it does there. A cell that xslope's answer does not depend on is
//! passed over without a note.

mod analysis;
mod body;
mod book;
mod conventions;
mod flow_boundaries;
mod flow_times;
mod geometry;
mod lists;
mod loads;
mod materials;
mod options;
mod permeability;
mod rows;
mod sheet;
mod supports;
mod unsupported;
mod water;

use serde_json::{Map, Value, json};
use slipfield_input::table::Grid;
use slipfield_input::{Item, Ledger};

use crate::findings::Findings;
use book::Book;
use geometry::Geometry;
use options::Options;
use water::Water;

/// Whether a workbook is xslope's, by the sheets that every template has.
pub fn is_its_workbook(grids: &[Grid]) -> bool {
    grids
        .iter()
        .any(|grid| ["mat", "main"].iter().any(|name| grid.name.trim().eq_ignore_ascii_case(name)))
}

pub fn read(grids: &[Grid], ledger: &Ledger, findings: &mut Findings) -> Result<Value, String> {
    let book = Book::new(grids)?;
    for grid in book.foreign_sheets() {
        ledger.enter(Item::Sheet, &format!("\"{}\"", grid.name)).excused();
    }
    let options = Options::read(book, findings)?;
    let geometry = Geometry::read(book, findings)?;
    let mut soils = materials::read(book, &geometry, analysis::is_for_slices(book), findings)?;
    let water = Water::read(book, &options, &geometry, &mut soils, findings)?;
    let has_second_line = water.has_second_line;

    let mut slope = geometry.keys(|id| soils.get(&id).map(|soil| soil.name.as_str()));
    water.add_keys(&mut slope, &options, &mut soils, findings)?;
    options.add_keys(&mut slope, findings);
    if book.has_known_layout() {
        supports::add_keys(book, &geometry, &soils, &mut slope, findings)?;
    }
    let analysis = analysis::read(book, &options, &geometry, &soils, findings)?;
    unsupported::report(book, &options, &geometry, &soils, findings)?;

    let materials: Map<String, Value> =
        soils.into_values().map(|soil| (soil.name, soil.keys)).collect();
    let mut study =
        json!({ "name": "", "slope": slope, "materials": materials, "analysis": analysis });
    conventions::add_keys(&mut study, has_second_line);
    Ok(study)
}
