//! A material's observations, as the standard normal values that kriging takes.

use std::collections::{BTreeMap, HashSet};

use slipfield_field::{IMPLAUSIBLE, Observation, block_averaged};
use slipfield_input::table::{BIAS_COLUMN, OFFSET_COLUMN, is_like_a_void};
use slipfield_input::words::suggest;
use slipfield_notes::{Code, Note};
use slipfield_slope::{Point, Property, Slope};

use super::material::Material;

type Columns = BTreeMap<String, Vec<Option<f64>>>;

/// A reading this share of the height from the ground or a boundary belongs to the soil on either side.
const ON_THE_BOUNDARY: f64 = 1e-3;

const MOST_ROWS: usize = 200_000;
/// A value of all nines is taken for a void from so many standard deviations, and readings whose
/// median is as far out are warned of.
const SUSPECT: f64 = 3.0;

#[derive(Default)]
pub struct Observed {
    /// Each one's `field` is a member of the material's set.
    pub used: Vec<Observation>,
    /// What was left out.
    pub notes: Vec<Note>,
    /// The first reading that the distribution could not have given.
    pub implausible: Option<String>,
}

/// `number` is the material's place in the slope. Close readings are averaged over a `block`. `noise`
/// is that of each varying property's readings, in its standard deviations.
pub fn resolve(
    columns: &Columns,
    material: &Material,
    number: usize,
    slope: &Slope,
    block: f64,
    noise: &[f64],
) -> Result<Observed, String> {
    let [xs, ys] = positions(columns)?;
    let name = &material.name;
    let nudge = ON_THE_BOUNDARY * slope.height();
    let is_inside = |[x, y]: Point| {
        [0.0, -nudge, nudge].iter().any(|up| slope.material_at([x, y + up]) == Some(number))
    };
    let mut observed = Observed::default();
    let mut skipped = 0;
    let mut outside = Vec::new();
    for property in Property::ALL {
        let key = property.key();
        let Some(values) = columns.get(key) else { continue };
        let errors = columns.get(&format!("{key}_sd"));
        let Some(member) = material.varying.iter().position(|&other| other == property) else {
            observed.notes.push(Code::Observations.warning(format!(
                "The observations of {key} in \"{name}\" are not used, since it is not random."
            )));
            continue;
        };
        let mut seen = HashSet::new();
        for (row, value) in values.iter().enumerate() {
            let (Some(x), Some(y), Some(value)) = (xs[row], ys[row], *value) else {
                skipped += 1;
                continue;
            };
            let error = errors.and_then(|errors| errors[row]).unwrap_or(0.0);
            let offset = columns.get(OFFSET_COLUMN).and_then(|offsets| offsets[row]).unwrap_or(0.0);
            if !is_inside([x, y]) {
                outside.push([x, y]);
            } else if error > 0.0 || seen.insert([x, y, offset, value].map(f64::to_bits)) {
                let reading = Observation {
                    field: member,
                    position: [x, y],
                    offset,
                    length: 0.0,
                    value,
                    error,
                };
                let normal = as_normal(reading, material)?;
                let distance = distance(&normal);
                // One low spike in a sounding does no harm, so only its block is judged.
                if distance > IMPLAUSIBLE || (distance.abs() > SUSPECT && is_like_a_void(value)) {
                    observed
                        .implausible
                        .get_or_insert_with(|| implausible(&format!("{key} = {value}"), &normal));
                }
                observed.used.push(normal);
            }
        }
        observed.notes.extend(cautions(columns, material, member, &observed.used));
    }
    observed.used = block_averaged(&observed.used, block, noise);
    if let Some(low) = observed.used.iter().find(|each| distance(each) < -IMPLAUSIBLE) {
        observed
            .implausible
            .get_or_insert_with(|| implausible(material.varying[low.field].key(), low));
    }
    if let Some([x, y]) = outside.first() {
        let what = format!(
            "{} observations lie outside \"{name}\", the first at ({x}, {y})",
            outside.len()
        );
        if observed.used.is_empty() {
            return Err(format!("all {what}; y is the elevation, not the depth"));
        }
        observed.notes.push(Code::Observations.warning(format!("{what}, and are left out.")));
    }
    observed.notes.extend((skipped > 0).then(|| {
        Code::Observations.warning(format!("{skipped} blank, n/a or no-data cells among the observations of \"{name}\" were skipped."))
    }));
    Ok(observed)
}

