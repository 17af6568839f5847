//! Expands `sweep` into the changes that make each point.

use serde_json::Value;

use crate::Problem;

/// The most points in a sweep.
pub const MAX_POINTS: usize = 10_000;

/// One swept value.
#[derive(Clone)]
pub struct Change {
    pub path: String,
    pub value: Value,
    /// Where the value stands, under `sweep`.
    pub source: [String; 2],
}

/// An object gives every combination, with the last path varying fastest. A list gives one point
/// per entry. No sweep is one point with no change.
pub fn expand(sweep: &Value) -> Result<Vec<Vec<Change>>, Problem> {
    let too_many = |count: f64| {
        Problem::new(&[], format!("this makes {count} points, and the limit is {MAX_POINTS}"))
    };
    match sweep {
        Value::Null => Ok(vec![Vec::new()]),
        Value::Object(axes) => {
            let count: f64 =
                axes.values().map(|values| values.as_array().map_or(1, Vec::len) as f64).product();
            if count > MAX_POINTS as f64 {
                return Err(too_many(count));
            }
            let mut points = vec![Vec::new()];
            for (path, values) in axes.iter().filter(|(_, values)| !values.is_null()) {
                let values = values.as_array().filter(|values| !values.is_empty());
                let values = values.ok_or_else(|| {
                    Problem::new(&[path], "expected a list of one or more values")
                })?;
                let change = |k: usize| Change {
                    path: path.clone(),
                    value: values[k].clone(),
                    source: [path.clone(), k.to_string()],
                };
                let extend = |point: Vec<Change>| {
                    (0..values.len()).map(move |k| [point.clone(), vec![change(k)]].concat())
                };
                points = points.into_iter().flat_map(extend).collect();
            }
            Ok(points)
        }
        Value::Array(entries) if entries.len() > MAX_POINTS => Err(too_many(entries.len() as f64)),
        Value::Array(entries) if !entries.is_empty() => {
            let point = |(k, entry): (usize, &Value)| {
                let entry = entry.as_object().ok_or_else(|| {
                    Problem::new(&[&k.to_string()], "expected an object of paths and values")
                })?;
                let change = |(path, value): (&String, &Value)| Change {
                    path: path.clone(),
                    value: value.clone(),
                    source: [k.to_string(), path.clone()],
                };
                Ok(entry.iter().map(change).collect())
            };
            entries.iter().enumerate().map(point).collect()
        }
        _ => Err(Problem::new(
            &[],
            "expected an object of paths and lists of values, or a list of one or more objects",
        )),
    }
}
