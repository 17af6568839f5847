//! `--set PATH=VALUE`, and what it does to a sweep.

use serde_json::Value;
use slipfield_input::words::same_word;

use super::source::Source;
use super::sweep::Change;
use super::{document, edit};

/// VALUE is JSON, or else plain text. Gives the path that was set.
pub fn apply(root: &mut Value, sweep: &mut Value, setting: &str) -> Result<Vec<String>, String> {
    let (path, text) = setting.split_once('=').ok_or("expected PATH=VALUE")?;
    let value = match document::parse(text) {
        Ok(value) => value,
        Err(error) if text.trim_start().starts_with(['[', '{']) => return Err(error.cause),
        Err(_) => text.into(),
    };
    let mut keys = edit::split_path(root, path);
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
