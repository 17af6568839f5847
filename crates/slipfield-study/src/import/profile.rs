//! A surveyed profile as a table: levels along a line, or at eastings and northings.

use std::path::Path;

use serde_json::{Value, json};
use slipfield_input::table::{Table, bare, readings};
use slipfield_input::words::same_word;
use slipfield_input::{InputError, units};
use slipfield_slope::{Point, Polyline, PolylineError};

use super::findings::Findings;
use super::{ImportOptions, placeholders};

/// The names that each column may have, the preferred first.
const ALONG: &[&str] = &["distance", "offset", "chainage", "station", "afstand", "ch", "x"];
const LEVEL: &[&str] = &[
    "ground",
    "ground_level",
    "ground_elevation",
    "surface",
    "elevation",
    "elev",
    "level",
    "reduced_level",
    "rl",
    "height",
    "hoogte",
    "z",
    "y",
];
const EASTING: &[&str] = &["easting", "east", "e", "x"];
const NORTHING: &[&str] = &["northing", "north", "n", "y"];
const WATER: &[&str] = &["water", "water_level", "water_table", "phreatic", "gwl"];
/// Points in plan may stray from their line by this share of its length without a word.
const STRAIGHT: f64 = 0.02;
const FOOT: f64 = 0.3048;

/// Whether every line is two numbers, with no header.
pub fn is_bare(text: &str) -> bool {
    let is_pair = |line: &str| {
        let separators: &[char] =
            if line.contains([';', '\t']) { &[';', '\t'] } else { &[',', ' '] };
        let cells: Vec<&str> = line.split(separators).filter(|cell| !cell.is_empty()).collect();
        cells.len() == 2
            && cells.iter().all(|cell| cell.trim().replace(',', ".").parse::<f64>().is_ok())
    };
    text.lines().map(str::trim).filter(|line| !line.is_empty()).all(is_pair)
        && !text.trim().is_empty()
}

/// Such a table, under a header that is cut as its rows are.
pub fn with_header(text: &str) -> String {
    let delimiter =
        [';', '\t', ','].into_iter().find(|&letter| text.contains(letter)).unwrap_or(' ');
    format!("x{delimiter}y\n{}", text.trim())
}

/// Whether an early line names a column of levels beside one of positions.
pub fn has_header(text: &str) -> bool {
    text.lines().take(30).any(|line| {
        let cells: Vec<String> =
            line.split([',', ';', '\t']).map(|cell| bare(cell.trim().trim_matches('"'))).collect();
        let names = |names: &[&str]| cells.iter().any(|cell| names.contains(&cell.as_str()));
        names(LEVEL) && (names(ALONG) || names(&EASTING[..2]))
    })
}

/// None if the file has no column of levels.
pub fn table(
    path: &Path,
    bytes: Vec<u8>,
    options: &ImportOptions,
) -> Result<Option<Table>, InputError> {
    let (mut tables, _) = Table::every(path, bytes, LEVEL)?;
    let names: Vec<String> = tables.iter().map(|table| format!("\"{}\"", table.sheet())).collect();
    if let Some(name) = &options.sheet {
        tables.retain(|table| same_word(table.sheet(), name) || table.sheet().is_empty());
    }
    if tables.len() == 1 || names.is_empty() {
        return Ok(tables.pop());
    }
    Err(InputError::new(format!(
        "{} has a profile in each of the sheets {}; choose one with --sheet",
        path.display(),
        names.join(", ")
    )))
}

