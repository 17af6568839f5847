//! A summary as CSV: one row for each point, and a plain column for each figure of its JSON.

use serde_json::{Map, Value};
use slipfield::Summary;
use slipfield_input::table::as_text;

/// A swept list with more items than this, such as a whole ground line, is only counted.
const MOST_SWEPT_ITEMS: usize = 64;

pub fn csv(summary: &Summary) -> Result<String, Box<dyn std::error::Error>> {
    let mut rows = Vec::new();
    for (index, point) in summary.points.iter().enumerate() {
        let mut row = Map::from_iter([
            ("point".into(), index.into()),
            ("name".into(), summary.name.clone().into()),
        ]);
        for (path, value) in &point.parameters {
            match value.as_array().filter(|items| items.len() > MOST_SWEPT_ITEMS) {
                Some(items) => spread(path, &format!("{} entries", items.len()).into(), &mut row),
                None => spread(path, value, &mut row),
            }
        }
        let figures = serde_json::to_value(point)?;
        for (key, value) in figures.as_object().into_iter().flatten() {
            let is_unknown_shares = value.is_null() && key.ends_with("modes");
            if !is_unknown_shares && !["parameters", "levels"].contains(&key.as_str()) {
                spread(key, value, &mut row);
            }
        }
        rows.push(row);
    }
    let headings: Map<String, Value> =
        rows.iter().flatten().map(|(key, _)| (key.clone(), Value::Null)).collect();
    let mut writer = ::csv::Writer::from_writer(Vec::new());
    writer.write_record(headings.keys().map(|heading| as_text(heading)))?;
    for row in &rows {
        writer.write_record(headings.keys().map(|heading| match row.get(heading) {
            None | Some(Value::Null) => String::new(),
            Some(Value::String(text)) => as_text(text),
            Some(value) => value.to_string(),
        }))?;
    }
    Ok(String::from_utf8(writer.into_inner()?)?.trim_end().into())
}

/// Gives each number or text in a value a column, named by its path. Sentences share one.
fn spread(path: &str, value: &Value, row: &mut Map<String, Value>) {
    match value {
        Value::Object(parts) => {
            parts.iter().for_each(|(key, part)| spread(&format!("{path}.{key}"), part, row))
        }
        Value::Array(texts) if texts.iter().all(Value::is_string) => {
            let texts: Vec<&str> = texts.iter().filter_map(Value::as_str).collect();
            row.insert(path.into(), texts.join(" ").into());
        }
        Value::Array(items) => {
            (0..).zip(items).for_each(|(place, item)| spread(&format!("{path}.{place}"), item, row))
        }
        _ => drop(row.insert(path.into(), value.clone())),
    }
}
