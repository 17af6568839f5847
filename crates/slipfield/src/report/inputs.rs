//! A study in words, as a table.

use serde_json::Value;
use slipfield_report::page::Block;
use slipfield_report::table::column;

pub fn table(study: &Value) -> Block {
    let mut rows = Vec::new();
    for (key, value) in study
        .as_object()
        .into_iter()
        .flatten()
        .filter(|(key, _)| !["name", "sweep", "$tables"].contains(&key.as_str()))
    {
        match value
            .as_object()
            .filter(|_| ["slope", "materials", "variables"].contains(&key.as_str()))
        {
            Some(members) => rows.extend(
                members.iter().map(|(name, value)| (format!("{key}: {name}"), in_words(value))),
            ),
            None => rows.push((key.clone(), in_words(value))),
        }
    }
    Block::Words(vec![
        column("Key", &rows, |row| row.0.clone()),
        column("Value", &rows, |row| row.1.clone()),
    ])
}

pub fn in_words(value: &Value) -> String {
    let nested = |value: &Value| {
        if value.is_object() || value.is_array() {
            format!("({})", in_words(value))
        } else {
            in_words(value)
        }
    };
    match value {
        Value::String(text) => text.clone(),
        Value::Number(number) => number.to_string().trim_end_matches(".0").into(),
        Value::Array(items) if items.len() > 12 => format!("{} entries", items.len()),
        Value::Array(items) => items.iter().map(nested).collect::<Vec<_>>().join(", "),
        Value::Object(members) => members
            .iter()
            .map(|(key, value)| format!("{key} {}", nested(value)))
            .collect::<Vec<_>>()
            .join(", "),
        _ => value.to_string(),
    }
}
