//! JSON with comments and trailing commas, and the lines on which its keys stand.

use jsonc_parser::common::Ranged;
use jsonc_parser::{CollectOptions, ParseOptions, ast, parse_to_ast};
use serde_json::{Map, Number, Value};
use slipfield_input::words::find_word;

/// The deepest nesting of lists and objects.
const MAX_DEPTH: usize = 32;

/// A fault in the text itself.
pub struct SyntaxError {
    pub line: usize,
    pub cause: String,
}

pub fn parse(text: &str) -> Result<Value, SyntaxError> {
    let at = |offset: usize, cause: String| SyntaxError { line: line_at(text, offset), cause };
    if let Some(start) = text.find('\0') {
        return Err(at(start, "this holds zero bytes, as UTF-32 does, and UTF-16 with no byte-order mark; save it as UTF-8".into()));
    }
    let tree = syntax_tree(text).map_err(|error| {
        let start = error.range().start;
        at(start, format!("this is not valid JSON: {}{}", error.kind(), hint(text, start)))
    })?;
    let root = tree.ok_or_else(|| at(0, "there is nothing in it".into()))?;
    convert(root, &mut Vec::new()).map_err(|(offset, cause)| at(offset, cause))
}

/// The longest start of a path that is in the text.
pub struct Location {
    pub line: usize,
    /// How many of the path's keys were found.
    pub depth: usize,
}

pub fn locate(text: &str, path: &[String]) -> Location {
    let Ok(Some(root)) = syntax_tree(text) else { return Location { line: 1, depth: 0 } };
    let mut value = &root;
    let mut offset = root.start();
    let mut depth = 0;
    for key in path {
        let step = match value {
            ast::Value::Object(object) => {
                find_word(key, object.properties.iter().map(|member| member.name.as_str()))
                    .and_then(|name| object.get(name))
                    .map(|member| (&member.value, member.start()))
            }
            ast::Value::Array(list) => key
                .parse()
                .ok()
                .and_then(|k: usize| list.elements.get(k))
                .map(|item| (item, item.start())),
            _ => None,
        };
        let Some(step) = step else { break };
        (value, offset) = step;
        depth += 1;
    }
    Location { line: line_at(text, offset), depth }
}

fn syntax_tree(text: &str) -> Result<Option<ast::Value<'_>>, jsonc_parser::errors::ParseError> {
    let options = ParseOptions {
        allow_loose_object_property_names: false,
        allow_missing_commas: false,
        allow_hexadecimal_numbers: false,
        ..ParseOptions::default()
    };
    Ok(parse_to_ast(text, &CollectOptions::default(), &options)?.value)
}

fn line_at(text: &str, offset: usize) -> usize {
    1 + text.bytes().take(offset).filter(|&byte| byte == b'\n').count()
}

fn hint(text: &str, offset: usize) -> &'static str {
    let around = text.as_bytes().get(offset.saturating_sub(2)..).unwrap_or_default();
    match around {
        [before, b',', after, ..] if before.is_ascii_digit() && after.is_ascii_digit() => {
            "; this looks like a decimal comma, but numbers take a decimal point"
        }
        _ if text.get(offset..).is_some_and(|rest| rest.starts_with(['“', '”', '‘', '’'])) => {
            "; this is a curly quote, but JSON takes straight ones"
        }
        _ => "",
    }
}

fn convert(value: ast::Value, path: &mut Vec<String>) -> Result<Value, (usize, String)> {
    if path.len() > MAX_DEPTH {
        return Err((value.start(), format!("nesting is deeper than the limit of {MAX_DEPTH}")));
    }
    let mut child = |key: String, value: ast::Value| {
        path.push(key);
        let converted = convert(value, path);
        path.pop();
        converted
    };
    Ok(match value {
        ast::Value::NullKeyword(_) => Value::Null,
        ast::Value::BooleanLit(flag) => flag.value.into(),
        ast::Value::StringLit(text) => text.value.into(),
        ast::Value::NumberLit(literal) => number(literal.value)
            .ok_or_else(|| {
                (
                    literal.start(),
                    format!("{}: {} is not a finite number", path.join("."), literal.value),
                )
            })?
            .into(),
        ast::Value::Array(list) => {
            let items =
                list.elements.into_iter().enumerate().map(|(k, item)| child(k.to_string(), item));
            Value::Array(items.collect::<Result<_, _>>()?)
        }
        ast::Value::Object(object) => {
            let mut members = Map::new();
            for member in object.properties {
                let offset = member.start();
                let key = member.name.into_string();
                if members.insert(key.clone(), child(key.clone(), member.value)?).is_some() {
                    return Err((offset, format!("the key \"{key}\" is repeated; keep one")));
                }
            }
            Value::Object(members)
        }
    })
}

/// Whole numbers keep every digit, which a seed needs.
pub fn number(text: &str) -> Option<Number> {
    let whole =
        text.parse::<u64>().map(Number::from).or_else(|_| text.parse::<i64>().map(Number::from));
    whole.ok().or_else(|| Number::from_f64(text.parse().ok()?))
}
