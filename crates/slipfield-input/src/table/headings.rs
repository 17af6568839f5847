//! What a column's heading says: its name, and perhaps its unit.

use crate::units::{kilopascals, metres};

/// A heading without its case, its units in brackets, and its kind of separator.
pub fn plain(heading: &str) -> String {
    let name = heading.split(['(', '[']).next().unwrap_or_default();
    name.trim()
        .trim_start_matches(['#', '\''])
        .to_lowercase()
        .split([' ', '_', '-', '\u{a0}', '\n'])
        .filter(|word| !word.is_empty())
        .collect::<Vec<_>>()
        .join("_")
}

/// The same, and without a unit as its last word, as in `qc_MPa` or `depth, m`.
pub fn bare(heading: &str) -> String {
    let name = plain(heading);
    last_word_as_unit(&name).map_or(name.clone(), |(name, _)| name.into())
}

/// In the last brackets, or as the last word.
pub fn unit(heading: &str) -> Option<String> {
    match heading.rsplit_once(['(', '[']) {
        Some((_, rest)) => rest.split([')', ']']).next().map(|unit| unit.trim().into()),
        None => last_word_as_unit(&plain(heading)).map(|(_, unit)| unit.into()),
    }
}

fn last_word_as_unit(name: &str) -> Option<(&str, &str)> {
    let (name, last) = name.rsplit_once('_')?;
    metres(last).or(kilopascals(last)).map(|_| (name.trim_end_matches([',', '/', '_']), last))
}
