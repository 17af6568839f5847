//! Matching the words that people type, and naming things back to them.

use std::fmt::Display;

/// Whether two keys or keywords differ only in letter case and surrounding space.
pub fn same_word(a: &str, b: &str) -> bool {
    a.trim().to_lowercase() == b.trim().to_lowercase()
}

/// The candidate that matches `word` exactly, or else the first that is the [`same_word`].
pub fn find_word<'a>(
    word: &str,
    candidates: impl Iterator<Item = &'a str> + Clone,
) -> Option<&'a str> {
    candidates
        .clone()
        .find(|&other| other == word)
        .or_else(|| candidates.into_iter().find(|other| same_word(word, other)))
}

/// Symbols that engineers write for a key.
const SYMBOLS: [(&str, &[&str]); 5] = [
    ("unit_weight", &["gamma", "γ", "density"]),
    ("friction_angle", &["phi", "φ"]),
    ("cohesion", &["c", "cu", "su"]),
    ("dilation_angle", &["psi", "ψ"]),
    ("poissons_ratio", &["nu", "ν"]),
];

/// Advice for a misspelt `word`, which names the nearest candidate and lists them all.
pub fn suggest<'a>(word: &str, candidates: impl Iterator<Item = &'a str> + Clone) -> String {
    let word: String = word.to_lowercase().chars().take(100).collect();
    let meant = SYMBOLS.iter().find(|(key, symbols)| {
        symbols.contains(&word.as_str()) && candidates.clone().any(|other| other == *key)
    });
    let word = meant.map_or(word, |(key, _)| key.to_string());
    let likeness = |other: &&str| {
        strsim::jaro_winkler(&word, other)
            + 3.0 * strsim::normalized_damerau_levenshtein(&word, other)
    };
    let all: Vec<&str> = candidates.clone().collect();
    match candidates.max_by(|a, b| likeness(a).total_cmp(&likeness(b))) {
        Some(nearest) if all.len() > 1 => {
            format!("did you mean \"{nearest}\"? (valid here: {})", all.join(", "))
        }
        Some(only) => format!("did you mean \"{only}\"?"),
        None => "there are none".into(),
    }
}

/// The first `most` items as a phrase, which counts any others. `None` if there are no items.
pub fn first_few(
    items: impl IntoIterator<Item: Display>,
    most: usize,
    separator: &str,
) -> Option<String> {
    let mut items = items.into_iter().fuse();
    let named: Vec<String> = items.by_ref().take(most).map(|item| item.to_string()).collect();
    let phrase = named.join(separator);
    match items.count() {
        0 => (!named.is_empty()).then_some(phrase),
        others => Some(format!("{phrase} and {others} more")),
    }
}

#[cfg(test)]
mod tests {
    use super::first_few;

    #[test]
    fn what_is_not_named_is_counted() {
        assert_eq!(first_few(1..1, 2, ", "), None);
        assert_eq!(first_few(1..=2, 2, ", ").as_deref(), Some("1, 2"));
        assert_eq!(first_few(1..=5, 2, "; ").as_deref(), Some("1; 2 and 3 more"));
    }
}
