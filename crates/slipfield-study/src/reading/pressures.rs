//! A table of pore pressures, as another program exports it.

use std::path::Path;

use serde_json::{Value, json};
use slipfield_input::InputError;
use slipfield_input::table::{Table, Wanted, bare, readings};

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

/// Each as x, y and the pressure.
pub fn rows(path: &Path) -> Result<Value, InputError> {
    let advice = "put the pressures in one sheet";
    let table = Table::read(path, Wanted { key: "x", beside: &["y"], sheet: None, advice })?;
    let squeezed = |name: &str| bare(name).replace([' ', '_', '-'], "");
    let named =
        |name: &str| table.headings().iter().find(|heading| squeezed(heading) == squeezed(name));
    let heading = HEADINGS.into_iter().find_map(named).map_or("pore_pressure", String::as_str);
    let [xs, ys] = [table.column("x")?, table.column("y")?];
    let pressures = readings(table.column(heading)?);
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
