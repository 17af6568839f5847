//! `--set PATH=VALUE`, and what it does to a sweep.

use serde_json::Value;
use slipfield_input::words::same_word;

use super::source::Source;
use super::sweep::Change;
use super::{document, edit};

/// A new value for one dotted path of a study. Null removes the key.
#[derive(Debug, Clone, PartialEq)]
pub struct Setting {
    /// The keys and list indices from the top of the study, joined by dots.
    pub path: String,
    /// The value that the path is given.
    pub value: Value,
}

impl Setting {
    /// The setting that gives `path` this `value`.
    pub fn new(path: impl Into<String>, value: impl Into<Value>) -> Self {
        Self { path: path.into(), value: value.into() }
    }

    /// The setting that takes a key out of a study.
    pub fn removing(path: impl Into<String>) -> Self {
        Self::new(path, Value::Null)
    }

    /// Reads `PATH=VALUE`, in which the value is JSON, or else plain text.
    pub(super) fn parse(typed: &str) -> Result<Self, String> {
        let (path, text) = typed.split_once('=').ok_or("expected PATH=VALUE")?;
        match document::parse(text) {
            Ok(value) => Ok(Self::new(path, value)),
            Err(error) if text.trim_start().starts_with(['[', '{']) => Err(error.cause),
            Err(_) => Ok(Self::new(path, text)),
        }
    }

    pub(crate) fn first_key(&self) -> &str {
        self.path.split('.').next().unwrap_or_default()
    }
}

/// Gives the keys of the path that was set.
pub fn apply(root: &mut Value, sweep: &mut Value, setting: Setting) -> Result<Vec<String>, String> {
    let Setting { path, value } = setting;
    let mut keys = edit::split_path(root, &path);
    if !same_word(&keys[0], "sweep") {
        return edit::set(root, &keys, value).map(|()| keys);
    }
    // Under `sweep`, the rest of the path is one key.
    keys.truncate(1);
    match path.split_once('.') {
        Some((_, swept)) if !sweep.is_array() => keys.push(swept.into()),
        Some((_, rest)) => keys.extend(edit::split_path(sweep, rest)),
        None => {}
    }
    edit::set(sweep, &keys[1..], value).map(|()| keys)
}

/// What `--set` fixes is no longer swept, and the points that then coincide become one.
pub fn drop_overridden(points: &mut Vec<Vec<Change>>, root: &Value, source: &Source) {
    let mut dropped = false;
    for changes in &mut *points {
        changes.retain(|change| {
            let swept = edit::split_path(root, &change.path);
            let overridden = source.changes.iter().any(|(set, _)| {
                edit::overlap(set, &swept) && (set.len() >= swept.len() || is_removed(root, set))
            });
            dropped |= overridden;
            !overridden
        });
    }
    if dropped {
        let mut seen = std::collections::HashSet::new();
        points.retain(|changes| {
            seen.insert(
                changes
                    .iter()
                    .map(|change| format!("{}={}", change.path, change.value))
                    .collect::<Vec<_>>(),
            )
        });
    }
}

fn is_removed(root: &Value, path: &[String]) -> bool {
    edit::at(root, path).is_none_or(Value::is_null)
}
