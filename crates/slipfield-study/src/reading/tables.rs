//! Brings the tables of observations, pore pressures and accelerations into the study, so that a results file holds it.

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use serde::Deserialize;
use serde_json::{Map, Value};
use slipfield_input::units::System;
use slipfield_input::words::same_word;
use slipfield_input::{InputError, Ledger};
use slipfield_notes::{Code, Note};

use super::{accelerations, observations, pressures};
use crate::Problem;
use crate::spec::UnitsName;

type Reader = fn(&Path, System, &Ledger) -> Result<Value, InputError>;

pub struct Tables {
    /// The study's own.
    folder: PathBuf,
    /// The columns of each, by its path as typed.
    pub read: Map<String, Value>,
    /// The files that they came from.
    pub files: Vec<PathBuf>,
    /// For each that came from a file: the units that it was converted to, and what it held besides.
    readings: HashMap<String, (System, Vec<Note>)>,
}

impl Tables {
    /// `known` are tables that came with the study, and need no file.
    pub fn new(folder: &Path, known: Map<String, Value>) -> Self {
        Self { folder: folder.into(), read: known, files: Vec::new(), readings: HashMap::new() }
    }

    /// Replaces each path by its table's columns, and tells what those tables hold that is not used.
    pub fn inline(&mut self, root: &mut Value) -> Result<Vec<Note>, Problem> {
        let units = member(root, "units")
            .and_then(|units| units.as_str())
            .map(|name| Value::from(name.trim().to_lowercase()));
        let system = UnitsName::system(units.and_then(|name| UnitsName::deserialize(name).ok()));
        let mut notes = Vec::new();
        for (name, material) in
            member(root, "materials").and_then(Value::as_object_mut).into_iter().flatten()
        {
            let found =
                self.replace(member(material, "observations"), observations::columns, system);
            notes.extend(
                found.map_err(|error| Problem::new(&["materials", name, "observations"], error))?,
            );
        }
        let others: [(&[&str], Reader); 3] = [
            (&["slope", "water", "pressures"], pressures::rows),
            (&["reliability", "survived", "slope.water.pressures"], pressures::rows),
            (&["slope", "seismic", "record"], |path, _, ledger| accelerations::rows(path, ledger)),
        ];
        for (path, read) in others {
            let given = path.iter().try_fold(&mut *root, |value, key| member(value, key));
            notes.extend(
                self.replace(given, read, system).map_err(|error| Problem::new(path, error))?,
            );
        }
        Ok(notes)
    }

    fn replace(
        &mut self,
        given: Option<&mut Value>,
        read: Reader,
        system: System,
    ) -> Result<Vec<Note>, InputError> {
        let Some((path, given)) =
            given.and_then(|given| Some((String::from(given.as_str()?), given)))
        else {
            return Ok(Vec::new());
        };
        if !self.read.contains_key(&path) {
            let file = self.folder.join(path.replace('\\', "/"));
            self.files.push(file.clone());
            let (table, unused) = Ledger::around(|ledger| read(&file, system, ledger))?;
            self.read.insert(path.clone(), table);
            self.readings
                .insert(path.clone(), (system, unused.notes(&path, Code::ReadingsLeftOut)));
        }
        *given = self.read[&path].clone();
        match self.readings.get(&path) {
            Some((first, _)) if *first != system => {
                Err(InputError::new("one table cannot serve points with different units"))
            }
            reading => Ok(reading.map_or(Vec::new(), |(_, notes)| notes.clone())),
        }
    }
}

fn member<'a>(value: &'a mut Value, name: &str) -> Option<&'a mut Value> {
    value.as_object_mut()?.iter_mut().find(|(key, _)| same_word(key, name)).map(|(_, value)| value)
}
