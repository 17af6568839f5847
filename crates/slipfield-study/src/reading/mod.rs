//! From a study's text, through `--set` and the sweep, to tidy JSON for each point.

mod accelerations;
pub mod conform;
mod document;
pub mod edit;
mod observations;
mod pressures;
mod settings;
mod source;
mod sweep;
mod tables;

use std::path::Path;

use serde_json::{Map, Value};
use slipfield_input::InputError;
use slipfield_input::words::same_word;

use crate::Problem;
use crate::spec::Spec;
pub use settings::Setting;
use source::Origin;
pub use source::Source;
pub use sweep::Change;
use tables::Tables;

/// In a study that must stand alone, this holds the tables that its sweep names.
pub const TABLES_KEY: &str = "$tables";

/// A study with its settings applied and its tables read in.
pub struct Draft {
    /// The study, without its sweep.
    pub root: Value,
    /// The changes that make each point.
    pub sweep: Vec<Vec<Change>>,
    source: Source,
    pub tables: Tables,
}

/// One point, known to fit the schema.
pub struct Conformed {
    pub value: Value,
    /// The swept values by path, with a table known by its file.
    pub parameters: Map<String, Value>,

    pub source: Source,
}

impl Draft {
    /// `label` names the text in errors, and tables are found from `folder`.
    pub fn new(
        label: &str,
        text: &str,
        folder: &Path,
        settings: &[&str],
    ) -> Result<Self, InputError> {
        let root = document::parse(text).map_err(|error| {
            InputError::new(format!("{label}, line {}: {}", error.line, error.cause))
        })?;
        let settings = settings.iter().map(|&typed| (typed.into(), Setting::parse(typed)));
        Self::build(Source::new(label, text), root, folder, settings.collect())
    }

    /// The draft of a study that has no text, such as one that a job has changed.
    pub fn of_value(root: Value, settings: &[Setting]) -> Result<Self, InputError> {
        let as_typed = |setting: &Setting| {
            (format!("{}={}", setting.path, setting.value), Ok(setting.clone()))
        };
        Self::build(
            Source::new("study", ""),
            root,
            Path::new(""),
            settings.iter().map(as_typed).collect(),
        )
    }

    /// Each of the `settings` comes with the text that names it in an error.
    fn build(
        mut source: Source,
        mut root: Value,
        folder: &Path,
        settings: Vec<(String, Result<Setting, String>)>,
    ) -> Result<Self, InputError> {
        let mut sweep = take_member(&mut root, "sweep").map_err(|problem| source.error(problem))?;
        take_member(&mut root, "$schema").map_err(|problem| source.error(problem))?;
        let known = take_member(&mut root, TABLES_KEY).map_err(|problem| source.error(problem))?;
        for (typed, setting) in settings {
            let path = setting
                .and_then(|setting| settings::apply(&mut root, &mut sweep, setting))
                .map_err(|cause| InputError::new(format!("--set {typed}: {cause}")))?;
            source.changes.push((path, Origin::Set(typed)));
        }
        let mut sweep =
            sweep::expand(&sweep).map_err(|problem| source.error(problem.under(&["sweep"])))?;
        settings::drop_overridden(&mut sweep, &root, &source);
        let mut tables = Tables::new(folder, known.as_object().cloned().unwrap_or_default());
        source.table_notes = tables.inline(&mut root).map_err(|problem| source.error(problem))?;
        Ok(Self { root, sweep, source, tables })
    }

    /// The point that some of the sweep's changes make.
    pub fn conform(&mut self, changes: &[Change]) -> Result<Conformed, InputError> {
        let mut root = self.root.clone();
        let mut source = self.source.clone();
        for change in changes {
            let path = edit::split_path(&root, &change.path);
            let origin = ["sweep", &change.source[0], &change.source[1]];
            edit::set(&mut root, &path, change.value.clone())
                .map_err(|cause| source.error(Problem::new(&origin, cause)))?;
            source.changes.push((path, Origin::Sweep(origin.map(String::from).into())));
        }
        let notes = self.tables.inline(&mut root).map_err(|problem| source.error(problem))?;
        source.table_notes.extend(notes);
        let value =
            conform::conform(&root, Spec::schema()).map_err(|problem| source.error(problem))?;
        let mut parameters = Map::new();
        for change in changes {
            let path = edit::split_path(&value, &change.path);
            let tidy = edit::at(&value, &path).unwrap_or(&change.value);
            let is_table = change.value.is_string() && (tidy.is_object() || tidy.is_array());
            parameters.insert(path.join("."), if is_table { &change.value } else { tidy }.clone());
        }
        Ok(Conformed { value, parameters, source })
    }
}

/// Removes a top-level key that is not part of a [`Spec`].
fn take_member(root: &mut Value, name: &str) -> Result<Value, Problem> {
    let members =
        root.as_object_mut().ok_or_else(|| Problem::new(&[], "expected an object, in { and }"))?;
    let keys: Vec<String> = members.keys().filter(|key| same_word(key, name)).cloned().collect();
    match &keys[..] {
        [] => Ok(Value::Null),
        [key] => Ok(members.shift_remove(key).unwrap_or_default()),
        [_, key, ..] => {
            Err(Problem::new(&[key], "this key is repeated in another letter case; keep one"))
        }
    }
}
