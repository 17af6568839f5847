//! Checks a value against the study's JSON Schema, and tidies what people type: letter case in
//! keys and keywords, quoted numbers, and `null` for "not given".

use serde_json::{Map, Value};
use slipfield_input::words::{find_word, suggest};

use super::document::number;
use crate::Problem;

pub fn conform(value: &Value, schema: &Value) -> Result<Value, Problem> {
    if takes_anything(schema) {
        return Ok(value.clone());
    }
    let forms = forms(schema);
    let keywords = keywords(schema);
    let form_of = |kind: &str| forms.iter().copied().find(|form| has_type(form, kind));
    let numeric = form_of("number").or_else(|| form_of("integer"));
    let tidy = match value {
        Value::Object(members) => form_of("object").map(|form| conform_object(members, form)),
        Value::Array(items) => {
            let of_this_length = forms.iter().copied().find(|form| form["maxItems"] == items.len());
            of_this_length.or_else(|| form_of("array")).map(|form| conform_list(items, form))
        }
        Value::Number(_) if numeric.is_none() && keywords.is_empty() => {
            form_of("string").map(|_| Ok(value.to_string().into()))
        }
        Value::Number(_) => numeric.map(|form| conform_number(value, form)),
        Value::String(word)
            if !keywords.is_empty() && numeric.and(number(word.trim())).is_none() =>
        {
            Some(conform_keyword(word, &keywords))
        }
        Value::String(_) if keywords.is_empty() && form_of("string").is_some() => {
            Some(Ok(value.clone()))
        }
        Value::String(text) => match (numeric, number(text.trim())) {
            (Some(form), Some(number)) => Some(conform_number(&number.into(), form)),
            (Some(_), None) if number(&text.trim().replace(',', ".")).is_some() => {
                Some(Err(Problem::new(
                    &[],
                    format!(
                        "{value} has a decimal comma; write numbers with a decimal point and no grouping"
                    ),
                )))
            }
            _ => form_of("boolean")
                .and(text.trim().to_lowercase().parse::<bool>().ok())
                .map(|flag| Ok(flag.into())),
        },
        Value::Bool(_) => form_of("boolean").map(|_| Ok(value.clone())),
        Value::Null => form_of("null").map(|_| Ok(Value::Null)),
    };
    tidy.unwrap_or_else(|| {
        let kinds = [
            ("number", "a number"),
            ("integer", "a whole number"),
            ("string", "text"),
            ("boolean", "true or false"),
            ("array", "a list"),
            ("object", "an object"),
        ];
        let expected: Vec<&str> =
            kinds.iter().filter(|kind| form_of(kind.0).is_some()).map(|kind| kind.1).collect();
        let found: String = value.to_string().chars().take(60).collect();
        Err(Problem::new(&[], format!("expected {}, found {found}", expected.join(" or "))))
    })
}

/// A value that is to go elsewhere in the study is checked there, and null then removes a key.
fn takes_anything(schema: &Value) -> bool {
    schema.as_bool() == Some(true)
}

/// The keywords that a schema allows.
pub fn keywords(schema: &Value) -> Vec<&str> {
    forms(schema).into_iter().flat_map(keywords_of).collect()
}

/// The alternatives of a schema, flattened.
fn forms(schema: &Value) -> Vec<&Value> {
    match schema["anyOf"].as_array().or(schema["oneOf"].as_array()) {
        Some(alternatives) => alternatives.iter().flat_map(forms).collect(),
        None => vec![schema],
    }
}

fn has_type(form: &Value, kind: &str) -> bool {
    form["type"] == kind
        || form["type"].as_array().is_some_and(|kinds| kinds.iter().any(|other| other == kind))
}

fn keywords_of(form: &Value) -> impl Iterator<Item = &str> {
    form["enum"].as_array().into_iter().flatten().chain([&form["const"]]).filter_map(Value::as_str)
}

