//! A table of a material's observations, as columns in the study's units.

use std::collections::HashMap;
use std::path::Path;

use serde_json::{Map, Value};
use slipfield_input::table::{BIAS_COLUMN, OFFSET_COLUMN, Table, Wanted, readings, scaled};
use slipfield_input::units::{Dimension, Reference, System};
use slipfield_input::{InputError, Ledger};
use slipfield_slope::Property;

/// The endings of the column that gives a measurement's error as a standard deviation.
const ERROR_ENDINGS: [&str; 2] = ["sd", "error"];

type Column = Vec<Option<f64>>;

pub fn columns(path: &Path, system: System, ledger: &Ledger) -> Result<Value, InputError> {
    let names: Vec<&str> = Property::ORDINARY.iter().map(|property| property.key()).collect();
    let advice = "put all the readings in one sheet";
    let table =
        Table::read(path, Wanted { key: "x", beside: &names, sheet: None, advice }, ledger)?;
    table.check_reference("y", Reference::Datum, "subtract them from the ground's level")?;
    let coordinates =
        ["x", "y"].into_iter().chain(table.find(&[OFFSET_COLUMN]).map(|_| OFFSET_COLUMN));
    let coordinates: Vec<&str> = coordinates.collect();
    let mut places: Vec<Column> = Vec::new();
    for (name, factor) in coordinates.iter().zip(table.coordinate_factors(&coordinates, system)?) {
        places.push(scaled(table.column(name)?, factor));
    }
    let measured: Vec<&str> =
        names.iter().copied().filter(|&name| table.find(&[name]).is_some()).collect();
    if measured.is_empty() {
        return Err(InputError::new(format!(
            "{} has no column named after a property ({}); it has {}",
            path.display(),
            names.join(", "),
            table.headings().join(", ")
        )));
    }
    let mut columns = Map::new();
    for &name in &measured {
        let factor = |heading: &str| {
            Dimension::of_key(name)
                .map_or(Ok(None), |own| table.factor_to_study(heading, own, system))
        };
        let own_factor = factor(name)?.unwrap_or(1.0);
        let values = scaled(readings(table.column(name)?), own_factor);
        let alone =
            ERROR_ENDINGS.iter().filter(|_| measured.len() == 1).map(|ending| ending.to_string());
        let mut headings =
            ERROR_ENDINGS.iter().map(|ending| format!("{name}_{ending}")).chain(alone);
        let errors = match headings.find_map(|heading| table.find(&[&heading])) {
            Some(heading) => {
                Some(scaled(table.column(heading)?, factor(heading)?.unwrap_or(own_factor)))
            }
            None => None,
        };
        check_repeats(&table, name, &places, &values, errors.as_deref())?;
        columns.insert(name.into(), values.into());
        columns.extend(errors.map(|errors| (format!("{name}_sd"), errors.into())));
    }
    columns.extend(
        coordinates.into_iter().zip(places).map(|(name, column)| (name.into(), column.into())),
    );
    columns.extend(
        table.optional_column(BIAS_COLUMN)?.map(|column| (BIAS_COLUMN.into(), column.into())),
    );
    table.excuse(|_, _| true);
    Ok(columns.into())
}

/// Refuses two exact readings at one place that differ. `places` are x, y and any offset.
fn check_repeats(
    table: &Table,
    name: &str,
    places: &[Column],
    values: &[Option<f64>],
    errors: Option<&[Option<f64>]>,
) -> Result<(), InputError> {
    let mut exact: HashMap<[u64; 3], usize> = HashMap::new();
    for (row, value) in values.iter().enumerate() {
        let refuse = |cause: &str| Err(table.error(table.row_number(row), cause));
        let error = errors.and_then(|errors| errors[row]).unwrap_or(0.0);
        let (Some(x), Some(y), Some(value)) = (places[0][row], places[1][row], *value) else {
            continue;
        };
        if error < 0.0 {
            return refuse("a measurement's error must not be negative");
        } else if error > 0.0 {
            continue;
        }
        let offset = places.get(2).and_then(|offsets| offsets[row]).unwrap_or(0.0);
        let first = *exact.entry([x, y, offset].map(|at| (at + 0.0).to_bits())).or_insert(row);
        if let Some(other) = values[first].filter(|&other| other != value) {
            return refuse(&format!(
                "contradictory repeat: {name} is {value} here but {other} in row {}, at the same place; keep one, or give their error in a column {name}_sd",
                table.row_number(first)
            ));
        }
    }
    Ok(())
}