/// From the mean, in standard deviations of the field and the reading's error together.
fn distance(normal: &Observation) -> f64 {
    normal.value / normal.error.hypot(1.0)
}

fn implausible(what: &str, normal: &Observation) -> String {
    let [x, y] = normal.position;
    let distance = distance(normal);
    format!(
        "{what} at ({x}, {y:.3}) is {:.1} standard deviations {} the mean, which its distribution cannot give. It may be a code for no data, another quantity such as qc, or in other units; correct it, or write n/a",
        distance.abs(),
        if distance > 0.0 { "above" } else { "below" }
    )
}

/// About one property's readings taken together.
fn cautions(
    columns: &Columns,
    material: &Material,
    member: usize,
    used: &[Observation],
) -> Vec<Note> {
    let property = material.varying[member];
    let name = &material.name;
    let own = used.iter().filter(|each| each.field == member);
    let mut distances: Vec<f64> = own.map(distance).collect();
    distances.sort_by(f64::total_cmp);
    let far = distances.get(distances.len() / 2).filter(|median| median.abs() > SUSPECT).map(|median| {
        Code::Observations.warning(format!("Most observations of {} in \"{name}\" are {:.1} or more standard deviations from its mean; check their units, and the mean.", property.key(), median.abs()))
    });
    let has_bias =
        material.shared_errors.iter().any(|error| error.property == property && error.is_bias);
    let biases = columns.get(BIAS_COLUMN).into_iter().flatten().flatten();
    let bias = biases.copied().find(|&cov| cov > 0.0 && property == Property::Cohesion && !has_bias).map(|cov| {
        Code::Observations.warning(format!("The observations of \"{name}\" share an error with a COV of {cov}, which pf leaves out; give its cohesion that \"bias_cov\"."))
    });
    far.into_iter().chain(bias).collect()
}

/// The columns x and y, once every column is known and of one length.
fn positions(columns: &Columns) -> Result<[&[Option<f64>]; 2], String> {
    let with_errors =
        |property: Property| ["", "_sd"].map(|ending| format!("{}{ending}", property.key()));
    let known: Vec<String> = Property::ALL
        .into_iter()
        .flat_map(with_errors)
        .chain(["x", "y", OFFSET_COLUMN, BIAS_COLUMN].map(String::from))
        .collect();
    if let Some(unknown) = columns.keys().find(|key| !known.contains(key)) {
        return Err(format!(
            "unknown column \"{unknown}\"; {}",
            suggest(unknown, known.iter().map(String::as_str))
        ));
    }
    let lengths: HashSet<usize> = columns.values().map(Vec::len).collect();
    match (columns.get("x"), columns.get("y"), lengths.len()) {
        (Some(xs), ..) if xs.len() > MOST_ROWS => {
            Err(format!("it has {} rows, and the limit is {MOST_ROWS}", xs.len()))
        }
        (Some(xs), Some(ys), 1) => Ok([xs, ys]),
        _ => Err("it needs the columns x and y, and every column of one length".into()),
    }
}

/// Takes off any rise with depth, and undoes the distribution.
fn as_normal(reading: Observation, material: &Material) -> Result<Observation, String> {
    let Observation { field: member, position: [x, y], value, error, .. } = reading;
    let property = material.varying[member];
    // Cohesion is straight in its value at the top, whichever way the trend acts.
    let [shift, scale] = if property == Property::Cohesion {
        let rise = |at_top: f64| {
            material.model.rise_of_cohesion(y, |own| (own == property).then_some(at_top))
        };
        [rise(0.0), 1.0 + (rise(1.0) - rise(0.0))]
    } else {
        [0.0, 1.0]
    };
    let distribution = &material.set.members[member].variable.distribution;
    let found = distribution.normal_of((value - shift) / scale).filter(|_| scale > 0.0);
    let (normal, per_unit) = found.ok_or_else(|| {
        let after = if [shift, scale] == [0.0, 1.0] {
            ""
        } else {
            ", once the trend with depth is taken off"
        };
        format!(
            "{} = {value} at ({x}, {y}) is impossible under its distribution{after}",
            property.key()
        )
    })?;
    Ok(Observation { value: normal, error: error * per_unit / scale, ..reading })
}
