//! Changes to a study by dotted path, as `--set` and `sweep` make them.

use serde_json::{Map, Value, json};
use slipfield_input::words::{find_word, same_word};

/// Keys that say the same thing in different ways. Setting one removes the others.
const RIVALS: [&[&str]; 5] = [
    &["ocr", "pop"],
    &["theta", "theta_over_height"],
    &["cov", "sd", "range"],
    &["friction_angle", "tan_friction"],
    &["circle", "polyline", "search"],
];
const MAX_KEYS: usize = 16;

/// Splits a path into keys, spelled as in `root` where they exist. A name with a dot in it stays
/// whole, and `layers[1]` is `layers.1`.
pub fn split_path(root: &Value, path: &str) -> Vec<String> {
    let mut keys = Vec::new();
    let mut rest = Some(path.trim());
    let mut here = root;
    while let Some(text) = rest {
        let names = here
            .as_object()
            .into_iter()
            .flat_map(Map::keys)
            .map(String::as_str)
            .collect::<Vec<_>>();
        let ends = text.match_indices(['.', '[']).map(|(end, _)| end).chain([text.len()]);
        let existing = ends
            .clone()
            .take(MAX_KEYS)
            .filter_map(|end| Some((end, find_word(&text[..end], names.iter().copied())?)))
            .last();
        let (end, key) = existing.unwrap_or_else(|| {
            let end = ends.min().unwrap_or(text.len());
            (end, text[..end].trim_end_matches(']'))
        });
        keys.push(key.to_string());
        here = child(here, key).unwrap_or(&Value::Null);
        rest = text.get(end + 1..);
    }
    keys
}

pub fn child<'a>(value: &'a Value, key: &str) -> Option<&'a Value> {
    value.get(key).or_else(|| value.get(key.parse::<usize>().ok()?))
}

/// The value at a path of keys.
pub fn at<'a>(root: &'a Value, path: &[String]) -> Option<&'a Value> {
    path.iter().try_fold(root, |here, key| child(here, key))
}

/// Whether setting one path overwrites some or all of the other.
pub fn overlap(a: &[String], b: &[String]) -> bool {
    let agree = |k: usize| {
        same_word(&a[k], &b[k]) || (k + 1 == a.len().min(b.len()) && are_rivals(&a[k], &b[k]))
    };
    (0..a.len().min(b.len())).all(agree)
}

fn are_rivals(a: &str, b: &str) -> bool {
    !same_word(a, b)
        && RIVALS
            .iter()
            .any(|keys| [a, b].iter().all(|word| keys.iter().any(|key| same_word(word, key))))
}

/// Creates the objects on the way. A number that is given a `cov` or the like becomes its `mean`.
pub fn set(root: &mut Value, path: &[String], value: Value) -> Result<(), String> {
    if path.len() > MAX_KEYS || path.iter().any(String::is_empty) {
        return Err("this is not a dotted path of keys".into());
    }
    let mut here = root;
    for (depth, key) in path.iter().enumerate() {
        match here {
            Value::Null if value.is_null() => return Ok(()),
            Value::Null => *here = json!({}),
            Value::Number(_) if key.parse::<usize>().is_err() => {
                *here = json!({ "mean": here.take() })
            }
            _ => {}
        }
        here = match here {
            Value::Object(members) => {
                if depth + 1 == path.len() && !value.is_null() {
                    members.retain(|other, _| !are_rivals(key, other));
                }
                members.entry(key).or_insert(Value::Null)
            }
            Value::Array(items) => {
                let count = items.len();
                let item = key.parse().ok().and_then(|index: usize| items.get_mut(index));
                item.ok_or_else(|| {
                    format!("\"{key}\" is not a place in this list of {count}, which counts from 0")
                })?
            }
            _ => return Err(format!("\"{}\" has nothing under it", path[..depth].join("."))),
        };
    }
    *here = value;
    Ok(())
}

/// The members that all the values have alike.
pub fn common(a: &Value, b: &Value) -> Option<Value> {
    match (a, b) {
        (Value::Object(a), Value::Object(b)) => Some(
            a.iter()
                .filter_map(|(key, value)| Some((key.clone(), common(value, b.get(key)?)?)))
                .collect(),
        ),
        _ => (a == b).then(|| a.clone()),
    }
}

/// `over`, with whatever else `under` has.
pub fn overlay(over: &Value, under: &Value) -> Value {
    let (Value::Object(over), Value::Object(under)) = (over, under) else { return over.clone() };
    let mut merged = over.clone();
    for (key, value) in under.iter().filter(|(_, value)| !value.is_null()) {
        match find_word(key, over.keys().map(String::as_str)) {
            Some(name) => merged[name] = overlay(&over[name], value),
            None => drop(merged.insert(key.clone(), value.clone())),
        }
    }
    merged.into()
}

/// A key at which two studies differ.
pub struct Difference<'a> {
    /// Keys and list indices from the top.
    pub path: Vec<String>,
    /// Each study's value there; null if it has none.
    pub values: [&'a Value; 2],
}

/// Every key at which two values differ.
pub fn differences<'a>(a: &'a Value, b: &'a Value) -> Vec<Difference<'a>> {
    let keys: Vec<String> = match (a, b) {
        (Value::Object(a), Value::Object(b)) => {
            a.keys().chain(b.keys().filter(|&key| !a.contains_key(key))).cloned().collect()
        }
        (Value::Array(a), Value::Array(b)) if a.len() == b.len() => {
            (0..a.len()).map(|k| k.to_string()).collect()
        }
        _ if a == b => return Vec::new(),
        _ => return vec![Difference { path: Vec::new(), values: [a, b] }],
    };
    let under = |key: String| {
        let [a, b] = [a, b].map(|value| child(value, &key).unwrap_or(&Value::Null));
        differences(a, b).into_iter().map(move |Difference { path, values }| Difference {
            path: [vec![key.clone()], path].concat(),
            values,
        })
    };
    keys.into_iter().flat_map(under).collect()
}
