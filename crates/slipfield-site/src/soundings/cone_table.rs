//! Cone tests as tables: one to a file or a sheet, or several under a column of names.

use std::collections::BTreeMap;
use std::path::Path;

use slipfield_input::InputError;
use slipfield_input::table::{Table, is_like_a_void, readings};
use slipfield_input::units::{kilopascals, metres};

use super::sounding::{ConeReading, Sounding};

/// The names that each column may have, the preferred first.
const DEPTH: &[&str] = &[
    "corrected_depth",
    "depth",
    "diepte",
    "tiefe",
    "penetration_length",
    "penetration",
    "length",
    "z",
];
const QC: &[&str] = &["qc", "q_c", "cone_resistance", "tip_resistance", "conusweerstand"];
const QT: &[&str] = &["qt", "q_t", "corrected_cone_resistance", "corrected_tip_resistance"];
const U2: &[&str] = &["u2", "u_2", "u", "pore_pressure", "pore_pressure_u2"];
const SLEEVE_FRICTION: &[&str] = &["fs", "f_s", "sleeve_friction", "local_friction"];
const NAME: &[&str] =
    &["sounding", "cpt", "cpt_id", "name", "id", "location", "loca_id", "hole_id", "test"];
const EASTING: &[&str] = &["easting", "east", "x"];
const NORTHING: &[&str] = &["northing", "north", "y"];
const GROUND: &[&str] = &["ground", "ground_level", "ground_elevation", "gl"];

/// With no unit given, a column is in megapascals if it keeps under this: the cone's resistance, and
/// the pressures beside it.
const MOST_MEGAPASCALS: [f64; 2] = [120.0, 5.0];

type Column = Vec<Option<f64>>;

pub fn read(
    path: &Path,
    bytes: Vec<u8>,
    notes: &mut Vec<String>,
) -> Result<Vec<Sounding>, InputError> {
    let (tables, others) = Table::every(path, bytes, &[QC, QT].concat())?;
    if tables.is_empty() {
        return Err(InputError::new(format!(
            "{} is not GEF, BRO XML or AGS, and as a table it has no numbers under a heading qc or qt",
            path.display()
        )));
    }
    notes.extend(
        others
            .iter()
            .map(|name| format!("the sheet \"{name}\" has no column qc or qt, and is not read")),
    );
    let mut all = Vec::new();
    for table in &tables {
        all.extend(soundings(table, notes)?);
    }
    Ok(all)
}

fn soundings(table: &Table, notes: &mut Vec<String>) -> Result<Vec<Sounding>, InputError> {
    let depths = lengths(table, DEPTH)?.ok_or_else(|| {
        InputError::new(format!("{} has no column named \"depth\"", table.label()))
    })?;
    if let Some(heading) = table.find(DEPTH).filter(|heading| table.unit(heading).is_none()) {
        notes.push(format!("\"{heading}\" has no unit, and is taken as metres"));
    }
    let [qc, qt] = [QC, QT].map(|names| pressures(table, names, MOST_MEGAPASCALS[0], notes));
    let [u2, friction] =
        [U2, SLEEVE_FRICTION].map(|names| pressures(table, names, MOST_MEGAPASCALS[1], notes));
    let (qc, qt, u2, friction) = (qc?, qt?, u2?, friction?);
    let (xs, ys, grounds) =
        (lengths(table, EASTING)?, lengths(table, NORTHING)?, lengths(table, GROUND)?);
    let mut names =
        table.find(NAME).map(|heading| table.texts(heading)).transpose()?.unwrap_or_default();
    // A column that only numbers the rows names no soundings.
    if names.len() > 1
        && names.windows(2).all(|pair| pair[0] != pair[1])
        && names.iter().all(|name| name.parse::<u64>().is_ok())
    {
        names.clear();
    }
    let mut soundings: BTreeMap<&str, Sounding> = BTreeMap::new();
    let mut name = table.sheet();
    for (row, &depth) in depths.iter().enumerate() {
        // A name may stand only in a sounding's first row.
        name = names.get(row).map(String::as_str).filter(|name| !name.is_empty()).unwrap_or(name);
        let sounding = soundings
            .entry(name)
            .or_insert_with(|| Sounding { name: name.into(), ..Sounding::default() });
        let at = |column: &Option<Column>| column.as_ref()?[row];
        sounding.plan = sounding.plan.or(at(&xs).zip(at(&ys)).map(<[f64; 2]>::from));
        sounding.ground = sounding.ground.or(at(&grounds));
        let reading = ConeReading {
            depth: 0.0,
            qc: at(&qc),
            qt: at(&qt),
            u2: at(&u2),
            sleeve_friction: at(&friction),
        };
        sounding.push(depth, false, reading);
    }
    Ok(soundings.into_values().collect())
}

fn unknown_unit(table: &Table, heading: &str, unit: &str) -> InputError {
    InputError::new(format!(
        "{}: \"{unit}\" is not a known unit of the column \"{heading}\"",
        table.label()
    ))
}

fn scaled(column: Column, factor: f64) -> Column {
    column.into_iter().map(|value| Some(factor * value?)).collect()
}

fn lengths(table: &Table, names: &[&str]) -> Result<Option<Column>, InputError> {
    let Some(heading) = table.find(names) else { return Ok(None) };
    let unit = table.unit(heading).unwrap_or("m".into());
    let factor = metres(&unit).ok_or_else(|| unknown_unit(table, heading, &unit))?;
    Ok(Some(scaled(readings(table.column(heading)?), factor)))
}

fn pressures(
    table: &Table,
    names: &[&str],
    most_megapascals: f64,
    notes: &mut Vec<String>,
) -> Result<Option<Column>, InputError> {
    let Some(heading) = table.find(names) else { return Ok(None) };
    let mut column = readings(table.column(heading)?);
    let real = column.iter().flatten().filter(|&&value| !is_like_a_void(value));
    let largest = real.fold(0.0, |largest, value| value.abs().max(largest));
    // In kilopascals 999 may be a true reading, but not if it is far above every other.
    column.iter_mut().for_each(|cell| *cell = cell.filter(|value| value.abs() <= 2.0 * largest));
    let unit = table.unit(heading).unwrap_or_else(|| {
        let unit = if largest < most_megapascals { "MPa" } else { "kPa" };
        notes.push(format!("\"{heading}\" has no unit, and by its size is taken as {unit}; write the unit in its heading"));
        unit.into()
    });
    let factor = kilopascals(&unit).ok_or_else(|| unknown_unit(table, heading, &unit))?;
    Ok(Some(scaled(column, factor)))
}