pub fn read(
    table: &Table,
    options: &ImportOptions,
    findings: &mut Findings,
) -> Result<Value, InputError> {
    let level = table.find(LEVEL).unwrap_or_default();
    let unit = table.unit(level).and_then(|unit| units::metres(&unit));
    // Feet stay feet, and all else becomes metres.
    let kept_unit = if unit == Some(FOOT) { FOOT } else { 1.0 };
    let mut used = Vec::new();
    let mut column = |names: &[&str]| -> Result<Option<Vec<Option<f64>>>, InputError> {
        let Some(heading) = table.find(names).filter(|heading| !used.contains(heading)) else {
            return Ok(None);
        };
        let factor = table
            .unit(heading)
            .and_then(|unit| units::metres(&unit))
            .map_or(1.0, |own| own / kept_unit);
        let values: Vec<Option<f64>> = readings(table.column(heading)?)
            .into_iter()
            .map(|value| Some(factor * value?))
            .collect();
        used.push(heading);
        Ok(Some(values))
    };
    let levels = column(LEVEL)?.unwrap_or_default();
    // A cross-section's rows may all give the one chainage of its road or dike.
    let varies = |values: &Vec<Option<f64>>| {
        values.iter().flatten().any(|value| Some(value) != values.iter().flatten().next())
    };
    let mut along = None;
    for name in &ALONG[..ALONG.len() - 1] {
        along = if along.is_some() { along } else { column(&[name])?.filter(varies) };
    }
    let along = match along {
        Some(along) => along,
        None => match (column(EASTING)?, column(NORTHING)?) {
            (Some(eastings), Some(northings)) => along_their_line(&eastings, &northings, findings),
            (Some(xs), None) => xs,
            _ => {
                return Err(InputError::new(format!(
                    "{} has no column of distances ({}), nor eastings and northings",
                    table.label(),
                    ALONG.join(", ")
                )));
            }
        },
    };
    let water = column(WATER)?;
    let (ground, blanks) = line(table, &along, &levels, findings)?;
    if blanks > 0 {
        findings
            .note("The ground", format!("{blanks} rows with no distance or no level are left out"));
    }
    let [lowest, highest] = ground.y_range();
    let base = placeholders::base(options.base, lowest, highest - lowest, findings);
    let mut slope =
        json!({ "surface": ground.points(), "base": base, "layers": [{ "material": "soil" }] });
    if let Some(water) = water.filter(|levels| levels.iter().any(Option::is_some)) {
        slope["water"] = json!({ "table": line(table, &along, &water, findings)?.0.points() });
    }
    let unread = table
        .headings()
        .iter()
        .filter(|heading| !heading.is_empty() && !used.contains(&heading.as_str()));
    unread
        .for_each(|heading| findings.note(&format!("The column \"{heading}\""), "it is not read"));
    let units = unit.map(|unit| if unit == FOOT { "imperial" } else { "si" });
    Ok(placeholders::study(slope, highest - lowest, units, findings))
}

/// With the number of rows that gave no point.
fn line(
    table: &Table,
    along: &[Option<f64>],
    levels: &[Option<f64>],
    findings: &mut Findings,
) -> Result<(Polyline, usize), InputError> {
    let point = |row: usize| {
        Some((row, [along[row]?, levels[row]?].map(|value| (value * 1e6).round() / 1e6)))
    };
    let (rows, mut points): (Vec<usize>, Vec<Point>) = (0..along.len()).filter_map(point).unzip();
    let line = Polyline::new(&points).or_else(|error| {
        let PolylineError::DoublesBack(place) = error else {
            return Err(InputError::new(format!("{}: {error}", table.label())));
        };
        let row = table.row_number(rows[place]);
        points.sort_by(|a, b| a[0].total_cmp(&b[0]));
        // With two levels at one distance, no order can be told.
        let is_clear = points.windows(2).all(|pair| pair[0][0] < pair[1][0] || pair[0] == pair[1]);
        findings.note(
            &format!("row {row}"),
            "the points are out of order from here, and are sorted by distance",
        );
        Polyline::new(&points)
            .ok()
            .filter(|_| is_clear)
            .ok_or_else(|| table.error(row, &error.to_string()))
    })?;
    Ok((line, along.len() - rows.len()))
}

/// The distance from the first point, along the line to the one furthest from it.
fn along_their_line(
    eastings: &[Option<f64>],
    northings: &[Option<f64>],
    findings: &mut Findings,
) -> Vec<Option<f64>> {
    let plans: Vec<Option<Point>> =
        eastings.iter().zip(northings).map(|(&east, &north)| Some([east?, north?])).collect();
    let first = plans.iter().flatten().next().copied().unwrap_or_default();
    let from_first = |plan: &Point| [plan[0] - first[0], plan[1] - first[1]];
    let size = |to: &Point| to[0].hypot(to[1]);
    let far = plans
        .iter()
        .flatten()
        .map(from_first)
        .max_by(|a, b| size(a).total_cmp(&size(b)))
        .unwrap_or_default();
    let length = size(&far).max(f64::MIN_POSITIVE);
    let strays = plans
        .iter()
        .flatten()
        .map(from_first)
        .map(|to| (far[0] * to[1] - far[1] * to[0]).abs() / length);
    let stray = strays.fold(0.0, f64::max);
    let section =
        format!("{},{},{:.3},{:.3}", first[0], first[1], first[0] + far[0], first[1] + far[1]);
    findings.note(
        "The section",
        format!("x is measured along {section}, which `soundings --section` takes"),
    );
    if stray > STRAIGHT * length {
        findings.lose(
            "The points",
            format!("they stray up to {stray:.2} from one line, and are projected onto it"),
        );
    }
    plans
        .iter()
        .map(|plan| {
            plan.as_ref().map(from_first).map(|to| (far[0] * to[0] + far[1] * to[1]) / length)
        })
        .collect()
}
