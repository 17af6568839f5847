//! Writes a study as people would.

use serde_json::Value;

/// JSON with each short or purely numeric value on one line.
pub fn to_text(value: &Value) -> String {
    layout(value, 0)
}

fn layout(value: &Value, indent: usize) -> String {
    let (brackets, parts): (_, Vec<String>) = match value {
        Value::Object(members) => (
            ["{", "}"],
            members
                .iter()
                .map(|(key, value)| {
                    format!("{}: {}", Value::from(&**key), layout(value, indent + 2))
                })
                .collect(),
        ),
        Value::Array(items) => {
            (["[", "]"], items.iter().map(|item| layout(item, indent + 2)).collect())
        }
        _ => return value.to_string(),
    };
    let line = parts.join(", ");
    let pad = " ".repeat(indent);
    match value {
        Value::Array(items) if !items.iter().any(Value::is_object) => format!("[{line}]"),
        _ if indent > 0 && line.len() + indent < 80 && !line.contains('\n') => {
            format!("{} {line} {}", brackets[0], brackets[1])
        }
        _ => format!(
            "{}\n{pad}  {}\n{pad}{}",
            brackets[0],
            parts.join(&format!(",\n{pad}  ")),
            brackets[1]
        ),
    }
}
