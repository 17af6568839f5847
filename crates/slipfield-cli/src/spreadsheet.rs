//! A summary as CSV: one row for each point, and a column for each figure of its JSON.

use serde_json::{Map, Value};
use slipfield::Summary;
use slipfield_input::table::as_text;

pub fn csv(summary: &Summary) -> Result<String, Box<dyn std::error::Error>> {
    let mut rows = Vec::new();
    for (index, point) in summary.points.iter().enumerate() {
        let mut row = Map::from_iter([
            ("point".into(), index.into()),
            ("name".into(), summary.name.clone().into()),
        ]);
        row.extend(point.parameters.clone());
        let figures = serde_json::to_value(point)?;
        for (key, value) in figures
            .as_object()
            .into_iter()
            .flatten()
            .filter(|(key, _)| !["parameters", "levels"].contains(&key.as_str()))
        {
            match value {
                Value::Object(parts) => row.extend(
                    parts.iter().map(|(part, value)| (format!("{key}.{part}"), value.clone())),
                ),
                Value::Array(texts) if texts.iter().all(Value::is_string) => {
                    let texts: Vec<&str> = texts.iter().filter_map(Value::as_str).collect();
                    row.insert(key.clone(), texts.join(" ").into());
                }
                Value::Array(items) => {
                    for (place, item) in items.iter().enumerate() {
                        let parts = item.as_object().into_iter().flatten();
                        row.extend(
                            parts.map(|(part, value)| {
                                (format!("{key}.{place}.{part}"), value.clone())
                            }),
                        );
                    }
                }
                Value::Null if key.ends_with("modes") => {}
                _ => drop(row.insert(key.clone(), value.clone())),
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
