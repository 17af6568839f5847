//! The commands that help to write a study.

mod check;
mod fit;
mod import;
mod init;

use std::path::Path;

pub use check::Check;
pub use fit::Fit;
pub use import::Import;
pub use init::Init;

use crate::failure::{Failure, print};
use crate::files;

/// To a new file, or else to standard output.
fn deliver(text: &str, path: Option<&Path>, force: bool) -> Result<(), Failure> {
    match path {
        None => print(text),
        Some(path) if path.exists() && !force => {
            Err(Failure::bad_input(format!("{} exists; use --force to replace it", path.display())))
        }
        Some(path) => files::write(path, format!("{text}\n")),
    }
}

/// JSON with each short or purely numeric value on one line, as people write a study.
pub fn layout(value: &serde_json::Value, indent: usize) -> String {
    use serde_json::Value;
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
    let (line, pad) = (parts.join(", "), " ".repeat(indent));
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
