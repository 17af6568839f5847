//! `fit`: from a table of measurements to a material.

use std::collections::BTreeMap;
use std::path::Path;

use serde_json::{Value, json};
use slipfield_field::Point;
use slipfield_input::InputError;
use slipfield_input::table::{Table, Wanted, readings};
use slipfield_plot::charts::Density;

use crate::findings::{Fit, Fitted, Picture};
use crate::statistics::{
    Candidate, Family, SampleMoments, ScaleEstimate, fit_scale, rank_distributions, two_populations,
};
use crate::trend::Trend;
use crate::{block, correlogram};

const FEWEST_VALUES: usize = 5;
const FEWEST_FOR_THETA: usize = 10;
const MOST_FOR_THETA: usize = 20_000;

/// The columns of a table that a fit reads, by their headings.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct FitOptions {
    /// The measurement.
    pub column: String,
    /// Its horizontal position. Default: none.
    pub x: Option<String>,
    /// Its elevation. Default: none.
    pub y: Option<String>,
    /// Its depth, in place of `y`. Default: none.
    pub depth: Option<String>,
    /// The sheet of a workbook. Default: the only one that has the column.
    pub sheet: Option<String>,
}

impl FitOptions {
    /// With no positions, so that only the distribution is fitted.
    pub fn new(column: &str) -> Self {
        Self { column: column.into(), x: None, y: None, depth: None, sheet: None }
    }
}

/// Fits one column of a file. With its `contents`, the `path` only names it in errors.
pub fn fit(
    path: &Path,
    contents: Option<Vec<u8>>,
    columns: &FitOptions,
) -> Result<Fit, InputError> {
    if columns.y.is_some() && columns.depth.is_some() {
        return Err(InputError::new("give a column of elevations or one of depths, not both"));
    }
    let wanted = Wanted {
        key: &columns.column,
        beside: &[],
        sheet: columns.sheet.as_deref(),
        advice: "choose one with --sheet",
    };
    let table = match contents {
        Some(bytes) => Table::from_bytes(path, bytes, wanted)?,
        None => Table::read(path, wanted)?,
    };
    let cells = readings(table.column(&columns.column)?);
    let values: Vec<f64> = cells.iter().flatten().copied().collect();
    let refuse = |cause: String| {
        Err(InputError::new(format!("{}, column \"{}\": {cause}", path.display(), columns.column)))
    };
    if values.len() < FEWEST_VALUES {
        return refuse(format!(
            "there are {} values, and a fit needs at least {FEWEST_VALUES}",
            values.len()
        ));
    }
    let SampleMoments { mean, sd, skew } = SampleMoments::new(&values);
    let skipped = cells.len() - values.len();
    if !(sd.is_finite() && sd > 1e-12 * mean.abs()) {
        return refuse("every value is the same, or too large to work with".into());
    }
    let mut warnings: Vec<String> = (skipped > 0)
        .then(|| format!("{skipped} blank, n/a or no-data cells were skipped."))
        .into_iter()
        .collect();
    let located = locate(&table, columns, &cells, &mut warnings)?;
    let ranked = rank_distributions(&values);
    let is_skewed = ranked
        .iter()
        .find(|candidate| !matches!(candidate.family, Family::Beta(_)))
        .is_some_and(|best| best.family == Family::Lognormal);
    let gaussian: Vec<(Point, f64)> = located
        .iter()
        .map(|&(position, value)| (position, if is_skewed { value.ln() } else { value }))
        .collect();
    if gaussian.len() > MOST_FOR_THETA {
        return refuse(format!(
            "there are {} places, and the limit for estimating theta is {MOST_FOR_THETA}",
            gaussian.len()
        ));
    }
    let spatial = (gaussian.len() >= FEWEST_FOR_THETA).then(|| fit_scale(&gaussian));
    let trend = Trend::new(&located, spatial.as_ref());
    if let Some([first, second]) = two_populations(
        &values,
        spatial.map_or(values.len() as f64, |fit| {
            fit.independent.clamp(30f64.min(values.len() as f64), values.len() as f64)
        }),
    ) {
        warnings.push(format!("The histogram suggests two populations, near {first:.3} and {second:.3}; if they are two soils, fit each apart."));
    }
    if let Some(nugget) = spatial.map(|fit| fit.nugget).filter(|&nugget| nugget > 0.0) {
        warnings.push(format!("About {:.0}% of the variance is noise between neighbouring readings. Theta allows for it; the COV still includes it.", 100.0 * nugget));
    }
    let by_direction = |pick: fn(&ScaleEstimate) -> Option<f64>| match spatial.map(|fit| fit.scales)
    {
        Some([Some(across), Some(up)]) => json!([pick(&across), pick(&up)]),
        Some([Some(only), None] | [None, Some(only)]) => json!(pick(&only)),
        _ => Value::Null,
    };
    let has_positions = [&columns.x, &columns.y, &columns.depth].iter().any(|name| name.is_some());
    Ok(Fit {
        count: values.len(),
        skipped,
        mean,
        sd,
        cov: sd / mean.abs(),
        skew,
        distributions: ranked.iter().map(Fitted::new).collect(),
        trend,
        theta: by_direction(|scale| scale.theta),
        theta_low: by_direction(|scale| scale.interval[0]),
        theta_high: by_direction(|scale| scale.interval[1]),
        theta_text: if has_positions {
            block::describe_theta(spatial.as_ref())
        } else {
            Vec::new()
        },
        noise_share: spatial.map(|fit| fit.nugget),
        material: block::material(
            &columns.column,
            &Fitted::new(&ranked[0]),
            trend,
            spatial.as_ref(),
        ),
        picture: Picture {
            column: columns.column.clone(),
            densities: ranked.iter().map(|candidate| density(candidate, &values)).collect(),
            correlograms: [1, 0]
                .into_iter()
                .filter_map(|axis| correlogram::along(&gaussian, spatial.as_ref()?, axis))
                .collect(),
            values,
        },
        warnings,
    })
}

