//! A whole study: a checked [`Case`] for each point of its sweep.

use std::io::Read;
use std::path::{Path, PathBuf};

use schemars::JsonSchema;
use serde_json::{Map, Value};
use slipfield_input::{InputError, text};

use crate::Case;
use crate::reading::{Draft, TABLES_KEY, conform, edit};
use crate::spec::Spec;

const MAX_MEGABYTES: u64 = 8;
const HDF5_SIGNATURE: &[u8] = b"\x89HDF";

/// A checked study.
#[derive(Debug, Clone)]
pub struct Study {
    cases: Vec<Case>,
    /// The study with no swept value applied, if that is a whole study.
    base: Option<Case>,
    /// As typed, after any settings, with its tables read in and without its sweep.
    root: Value,
    /// The swept values of each point, with their tables read in.
    sweep: Vec<Map<String, Value>>,
    /// Those tables, by their paths as typed.
    tables: Map<String, Value>,
    table_files: Vec<PathBuf>,
}

impl Study {
    /// Each of `settings` is a `PATH=VALUE`, as after `--set`.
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

    /// A table's path is taken from the current folder.
    pub fn from_json(text: &str, settings: &[&str]) -> Result<Self, InputError> {
        Self::new(Draft::new("study", text, Path::new(""), settings)?)
    }

    /// The same, from bytes in any of the encodings that a file may have.
    pub fn from_reader(stream: impl Read, settings: &[&str]) -> Result<Self, InputError> {
        Self::from_json(
            &text::decode(&text::read_stream(stream, "the study", MAX_MEGABYTES)?),
            settings,
        )
    }

    fn new(mut draft: Draft) -> Result<Self, InputError> {
        let (mut cases, mut sweep) = (Vec::new(), Vec::new());
        for changes in std::mem::take(&mut draft.sweep) {
            let mut point = draft.conform(&changes)?;
            sweep.push(std::mem::take(&mut point.swept));
            cases.push(Case::new(point)?.if_plausible()?);
        }
        let is_swept = sweep.iter().any(|swept| !swept.is_empty());
        let base = is_swept.then(|| draft.conform(&[]).and_then(Case::new).ok()).flatten();
        Ok(Self {
            cases,
            base,
            root: draft.root,
            sweep: if is_swept { sweep } else { Vec::new() },
            tables: draft.tables.read,
            table_files: draft.tables.files,
        })
    }

    /// The JSON Schema of a study file.
    pub fn schema() -> &'static Value {
        Spec::schema()
    }

    /// One for each point of the sweep, and one if there is no sweep.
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

    /// With every point [`Case::ungraded`].
    pub fn ungraded(&self) -> Self {
        Self { cases: self.cases.iter().map(Case::ungraded).collect(), ..self.clone() }
    }

    /// The files that its observations were read from.
    pub fn table_files(&self) -> &[PathBuf] {
        &self.table_files
    }

    /// As typed, but needing no other file. Its sweep is a list, and holds each table once.
    pub fn self_contained(&self) -> Value {
        let mut study = self.root.clone();
        if !self.sweep.is_empty() {
            study["sweep"] = self.cases.iter().map(|case| case.parameters.clone()).collect();
        }
        let swept = self.cases.iter().flat_map(|case| case.parameters.values());
        for (path, table) in swept.filter_map(|value| self.tables.get_key_value(value.as_str()?)) {
            study[TABLES_KEY][path] = table.clone();
        }
        study
    }

    /// With its tables read in, and each default that is alike at every point written out.
    pub fn written_out(&self) -> Value {
        let each = self.cases.iter().map(Case::written_out);
        let shared = each.reduce(|a, b| edit::common(&a, &b).unwrap_or_default());
        self.with_sweep(edit::overlay(&shared.unwrap_or_default(), &self.root))
    }

    fn with_sweep(&self, mut study: Value) -> Value {
        if !self.sweep.is_empty() {
            study["sweep"] = self.sweep.clone().into();
        }
        study
    }
}

/// Every keyword of a choice, such as an estimator's name, in the order of its variants.
pub fn keywords<Choice: JsonSchema>() -> Vec<String> {
    let schema = schemars::schema_for!(Choice);
    conform::keywords(schema.as_value()).into_iter().map(String::from).collect()
}
