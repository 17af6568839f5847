//! An earthquake's record, from a table or from one of PEER's AT2 files.

use std::path::Path;

use serde_json::{Value, json};
use slipfield_input::table::{Table, Wanted};
use slipfield_input::{InputError, text};

const MAX_MEGABYTES: u64 = 8;
const TIMES: [&str; 3] = ["time", "t", "seconds"];
const ACCELERATIONS: [&str; 5] = ["acceleration", "accel", "acc", "a", "ah"];
/// How many of each unit make one g, with the unit in lower case and without its separators.
const UNITS: [(&[&str], f64); 6] = [
    (&["g", "g's"], 1.0),
    (&["%g"], 100.0),
    (&["ms2", "mss", "msec2"], 9.81),
    (&["cms2", "cmss", "cmsec2", "gal"], 981.0),
    (&["fts2", "ftsec2"], 9.81 / 0.3048),
    (&["ins2", "insec2"], 9.81 / 0.0254),
];
/// The count and the step are on one of the first lines of an AT2 file.
const HEADER_LINES: usize = 8;

/// Each as a time and an acceleration in g.
pub fn rows(path: &Path) -> Result<Value, InputError> {
    let bytes = text::read_limited(path, MAX_MEGABYTES)?;
    let contents = text::decode(&bytes).to_uppercase().replace("\r\n", "\n").replace('\r', "\n");
    let lines: Vec<&str> = contents.lines().collect();
    match lines.iter().take(HEADER_LINES).position(|line| line.contains("NPTS")) {
        Some(last) => of_peer(&lines[..=last], &lines[last + 1..])
            .map_err(|cause| InputError::new(format!("{}: {cause}", path.display()))),
        None => of_table(path, &bytes),
    }
}

fn of_peer(header: &[&str], body: &[&str]) -> Result<Value, String> {
    let says = |word: &str| header.iter().any(|line| line.contains(word));
    if !says("ACCELERATION") || !header.iter().any(|line| is_in_g(line)) {
        return Err("its heading does not say that it holds accelerations in units of g".into());
    }
    // The older files give the two numbers before their names, and the newer give each after its own.
    let words = header.last().into_iter().flat_map(|line| line.split([' ', '\t', ',', '=']));
    let [count, step, ..] = words.filter_map(number).collect::<Vec<_>>()[..] else {
        return Err("the line with NPTS does not give both the count and the step DT".into());
    };
    let mut values = Vec::new();
    for (line, row) in body.iter().zip(header.len() + 1..) {
        // Fortran leaves no space before a negative number that fills its field.
        let spaced = line.replace('-', " -").replace("E -", "E-");
        for word in spaced.split_whitespace() {
            values.push(number(word).ok_or(format!("line {row}: \"{word}\" is not a number"))?);
        }
    }
    // The last line may be filled out with zeros.
    while values.len() as f64 > count && values.pop_if(|value| *value == 0.0).is_some() {}
    if values.len() as f64 != count {
        return Err(format!("it has {} values, but its heading says {count}", values.len()));
    }
    Ok(values.into_iter().zip(0..).map(|(value, k)| json!([f64::from(k) * step, value])).collect())
}

fn is_in_g(line: &str) -> bool {
    let unit = line.split_once("UNITS OF ").map(|(_, rest)| rest.trim_start());
    unit.is_some_and(|rest| rest.split(|c: char| !c.is_alphabetic()).next() == Some("G"))
}

fn of_table(path: &Path, bytes: &[u8]) -> Result<Value, InputError> {
    let read = |key| {
        let advice = "put the record in one sheet";
        let wanted = Wanted { key, beside: &ACCELERATIONS, sheet: None, advice };
        Table::from_bytes(path, bytes.into(), wanted)
    };
    let has_time = |table: &Table| table.find(&TIMES).is_some();
    let found = TIMES.into_iter().find_map(|key| read(key).ok().filter(has_time));
    let table = found.map_or_else(|| read(TIMES[0]), Ok)?;
    let [time, acceleration] =
        [&TIMES[..], &ACCELERATIONS].map(|names| table.find(names).unwrap_or(names[0]));
    let (times, values) = (table.column(time)?, table.column(acceleration)?);
    let refuse = |unit: &str, known: &str| {
        InputError::new(format!("{}: the unit \"{unit}\" is not {known}", table.label()))
    };
    let is_seconds = |unit: &String| ["s", "sec", "secs", "seconds"].contains(&&*squeezed(unit));
    if let Some(unit) = table.unit(time).filter(|unit| !is_seconds(unit)) {
        return Err(refuse(&unit, "seconds"));
    }
    let unit = table.unit(acceleration).unwrap_or("g".into());
    let known = UNITS.iter().find(|(names, _)| names.contains(&&*squeezed(&unit)));
    let per_g =
        known.ok_or_else(|| refuse(&unit, "one of g, %g, m/s2, cm/s2, gal, ft/s2 and in/s2"))?.1;
    let row = |index: usize| match (times[index], values[index]) {
        (None, None) => None,
        (Some(time), Some(value)) => Some(Ok(json!([time, value / per_g]))),
        _ => Some(Err(table.error(
            table.row_number(index),
            "this row lacks its time or its acceleration; fill it in, or delete it",
        ))),
    };
    (0..times.len()).filter_map(row).collect()
}

fn squeezed(unit: &str) -> String {
    unit.to_lowercase().replace('²', "2").replace([' ', '/', '^', '*', '-', '.'], "")
}

fn number(word: &str) -> Option<f64> {
    word.parse().ok().filter(|value: &f64| value.is_finite())
}
