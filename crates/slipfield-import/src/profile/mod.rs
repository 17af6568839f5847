//! A surveyed profile as a table: levels along a line, or at eastings and northings.

mod columns;

use std::path::Path;

use serde_json::{Value, json};
use slipfield_input::table::{Table, bare, readings, scaled};
use slipfield_input::units::{Dimension, Reference};
use slipfield_input::{InputError, Ledger};
use slipfield_slope::{Point, Polyline, PolylineError};

use crate::findings::Findings;
use crate::plan_line::PlanLine;
use crate::rounding::to_six_decimals;
use crate::{ImportOptions, placeholders};
pub use columns::has_header;
use columns::{ALONG, EASTING, NORTHING, SECTION};

/// Columns that only number the points.
const COUNTERS: [&str; 6] = ["point", "pt", "no", "nr", "number", "id"];
/// So many points in order make a section of their own.
const FEWEST_IN_A_SECTION: usize = 3;

type Column = Vec<Option<f64>>;

/// The table that holds the profile. `None` if the file has no column of levels.
pub fn table(
    path: &Path,
    bytes: &[u8],
    options: &ImportOptions,
    ledger: &Ledger,
) -> Result<Option<Table>, InputError> {
    let is_key = |cell: &str| columns::may_be_ground(cell, options.column.as_deref());
    let mut tables = Table::every(path, bytes, is_key, options.sheet.as_deref(), ledger)?;
    if tables.len() < 2 {
        return Ok(tables.pop());
    }
    let names: Vec<&str> = tables.iter().map(Table::sheet).collect();
    Err(InputError::new(format!(
        "{} has a profile in each of the sheets \"{}\"; choose one with --sheet",
        path.display(),
        names.join("\", \"")
    )))
}

pub fn read(
    table: &Table,
    options: &ImportOptions,
    findings: &mut Findings,
) -> Result<Value, InputError> {
    let level = columns::ground(table, options.column.as_deref())?;
    table.check_reference(level, Reference::Datum, "a profile needs levels")?;
    let positions = positions(table, level)?;
    let water = columns::water(table);
    let headings: Vec<&str> = [level]
        .into_iter()
        .chain(positions.iter().copied())
        .chain(water.map(|own| own.0))
        .collect();
    let (factors, is_imperial) = factors(table, &headings, options)?;
    let mut values = Vec::new();
    for (heading, factor) in headings.iter().zip(factors) {
        let column = if ALONG.contains(&bare(heading).as_str()) {
            table.stations(heading)
        } else {
            table.column(heading)
        };
        values.push(scaled(readings(column?), factor));
    }
    let levels = &values[0];
    let along = if positions.len() == 1 {
        values[1].clone()
    } else {
        along_their_line(&values[1], &values[2], findings)
    };
    let (ground, blanks) = line(table, &along, levels, findings)?;
    if blanks > 0 {
        findings
            .note("The ground", format!("{blanks} rows with no distance or no level are left out"));
    }
    let [lowest, highest] = ground.y_range();
    let base = placeholders::base(options.base, lowest, highest - lowest, findings);
    let mut slope =
        json!({ "surface": ground.points(), "base": base, "layers": [{ "material": "soil" }] });
    if let Some(((_, reference), given)) =
        water.zip(values.last()).filter(|(_, given)| given.iter().any(Option::is_some))
    {
        let under_ground =
            |row: usize| Some(levels[row].unwrap_or(ground.elevation(along[row]?)) - given[row]?);
        let water_levels = if reference == Reference::Ground {
            (0..given.len()).map(under_ground).collect()
        } else {
            given.clone()
        };
        slope["water"] =
            json!({ "table": line(table, &along, &water_levels, findings)?.0.points() });
    }
    table.excuse(|heading, has_numbers| {
        let is_passed_over = options.column.is_some() && columns::may_be_ground(heading, None);
        let is_in_plan = [EASTING, NORTHING].concat().contains(&bare(heading).as_str());
        !has_numbers || is_passed_over || is_in_plan || COUNTERS.contains(&bare(heading).as_str())
    });
    let units = is_imperial.map(|is_imperial| if is_imperial { "imperial" } else { "si" });
    Ok(placeholders::study(slope, highest - lowest, units, findings))
}

