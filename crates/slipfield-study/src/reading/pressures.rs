//! A table of pore pressures, as another program exports it.

use std::path::Path;

use serde_json::{Value, json};
use slipfield_input::table::{Table, Wanted, bare, readings, scaled};
use slipfield_input::units::{Dimension, Reference, System};
use slipfield_input::{InputError, Ledger};

/// In any case and spacing. A head is no pressure, and is not guessed to be one.
const HEADINGS: [&str; 7] = [
    "pore pressure",
    "pore water pressure",
    "porewater pressure",
    "water pressure",
    "pwp",
    "pressure",
    "u",
];

/// Reads a table of pore pressures, as rows of x, y and the pressure in the study's units.
pub fn rows(path: &Path, system: System, ledger: &Ledger) -> Result<Value, InputError> {
    let advice = "put the pressures in one sheet";
    let table =
        Table::read(path, Wanted { key: "x", beside: &["y"], sheet: None, advice }, ledger)?;
    let squeezed = |name: &str| bare(name).replace([' ', '_', '-'], "");
    let named =
        |name: &str| table.headings().iter().find(|heading| squeezed(heading) == squeezed(name));
    let heading = HEADINGS.into_iter().find_map(named).map_or("pore_pressure", String::as_str);
    table.check_reference("y", Reference::Datum, "subtract them from the ground's level")?;
    let factors = table.coordinate_factors(&["x", "y"], system)?;
    let [xs, ys] = [scaled(table.column("x")?, factors[0]), scaled(table.column("y")?, factors[1])];
    let factor = table.factor_to_study(heading, Dimension::Pressure, system)?.unwrap_or(1.0);
    let pressures = scaled(readings(table.column(heading)?), factor);
    table.excuse(|_, _| true);
    let row = |index: usize| match [xs[index], ys[index], pressures[index]] {
        [None, None, None] => None,
        [Some(x), Some(y), Some(pressure)] => Some(Ok(json!([x, y, pressure]))),
        _ => Some(Err(table.error(
            table.row_number(index),
            "this row lacks its x, its y or its pressure; fill it in, or delete it",
        ))),
    };
    (0..xs.len()).filter_map(row).collect()
}