fn conform_keyword(word: &str, keywords: &[&str]) -> Result<Value, Problem> {
    let known = keywords.iter().copied();
    find_word(word, known.clone()).map(Value::from).ok_or_else(|| {
        Problem::new(&[], format!("unknown value \"{word}\"; {}", suggest(word, known)))
    })
}

fn conform_number(value: &Value, form: &Value) -> Result<Value, Problem> {
    let given = value.as_f64().unwrap_or(f64::NAN);
    type Relation = fn(&f64, &f64) -> bool;
    let limits: [(&str, &str, Relation); 4] = [
        ("minimum", "at least", f64::ge),
        ("exclusiveMinimum", "above", f64::gt),
        ("maximum", "at most", f64::le),
        ("exclusiveMaximum", "below", f64::lt),
    ];
    for (key, relation, holds) in limits {
        match form[key].as_f64() {
            Some(0.0) if key == "minimum" && given < 0.0 => {
                return Err(Problem::new(&[], format!("must not be negative, but is {value}")));
            }
            Some(limit) if !holds(&given, &limit) => {
                let why = if key == "maximum" { " (the limit)" } else { "" };
                return Err(Problem::new(
                    &[],
                    format!("must be {relation} {limit}{why}, but is {value}"),
                ));
            }
            _ => {}
        }
    }
    if !has_type(form, "integer") || value.is_u64() {
        Ok(value.clone())
    } else if given.fract() == 0.0 && given < u64::MAX as f64 {
        Ok((given as u64).into())
    } else {
        Err(Problem::new(
            &[],
            format!("must be a whole number of at most 19 digits, but is {value}"),
        ))
    }
}

fn conform_list(items: &[Value], form: &Value) -> Result<Value, Problem> {
    let count = items.len() as u64;
    let least = form["minItems"].as_u64().unwrap_or(0);
    let most = form["maxItems"].as_u64().unwrap_or(u64::MAX);
    let cause = if least == most && count > most && items.iter().all(Value::is_number) {
        format!(
            "needs {most} values, but has {count}; numbers take a decimal point, not a decimal comma"
        )
    } else if count < least {
        format!(
            "needs {}{least} {}, but has {count}",
            if least == most { "" } else { "at least " },
            if least == 1 { "entry" } else { "entries" }
        )
    } else if count > most {
        format!("has {count} entries, and the limit is {most}")
    } else {
        let item = |(k, item): (usize, &Value)| {
            conform(item, form["prefixItems"].get(k).unwrap_or(&form["items"]))
                .map_err(|problem| problem.under(&[&k.to_string()]))
        };
        return items.iter().enumerate().map(item).collect();
    };
    Err(Problem::new(&[], cause))
}

fn conform_object(members: &Map<String, Value>, form: &Value) -> Result<Value, Problem> {
    let known = form["properties"]
        .as_object()
        .into_iter()
        .flat_map(Map::keys)
        .map(String::as_str)
        .collect::<Vec<_>>();
    let mut tidy = Map::new();
    for (key, value) in members {
        let (name, schema) = match find_word(key, known.iter().copied()) {
            Some(name) => (name, &form["properties"][name]),
            None if known.is_empty() => (key.as_str(), &form["additionalProperties"]),
            None => {
                return Err(Problem::new(
                    &[key],
                    format!("unknown key; {}", suggest(key, known.iter().copied())),
                ));
            }
        };
        if value.is_null() && !takes_anything(schema) {
            continue;
        }
        let value = conform(value, schema).map_err(|problem| problem.under(&[key]))?;
        if tidy.insert(name.into(), value).is_some() {
            return Err(Problem::new(
                &[key],
                format!("the key \"{name}\" is repeated in another letter case; keep one"),
            ));
        }
    }
    let mut required = form["required"].as_array().into_iter().flatten().filter_map(Value::as_str);
    match required.find(|&name| !tidy.contains_key(name)) {
        Some(name) => Err(Problem::new(&[name], "this key is missing")),
        None => Ok(tidy.into()),
    }
}
