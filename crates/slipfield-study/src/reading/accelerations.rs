//! An earthquake's record, from a table or from one of PEER's AT2 files.

use std::path::Path;

use serde_json::{Value, json};
use slipfield_input::table::{Table, Wanted};
use slipfield_input::units::Dimension;
use slipfield_input::{Format, InputError, Item, Ledger, text};

const MAX_MEGABYTES: u64 = 8;
const TIMES: [&str; 4] = ["time", "t", "seconds", "sec"];
const ACCELERATIONS: [&str; 6] = ["acceleration", "accel", "acc", "a", "ah", "ag"];
/// In g. Few records have ever passed this, so one that states no unit and does is likelier in another.
const MOST_WITHOUT_A_UNIT: f64 = 2.0;
/// The count and the step are on one of the first lines of an AT2 file.
const HEADER_LINES: usize = 8;

/// Reads an earthquake's record, as rows of a time and an acceleration in g.
pub fn rows(path: &Path, ledger: &Ledger) -> Result<Value, InputError> {
    let bytes = text::read_limited(path, MAX_MEGABYTES)?;
    let contents =
        if Format::of(path, &bytes) == Format::Text { text::decode(&bytes) } else { String::new() };
    let capitals = contents.to_uppercase();
    let lines: Vec<&str> = capitals.lines().collect();
    match lines.iter().take(HEADER_LINES).position(|line| line.contains("NPTS")) {
        Some(last) => {
            let titles = contents
                .lines()
                .take(last)
                .filter(|line| !is_in_g(&line.to_uppercase()) && !line.trim().is_empty());
            titles.for_each(|title| ledger.enter(Item::Remark, title.trim()).excused());
            of_peer(&lines[..=last], &lines[last + 1..])
                .map_err(|cause| InputError::new(format!("{}: {cause}", path.display())))
        }
        None => of_table(&table(path, &bytes, &contents, ledger)?),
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

fn table(path: &Path, bytes: &[u8], contents: &str, ledger: &Ledger) -> Result<Table, InputError> {
    if let Some(table) = Table::headless(path, contents, &[TIMES[0], ACCELERATIONS[0]], ledger)? {
        return Ok(table);
    }
    let read = |key, ledger: &Ledger| {
        let advice = "put the record in one sheet";
        Table::from_bytes(
            path,
            bytes,
            Wanted { key, beside: &ACCELERATIONS, sheet: None, advice },
            ledger,
        )
    };
    // The trials have ledgers of their own, so that only the table that is taken is accounted for.
    let key = TIMES.into_iter().find(|&key| Ledger::around(|trial| read(key, trial)).is_ok());
    read(key.unwrap_or(TIMES[0]), ledger)
}

fn of_table(table: &Table) -> Result<Value, InputError> {
    let [time, acceleration] =
        [&TIMES[..], &ACCELERATIONS].map(|names| table.find(names).unwrap_or(names[0]));
    let [times, values] = [table.column(time)?, table.column(acceleration)?];
    let seconds = table.unit(time, Dimension::Time)?.map_or(1.0, |unit| unit.factor);
    let unit = table.unit(acceleration, Dimension::Acceleration)?;
    let peak = values.iter().flatten().fold(0.0, |peak, value| value.abs().max(peak));
    if unit.is_none() && peak > MOST_WITHOUT_A_UNIT {
        return Err(InputError::new(format!(
            "{} states no unit, and its peak of {peak} is too high to be taken for g; name its unit in the heading, as in \"acceleration (m/s2)\" or \"acceleration (g)\"",
            table.label()
        )));
    }
    let in_g = unit.map_or(1.0, |unit| unit.factor);
    table.excuse(|_, _| true);
    let row = |index: usize| match (times[index], values[index]) {
        (None, None) => None,
        (Some(time), Some(value)) => Some(Ok(json!([time * seconds, value * in_g]))),
        _ => Some(Err(table.error(
            table.row_number(index),
            "this row lacks its time or its acceleration; fill it in, or delete it",
        ))),
    };
    (0..times.len()).filter_map(row).collect()
}

fn number(word: &str) -> Option<f64> {
    word.parse().ok().filter(|value: &f64| value.is_finite())
}
