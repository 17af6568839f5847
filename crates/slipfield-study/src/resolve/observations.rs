//! A material's observations, as the standard normal values that kriging takes.

use std::collections::{BTreeMap, HashSet};

use slipfield_field::Observation;
use slipfield_input::words::suggest;
use slipfield_slope::{Point, Property, Slope};

use super::material::Material;

type Columns = BTreeMap<String, Vec<Option<f64>>>;

/// A reading this share of the height from the ground or a boundary belongs to the soil on either side.
const ON_THE_BOUNDARY: f64 = 1e-3;

#[derive(Default)]
pub struct Observed {
    /// Each one's `field` is a member of the material's set.
    pub used: Vec<Observation>,
    /// What was left out.
    pub notes: Vec<String>,
}

/// `number` is the material's place in the slope.
pub fn resolve(
    columns: &Columns,
    material: &Material,
    number: usize,
    slope: &Slope,
) -> Result<Observed, String> {
    let [xs, ys] = positions(columns)?;
    let name = &material.name;
    let nudge = ON_THE_BOUNDARY * slope.height();
    let is_inside = |[x, y]: Point| {
        [0.0, -nudge, nudge].iter().any(|up| slope.material_at([x, y + up]) == Some(number))
    };
    let (mut observed, mut skipped, mut outside) = (Observed::default(), 0, Vec::new());
    for property in Property::ALL {
        let key = property.key();
        let Some(values) = columns.get(key) else { continue };
        let errors = columns.get(&format!("{key}_sd"));
        let Some(member) = material.varying.iter().position(|&other| other == property) else {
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
                let reading = Observation { field: member, position: [x, y], value, error };
                observed.used.push(as_normal(reading, material)?);
            }
        }
    }
    if let Some([x, y]) = outside.first() {
        let what = format!(
            "{} observations lie outside \"{name}\", the first at ({x}, {y})",
            outside.len()
        );
        if observed.used.is_empty() {
            return Err(format!("all {what}; y is the elevation, not the depth"));
        }
        observed.notes.push(format!("{what}, and are left out."));
    }
    observed.notes.extend((skipped > 0).then(|| {
        format!("{skipped} blank, n/a or no-data cells among the observations of \"{name}\" were skipped.")
    }));
    Ok(observed)
}

/// The columns x and y, once every column is known and of one length.
fn positions(columns: &Columns) -> Result<[&[Option<f64>]; 2], String> {
    let with_errors =
        |property: Property| ["", "_sd"].map(|ending| format!("{}{ending}", property.key()));
    let known: Vec<String> =
        Property::ALL.into_iter().flat_map(with_errors).chain(["x".into(), "y".into()]).collect();
    if let Some(unknown) = columns.keys().find(|key| !known.contains(key)) {
        return Err(format!(
            "unknown column \"{unknown}\"; {}",
            suggest(unknown, known.iter().map(String::as_str))
        ));
    }
    let lengths: HashSet<usize> = columns.values().map(Vec::len).collect();
    match (columns.get("x"), columns.get("y"), lengths.len()) {
        (Some(xs), Some(ys), 1) => Ok([xs, ys]),
        _ => Err("it needs the columns x and y, and every column of one length".into()),
    }
}

/// Takes off any rise with depth, and undoes the distribution.
fn as_normal(reading: Observation, material: &Material) -> Result<Observation, String> {
    let Observation { field: member, position: [x, y], value, error } = reading;
    let property = material.varying[member];
    let trend = if property == Property::Cohesion {
        material.model.rise_of_cohesion(y, |_| None)
    } else {
        0.0
    };
    let distribution = &material.set.members[member].variable.distribution;
    let (normal, per_unit) = distribution.normal_of(value - trend).ok_or_else(|| {
        let after = if trend > 0.0 { ", once the rise with depth is taken off" } else { "" };
        format!(
            "{} = {value} at ({x}, {y}) is impossible under its distribution{after}",
            property.key()
        )
    })?;
    Ok(Observation { value: normal, error: error * per_unit, ..reading })
}
