//! A whole study: a checked [`Case`] for each point of its sweep.

use std::io::Read;
use std::path::{Path, PathBuf};

use schemars::JsonSchema;
use serde_json::{Map, Value};
use slipfield_input::{InputError, text};

use crate::migration::{self, IsStopped};
use crate::reading::{Draft, TABLES_KEY, conform, edit};
use crate::spec::Spec;
use crate::{Case, Setting, SharedTables, sharing};

const MAX_MEGABYTES: u64 = 8;
const HDF5_SIGNATURE: &[u8] = b"\x89HDF";

/// A checked study.
#[derive(Debug, Clone)]
pub struct Study {
    cases: Vec<Case>,
    /// The study with no swept value applied, if that is a whole study.
    base: Option<Case>,
    /// The base and the points before any groups or streams were written into them, if some were.
    unshared: Option<(Option<Case>, Vec<Case>)>,
    /// As typed, after any settings, with its tables read in and without its sweep.
    root: Value,
    /// The swept values of each point, with a table known by its path.
    sweep: Vec<Map<String, Value>>,
    /// The tables that the sweep names, by their paths as typed.
    tables: Map<String, Value>,
    table_files: Vec<PathBuf>,
}

impl Study {
    /// Reads a study file. Each of `settings` is a `PATH=VALUE`, as after `--set`.
    pub fn from_file(path: &Path, settings: &[&str]) -> Result<Self, InputError> {
        let bytes = text::read_limited(path, MAX_MEGABYTES)?;
        let label = path.display().to_string();
        if bytes.starts_with(HDF5_SIGNATURE) {
            return Err(InputError::new(format!("{label} is an HDF5 file, not a study")));
        }
        Self::new(Draft::new(
            &label,
            &text::decode(&bytes),
            path.parent().unwrap_or(path),
            settings,
        )?)
    }

    /// Reads a study from JSON text. A table's path is taken from the current folder.
    pub fn from_json(text: &str, settings: &[&str]) -> Result<Self, InputError> {
        Self::new(Draft::new("study", text, Path::new(""), settings)?)
    }

    /// Resolves a study that is held as JSON, after some `settings`.
    pub fn from_value(study: Value, settings: &[Setting]) -> Result<Self, InputError> {
        Self::new(Draft::of_value(study, settings)?)
    }

    /// Reads a study from bytes, in any of the encodings that a file may have.
    pub fn from_reader(stream: impl Read, settings: &[&str]) -> Result<Self, InputError> {
        Self::from_json(
            &text::decode(&text::read_stream(stream, "the study", MAX_MEGABYTES)?),
            settings,
        )
    }

    fn new(mut draft: Draft) -> Result<Self, InputError> {
        let mut cases = Vec::new();
        let mut sweep = Vec::new();
        let mut tables = SharedTables::default();
        for changes in std::mem::take(&mut draft.sweep) {
            let point = draft.conform(&changes)?;
            sweep.push(point.parameters.clone());
            cases.push(tables.share(Case::new(point)?.if_plausible()?));
        }
        let is_swept = sweep.iter().any(|swept| !swept.is_empty());
        let base = is_swept.then(|| draft.conform(&[]).and_then(Case::new).ok()).flatten();
        Self {
            cases,
            base,
            unshared: None,
            root: draft.root,
            sweep: if is_swept { sweep } else { Vec::new() },
            tables: draft.tables.read,
            table_files: draft.tables.files,
        }
        .with_sharing(tables)
    }

    /// Writes into each point what shares its random numbers.
    fn with_sharing(mut self, mut tables: SharedTables) -> Result<Self, InputError> {
        let typed = self.base().clone();
        let streams = sharing::streams(&self.cases);
        let shared = |case: &Case| -> Result<Option<Case>, InputError> {
            let grouped = sharing::with_groups(case, &typed)
                .map(|spec| case.respecified(&spec))
                .transpose()?;
            let moved = sharing::with_streams(grouped.as_ref().unwrap_or(case), &streams);
            Ok(moved
                .map(|spec| case.respecified(&spec))
                .transpose()?
                .or(grouped)
                .map(|case| tables.share(case)))
        };
        let changed: Vec<Option<Case>> = self.cases.iter().map(shared).collect::<Result<_, _>>()?;
        let base = self
            .base
            .as_ref()
            .and_then(|base| base.respecified(&sharing::with_groups(base, base)?).ok());
        if base.is_some() || changed.iter().any(Option::is_some) {
            self.unshared = Some((self.base.clone(), self.cases.clone()));
        }
        self.base = base.or(self.base);
        for (case, changed) in self.cases.iter_mut().zip(changed) {
            changed.into_iter().for_each(|changed| *case = changed);
        }
        Ok(self)
    }