/// The factor that converts each column to metres or to feet, and whether that is feet, if the
/// table or the user says.
fn factors(
    table: &Table,
    headings: &[&str],
    options: &ImportOptions,
) -> Result<(Vec<f64>, Option<bool>), InputError> {
    let Some(given) = options.unit()? else { return table.length_factors(headings, None) };
    let kept = Dimension::Length.of_study(given.is_imperial);
    let factor = |heading: &&str| {
        Ok(table.unit(heading, Dimension::Length)?.unwrap_or(given).factor / kept.factor)
    };
    Ok((headings.iter().map(factor).collect::<Result<_, InputError>>()?, Some(given.is_imperial)))
}

/// The column of distances, or those of eastings and northings.
fn positions<'a>(table: &'a Table, level: &str) -> Result<Vec<&'a str>, InputError> {
    let mut varying = None;
    for name in ALONG.iter().chain(SECTION) {
        let Some(heading) = table.find(&[name]) else { continue };
        let mut texts = table.texts(heading)?;
        texts.retain(|text| !text.is_empty());
        let rows = texts.len();
        texts.dedup();
        // The rows of a cross-section all give the one chainage of their road or dike.
        let is_of_sections = SECTION.contains(name)
            || (rows < table.row_count() / 2 && varying.is_some())
            || FEWEST_IN_A_SECTION * texts.len() <= rows;
        if texts.len() > 1 && is_of_sections {
            return Err(InputError::new(format!(
                "{} holds several sections, since \"{heading}\" is {} and then {}; keep one in each file or sheet",
                table.label(),
                texts[0],
                texts[1]
            )));
        }
        varying = varying.or((texts.len() > 1).then_some(heading));
    }
    let in_plan = [EASTING, NORTHING]
        .map(|names| table.find(names).filter(|&heading| bare(heading) != bare(level)));
    match (varying, in_plan) {
        (None, [Some(easting), Some(northing)]) => Ok(vec![easting, northing]),
        (Some(along), _) | (None, [Some(along), None]) => Ok(vec![along]),
        _ => Err(InputError::new(format!(
            "{} has no column of distances ({}, x), nor eastings and northings",
            table.label(),
            ALONG.join(", ")
        ))),
    }
}

/// The polyline through the rows' points, and the number of rows that gave no point.
fn line(
    table: &Table,
    along: &[Option<f64>],
    levels: &[Option<f64>],
    findings: &mut Findings,
) -> Result<(Polyline, usize), InputError> {
    let point = |row: usize| Some((row, [along[row]?, levels[row]?].map(to_six_decimals)));
    let (rows, mut points): (Vec<usize>, Vec<Point>) = (0..along.len()).filter_map(point).unzip();
    let line = Polyline::new(&points).or_else(|error| {
        let PolylineError::DoublesBack(place) = error else {
            return Err(InputError::new(format!("{}: {error}", table.label())));
        };
        let row = table.row_number(rows[place]);
        if is_several_sections(&points) {
            return Err(table.error(row, "the distances start again, so the table holds several sections; keep one in each file or sheet"));
        }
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

/// Whether the points go over the same stretch twice, in order each time and in either direction.
fn is_several_sections(points: &[Point]) -> bool {
    let mut spans: Vec<[f64; 2]> = Vec::new();
    let mut rest = points;
    while let [first, second, ..] = rest {
        let way = second[0] - first[0];
        let count =
            1 + rest.windows(2).take_while(|pair| way * (pair[1][0] - pair[0][0]) >= 0.0).count();
        if count < FEWEST_IN_A_SECTION && rest.len() > count {
            return false;
        }
        let last = rest[count - 1][0];
        spans.extend(
            (count >= FEWEST_IN_A_SECTION).then_some([first[0].min(last), first[0].max(last)]),
        );
        rest = &rest[count..];
    }
    spans.windows(2).any(|pair| {
        let shared = pair[0][1].min(pair[1][1]) - pair[0][0].max(pair[1][0]);
        shared > (pair[0][1] - pair[0][0]).min(pair[1][1] - pair[1][0]) / 2.0
    })
}

fn along_their_line(eastings: &Column, northings: &Column, findings: &mut Findings) -> Column {
    let plans: Vec<Option<Point>> =
        eastings.iter().zip(northings).map(|(&east, &north)| Some([east?, north?])).collect();
    let line = PlanLine::through(plans.iter().flatten().copied());
    line.report(findings);
    if !line.is_straight() {
        findings.lose(
            "The points",
            format!("they stray up to {:.2} from one line, and are projected onto it", line.stray),
        );
    }
    plans.iter().map(|plan| plan.map(|plan| line.along(plan))).collect()
}
