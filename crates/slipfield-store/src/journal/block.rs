//! Outcomes column by column, each under its name, so that columns can be added without a new version.
//! A column that is blank throughout is left out.

use slipfield_outcome::Outcome;

use super::bytes::{put_counted, take, take_counted};
use crate::column::{Access, Values};
use crate::columns::COLUMNS;

pub fn put_records(bytes: &mut Vec<u8>, outcomes: &[Outcome]) {
    bytes.extend((outcomes.len() as u32).to_le_bytes());
    for column in COLUMNS.iter().filter(|column| !column.is_blank(outcomes)) {
        let values: Vec<u8> = match column.gather(outcomes, column.width(outcomes)) {
            Values::Real(values) => values.into_iter().flat_map(f64::to_le_bytes).collect(),
            Values::Count(values) => values.into_iter().flat_map(u32::to_le_bytes).collect(),
            Values::Flag(flags) => flags,
            Values::List(values) => values.into_iter().flat_map(f32::to_le_bytes).collect(),
        };
        put_counted(bytes, column.label.name.as_bytes());
        put_counted(bytes, &values);
    }
}

/// A column that only a later release knows is passed over, as it is in a results file.
pub fn take_records(bytes: &mut &[u8]) -> Option<Vec<Outcome>> {
    let mut outcomes = vec![Outcome::default(); u32::from_le_bytes(take(bytes)?) as usize];
    while !bytes.is_empty() {
        let name = take_counted(bytes)?;
        let stored = take_counted(bytes)?;
        let Some(column) = COLUMNS.iter().find(|column| column.label.name.as_bytes() == name)
        else {
            continue;
        };
        let values = match column.access {
            Access::Real { .. } => Values::Real(numbers(stored, f64::from_le_bytes)),
            Access::Count { .. } => Values::Count(numbers(stored, u32::from_le_bytes)),
            Access::Flag { .. } => Values::Flag(stored.into()),
            Access::List { .. } => Values::List(numbers(stored, f32::from_le_bytes)),
        };
        column.scatter(values, &mut outcomes)?;
    }
    Some(outcomes)
}

pub fn numbers<T, const N: usize>(bytes: &[u8], read: impl Fn([u8; N]) -> T) -> Vec<T> {
    bytes.as_chunks().0.iter().copied().map(read).collect()
}