    /// The study as format 1 read it, with that format's defaults written in as keys.
    pub fn migrated(&self, is_stopped: IsStopped) -> Result<Self, InputError> {
        let (base, cases) =
            self.unshared.as_ref().map_or((&self.base, &self.cases), |(base, cases)| (base, cases));
        let migrated = |case| migration::migrated(case, is_stopped);
        let base = base.as_ref().map(migrated).transpose()?;
        let mut tables = SharedTables::default();
        let cases = cases.iter().map(|case| Ok(tables.share(migrated(case)?)));
        let cases: Vec<Case> = cases.collect::<Result<_, InputError>>()?;
        let root = base.as_ref().unwrap_or(&cases[0]).typed();
        let changes = |(swept, case): (&Map<String, Value>, &Case)| {
            let mut changes = migration::changes(&root, &case.typed(), swept);
            // Groups are judged on the study as typed, so a point may not take back what keeps them apart there.
            changes.retain(|path, value| {
                swept.contains_key(path)
                    || !(value.is_null() && (path.ends_with(".group") || path.ends_with(".field")))
            });
            changes
                .extend(swept.clone().into_iter().filter(|(_, value)| self.table(value).is_some()));
            changes
        };
        let sweep = self.sweep.iter().zip(&cases).map(changes).collect();
        Ok(Self { cases, base, unshared: None, root, sweep, ..self.clone() })
    }

    /// The JSON Schema of a study file.
    pub fn schema() -> &'static Value {
        Spec::schema()
    }

    /// The case at each point of the sweep, or the only one if there is no sweep.
    pub fn cases(&self) -> &[Case] {
        &self.cases
    }

    /// The case at a point of the sweep.
    pub fn case(&self, point: usize) -> Result<&Case, InputError> {
        let last = self.cases.len() - 1;
        self.cases.get(point).ok_or_else(|| {
            InputError::new(format!(
                "there is no point {point}; the study's points run from 0 to {last}"
            ))
        })
    }

    /// The study as written, or its first point if only the sweep makes it whole.
    pub fn base(&self) -> &Case {
        self.base.as_ref().unwrap_or(&self.cases[0])
    }

    /// A copy of the study in which every point is [`Case::ungraded`].
    pub fn ungraded(&self) -> Self {
        let ungraded = |cases: &[Case]| cases.iter().map(Case::ungraded).collect();
        let unshared = self.unshared.as_ref().map(|(base, cases)| (base.clone(), ungraded(cases)));
        Self { cases: ungraded(&self.cases), unshared, ..self.clone() }
    }

    /// Refuses an `output` that would replace a table that the study reads, as not even `--force` may.
    pub fn protect_tables(&self, output: &Path) -> Result<(), InputError> {
        let real = output.canonicalize().ok();
        if real.is_some() && self.table_files.iter().any(|table| table.canonicalize().ok() == real)
        {
            return Err(InputError::new(format!(
                "{} is the study's table of observations or pressures; choose another output file",
                output.display()
            )));
        }
        Ok(())
    }

    /// The study as typed, but needing no other file. Its sweep is a list, and holds each table once.
    pub fn self_contained(&self) -> Value {
        self.with_sweep(self.root.clone())
    }

    /// The study with its tables read in, and each default that is alike at every point written out.
    pub fn written_out(&self) -> Value {
        let each = self.cases.iter().map(Case::written_out);
        let shared = each.reduce(|a, b| edit::common(&a, &b).unwrap_or_default());
        self.with_sweep(edit::overlay(&shared.unwrap_or_default(), &self.root))
    }

    fn with_sweep(&self, mut study: Value) -> Value {
        if !self.sweep.is_empty() {
            study["sweep"] = self.sweep.clone().into();
        }
        for (path, table) in
            self.sweep.iter().flat_map(Map::values).filter_map(|value| self.table(value))
        {
            if study[TABLES_KEY][path].is_null() {
                study[TABLES_KEY][path] = table.clone();
            }
        }
        study
    }

    /// The table that a swept value names, with its path.
    fn table(&self, value: &Value) -> Option<(&String, &Value)> {
        self.tables.get_key_value(value.as_str()?)
    }
}

/// Every keyword of a choice, such as an estimator's name, in the order of its variants.
pub fn keywords<Choice: JsonSchema>() -> Vec<String> {
    let schema = schemars::schema_for!(Choice);
    conform::keywords(schema.as_value()).into_iter().map(String::from).collect()
}
