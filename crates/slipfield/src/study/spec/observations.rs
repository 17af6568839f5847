use std::collections::{BTreeMap, HashSet};

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use slipfield_field::Observation;
use slipfield_slope::Slope;

use super::{MaterialSpec, Property, Quantity};
use crate::study::{Problem, suggest};

/// Measurements that condition the material's field: the path of a table, relative to the study,
/// or its columns. Those are x, y, one named after each measured property, and optionally
/// PROPERTY_sd for a measurement's error.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(untagged)]
pub enum ObservationsSpec {
    Path(String),
    Columns(BTreeMap<String, Vec<Option<f64>>>),
}

/// A material's observations, ready for kriging.
#[derive(Default)]
pub struct Observed {
    /// Each one's `field` is a place in [`Property::ALL`].
    pub used: Vec<Observation>,
    /// What was left out.
    pub notes: Vec<String>,
}

impl MaterialSpec {
    /// `number` is the material's own.
    pub fn observed(&self, name: &str, number: usize, slope: &Slope) -> Result<Observed, Problem> {
        let Some(ObservationsSpec::Columns(columns)) = &self.observations else {
            return Ok(Observed::default());
        };
        let refuse = |cause: String| Problem::new(&["materials", name, "observations"], cause);
        let known: Vec<String> = Property::ALL
            .iter()
            .flat_map(|property| {
                ["", "_sd"].map(|ending| format!("{}{ending}", property.label().name))
            })
            .chain(["x".into(), "y".into()])
            .collect();
        if let Some(unknown) = columns.keys().find(|key| !known.contains(key)) {
            return Err(refuse(format!(
                "unknown column \"{unknown}\"; {}",
                suggest(unknown, known.iter().map(String::as_str))
            )));
        }
        let lengths: HashSet<usize> = columns.values().map(Vec::len).collect();
        let (Some(xs), Some(ys), 1) = (columns.get("x"), columns.get("y"), lengths.len()) else {
            return Err(refuse(
                "it needs the columns x and y, and every column of one length".into(),
            ));
        };
        // A reading on the ground or on a boundary belongs to the soil on either side.
        let nudge = 1e-3 * slope.height();
        let is_inside = |[x, y]: [f64; 2]| {
            [[0.0, 0.0], [0.0, -nudge], [0.0, nudge]]
                .iter()
                .any(|[dx, dy]| slope.material_at([x + dx, y + dy]) == Some(number))
        };
        let (mut observed, mut skipped, mut outside) = (Observed::default(), 0, Vec::new());
        for (field, property) in Property::ALL.into_iter().enumerate() {
            let key = property.label().name;
            let (Some(values), errors) = (columns.get(key), columns.get(&format!("{key}_sd")))
            else {
                continue;
            };
            let Some(variable) =
                self.quantity(property).map(Quantity::variable).transpose()?.flatten()
            else {
                observed.notes.push(format!(
                    "The observations of {key} in \"{name}\" are not used, since it is not random."
                ));
                continue;
            };
            let mut seen = HashSet::new();
            for (row, value) in values.iter().enumerate() {
                let (Some(x), Some(y), Some(value)) = (xs[row], ys[row], *value) else {
                    skipped += 1;
                    continue;
                };
                let error = errors.and_then(|errors| errors[row]).unwrap_or(0.0);
                if !is_inside([x, y]) {
                    outside.push([x, y]);
                } else if error > 0.0 || seen.insert([x, y, value].map(f64::to_bits)) {
                    let trend = if property == Property::Cohesion {
                        self.mean(Property::CohesionGradient) * self.depth_of_rise(y)
                    } else {
                        0.0
                    };
                    let (normal, per_unit) = variable.distribution.normal_of(value - trend).ok_or_else(|| {
                        refuse(format!("{key} = {value} at ({x}, {y}) is impossible under its distribution{}", if trend > 0.0 { ", once the rise with depth is taken off" } else { "" }))
                    })?;
                    observed.used.push(Observation {
                        field,
                        position: [x, y],
                        value: normal,
                        error: error * per_unit,
                    });
                }
            }
        }
        if let Some([x, y]) = outside.first() {
            let what = format!(
                "{} observations lie outside \"{name}\", the first at ({x}, {y})",
                outside.len()
            );
            if observed.used.is_empty() {
                return Err(refuse(format!("all {what}; y is the elevation, not the depth")));
            }
            observed.notes.push(format!("{what}, and are left out."));
        }
        observed.notes.extend((skipped > 0).then(|| {
            format!(
                "{skipped} blank, n/a or no-data cells among the observations of \"{name}\" were skipped."
            )
        }));
        Ok(observed)
    }
}
