//! Brings the tables of observations, pore pressures and accelerations into the study, so that a results file holds it.

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use serde_json::{Map, Value};
use slipfield_input::InputError;
use slipfield_input::table::{BIAS_COLUMN, OFFSET_COLUMN, Table, Wanted, readings};
use slipfield_input::words::same_word;
use slipfield_slope::Property;

use super::{accelerations, pressures};
use crate::Problem;

/// The endings of the column that gives a measurement's error as a standard deviation.
const ERROR_ENDINGS: [&str; 2] = ["sd", "error"];

type Reader = fn(&Path) -> Result<Value, InputError>;

pub struct Tables {
    /// The study's own.
    folder: PathBuf,
    /// The columns of each, by its path as typed.
    pub read: Map<String, Value>,
    /// The files that they came from.
    pub files: Vec<PathBuf>,
}

impl Tables {
    /// `known` are tables that came with the study, and need no file.
    pub fn new(folder: &Path, known: Map<String, Value>) -> Self {
        Self { folder: folder.into(), read: known, files: Vec::new() }
    }

    /// Replaces each path by its table's columns.
    pub fn inline(&mut self, root: &mut Value) -> Result<(), Problem> {
        for (name, material) in
            member(root, "materials").and_then(Value::as_object_mut).into_iter().flatten()
        {
            let given = member(material, "observations");
            self.replace(given, columns)
                .map_err(|error| Problem::new(&["materials", name, "observations"], error))?;
        }
        let others: [(&[&str], Reader); 3] = [
            (&["slope", "water", "pressures"], pressures::rows),
            (&["reliability", "survived", "slope.water.pressures"], pressures::rows),
            (&["slope", "seismic", "record"], accelerations::rows),
        ];
        others.into_iter().try_for_each(|(path, read)| {
            let given = path.iter().try_fold(&mut *root, |value, key| member(value, key));
            self.replace(given, read).map_err(|error| Problem::new(path, error))
        })
    }

    fn replace(&mut self, given: Option<&mut Value>, read: Reader) -> Result<(), InputError> {
        let Some((path, given)) =
            given.and_then(|given| Some((String::from(given.as_str()?), given)))
        else {
            return Ok(());
        };
        if !self.read.contains_key(&path) {
            let file = self.folder.join(path.replace('\\', "/"));
            let table = read(&file);
            self.files.push(file);
            self.read.insert(path.clone(), table?);
        }
        *given = self.read[&path].clone();
        Ok(())
    }
}

fn member<'a>(value: &'a mut Value, name: &str) -> Option<&'a mut Value> {
    value.as_object_mut()?.iter_mut().find(|(key, _)| same_word(key, name)).map(|(_, value)| value)
}

fn columns(path: &Path) -> Result<Value, InputError> {
    let names: Vec<&str> = Property::ORDINARY.iter().map(|property| property.key()).collect();
    let advice = "put all the readings in one sheet";
    let table = Table::read(path, Wanted { key: "x", beside: &names, sheet: None, advice })?;
    let (xs, ys, mut columns) = (table.column("x")?, table.column("y")?, Map::new());
    let measured: Vec<_> = names
        .iter()
        .filter_map(|&name| Some((name, table.optional_column(name).transpose()?.map(readings))))
        .collect();
    if measured.is_empty() {
        return Err(InputError::new(format!(
            "{} has no column named after a property ({}); it has {}",
            path.display(),
            names.join(", "),
            table.headings().join(", ")
        )));
    }
    let offsets = table.optional_column(OFFSET_COLUMN)?;
    let is_only_one = measured.len() == 1;
    for (name, values) in measured {
        let (values, mut errors) = (values?, None);
        for heading in ERROR_ENDINGS
            .iter()
            .flat_map(|ending| {
                [Some(format!("{name}_{ending}")), is_only_one.then(|| ending.to_string())]
            })
            .flatten()
        {
            errors = errors.or(table.optional_column(&heading)?);
        }
        let mut exact: HashMap<[u64; 3], usize> = HashMap::new();
        for (row, value) in values.iter().enumerate() {
            let error = errors.as_ref().and_then(|errors| errors[row]).unwrap_or(0.0);
            let (Some(x), Some(y), Some(value)) = (xs[row], ys[row], *value) else { continue };
            if error < 0.0 {
                return Err(table
                    .error(table.row_number(row), "a measurement's error must not be negative"));
            }
            let first = if error == 0.0 {
                let offset = offsets.as_ref().and_then(|offsets| offsets[row]).unwrap_or(0.0);
                *exact.entry([x, y, offset].map(|at| (at + 0.0).to_bits())).or_insert(row)
            } else {
                row
            };
            if let Some(other) = values[first].filter(|&other| other != value) {
                let cause = format!(
                    "{name} is {value} here but {other} in row {}, at the same place; keep one, or give their error in a column {name}_sd",
                    table.row_number(first)
                );
                return Err(
                    table.error(table.row_number(row), &format!("contradictory repeat: {cause}"))
                );
            }
        }
        columns.insert(name.into(), values.into());
        columns.extend(errors.map(|errors| (format!("{name}_sd"), errors.into())));
    }
    columns.extend([("x".into(), xs.into()), ("y".into(), ys.into())]);
    for (name, column) in
        [(OFFSET_COLUMN, offsets), (BIAS_COLUMN, table.optional_column(BIAS_COLUMN)?)]
    {
        columns.extend(column.map(|column| (name.into(), column.into())));
    }
    Ok(columns.into())
}