/// Over the range of the values.
fn density(candidate: &Candidate, values: &[f64]) -> Density {
    let [low, high] =
        [f64::min, f64::max].map(|pick| values.iter().copied().reduce(pick).unwrap_or(0.0));
    let steps = (0..=100).map(|step| low + (high - low) * f64::from(step) / 100.0);
    Density {
        name: Fitted::new(candidate).name,
        curve: steps.map(|value| [value, candidate.density(value)]).collect(),
    }
}

/// The values that have a position, as (x, elevation). Repeats at one place are averaged.
fn locate(
    table: &Table,
    columns: &FitOptions,
    cells: &[Option<f64>],
    warnings: &mut Vec<String>,
) -> Result<Vec<(Point, f64)>, InputError> {
    let read = |name: Option<&String>| name.map(|name| table.column(name)).transpose();
    let xs = read(columns.x.as_ref())?;
    let ys = read(columns.y.as_ref().or(columns.depth.as_ref()))?;
    let upward = if columns.y.is_some() { 1.0 } else { -1.0 };
    if xs.is_none() && ys.is_none() {
        return Ok(Vec::new());
    }
    let mut places: BTreeMap<[u64; 2], Vec<(usize, f64)>> = BTreeMap::new();
    let mut unplaced = 0;
    for (row, value) in cells.iter().enumerate().filter_map(|(row, value)| Some((row, (*value)?))) {
        match [&xs, &ys].map(|column| column.as_ref().map_or(Some(0.0), |column| column[row])) {
            [Some(x), Some(y)] => places
                .entry([x + 0.0, upward * y + 0.0].map(f64::to_bits))
                .or_default()
                .push((row, value)),
            _ => unplaced += 1,
        }
    }
    warnings.extend((unplaced > 0).then(|| {
        format!("{unplaced} values have no position, and are left out of the trend and theta.")
    }));
    let differing: Vec<[usize; 2]> = places
        .values()
        .filter_map(|repeats| {
            Some([repeats[0].0, repeats.iter().find(|other| other.1 != repeats[0].1)?.0])
        })
        .collect();
    if let Some(rows) = differing.iter().min() {
        let [first, second] = rows.map(|row| table.row_number(row));
        warnings.push(format!("{} places have contradictory repeats, first in rows {first} and {second}, which are averaged for the trend and theta. If they are different soundings, give --x.", differing.len()));
    }
    let average = |(place, repeats): ([u64; 2], Vec<(usize, f64)>)| {
        (
            place.map(f64::from_bits),
            repeats.iter().map(|repeat| repeat.1).sum::<f64>() / repeats.len() as f64,
        )
    };
    Ok(places.into_iter().map(average).collect())
}
