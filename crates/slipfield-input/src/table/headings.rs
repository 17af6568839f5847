//! What a column's heading says: its name, and perhaps its unit.

use crate::units::Dimension;

/// A unit at the end of a heading is at most so many words, as in `acc_m_s2`.
const MOST_UNIT_WORDS: usize = 3;
/// The brackets around a unit. The last of each kind is what an East Asian keyboard types.
const OPENING: [char; 3] = ['(', '[', '（'];
const CLOSING: [char; 3] = [')', ']', '）'];

/// A heading in lower case, without its units in brackets, and with its words joined by
/// underscores.
pub fn plain(heading: &str) -> String {
    let name = heading.split(OPENING).next().unwrap_or_default();
    name.trim()
        .trim_start_matches(['#', '\''])
        .to_lowercase()
        .split([' ', '_', '-', '\u{a0}', '\n'])
        .filter(|word| !word.is_empty())
        .collect::<Vec<_>>()
        .join("_")
}

/// The [`plain`] form of a heading, also without a unit as its last words, as in `qc_MPa` or
/// `depth, m`.
pub fn bare(heading: &str) -> String {
    let name = plain(heading);
    let stems = Dimension::ALL.into_iter().filter_map(|each| split_unit(&name, each));
    stems.map(|(stem, _)| stem).min_by_key(|stem| stem.len()).unwrap_or(&name).into()
}

/// Whether a heading is this [`plain`] name, with or without a unit.
pub fn is_named(heading: &str, name: &str) -> bool {
    let own = plain(heading);
    own == name || (own.starts_with(name) && bare(heading) == name)
}

/// The unit that a heading states: the text in its last brackets, or else a unit of this dimension
/// as its last words.
pub fn unit(heading: &str, dimension: Dimension) -> Option<String> {
    let bracketed = heading.rsplit(OPENING).take(heading.matches(OPENING).count());
    let texts: Vec<&str> = bracketed.filter_map(|rest| rest.split(CLOSING).next()).collect();
    let known = texts.iter().find(|text| dimension.unit(text).is_some());
    let last_words = || split_unit(&plain(heading), dimension).map(|(_, unit)| unit.into());
    known
        .map(|text| text.trim().into())
        .or_else(last_words)
        .or(texts.first().map(|&text| text.trim().into()))
}

fn split_unit(name: &str, dimension: Dimension) -> Option<(&str, &str)> {
    let cuts = name.rmatch_indices(['_', '/']).take(MOST_UNIT_WORDS);
    let parts = cuts.map(|(at, _)| (&name[..at], &name[at + 1..]));
    let (stem, unit) = parts.filter(|(_, unit)| dimension.exactly(unit).is_some()).last()?;
    let stem = stem.trim_end_matches([',', '/', '_']);
    Some((stem.strip_suffix("_in").unwrap_or(stem), unit))
}
