//! Whether the words beside a strength say that it is not the peak strength of the soil in place.

use crate::soundings::sounding::number;

/// The starts of the words for a test on remoulded soil.
const REMOULDED: [&str; 7] =
    ["remo", "resid", "recomp", "reconst", "compacted", "disturbed", "postpeak"];
/// Words that start alike, and mean something else.
const OTHERS: [&str; 4] = ["remov", "remot", "residue", "residen"];
/// After "residual", these name a soil.
const SOILS: [&str; 4] = ["soil", "clay", "silt", "deposit"];
const DENIALS: [&str; 6] = ["no", "not", "non", "without", "slightly", "peak"];

/// Whether a remark says that the test was on remoulded soil. A remark such as "Residual 14" beside
/// a `value` of 60 gives a second result, and says nothing of the first.
pub fn is_told_by(remark: &str, value: Option<f64>) -> bool {
    let remark = remark.to_lowercase().replace("post-peak", "postpeak").replace("re-", "re");
    let words: Vec<&str> = remark
        .split(|letter: char| !letter.is_alphanumeric() && letter != '.')
        .filter(|word| !word.is_empty())
        .collect();
    let starts = |word: &str, starts: &[&str]| starts.iter().any(|start| word.starts_with(start));
    let Some(place) =
        words.iter().position(|word| starts(word, &REMOULDED) && !starts(word, &OTHERS))
    else {
        return false;
    };
    let after = &words[place + 1..];
    let is_a_soil =
        words[place].starts_with("resid") && after.first().is_some_and(|word| starts(word, &SOILS));
    let result = after.iter().take(4).find_map(|word| number(word.trim_end_matches("kpa")));
    let is_of_a_result = starts(words[place], &["remo", "resid"])
        && !after.iter().any(|word| ["at", "using", "after", "to"].contains(word));
    let is_second_result = is_of_a_result && result.is_some() && result != value;
    !(is_a_soil
        || is_second_result
        || words.contains(&"peak")
        || words[..place].iter().any(|word| DENIALS.contains(word)))
}

#[cfg(test)]
mod tests {
    use super::is_told_by;

    #[test]
    fn only_a_remark_on_the_test_itself_makes_it_remoulded() {
        for remark in [
            "Residual Result",
            "REMOULDED",
            "re-molded",
            "Residual 14 kPa",
            "Recompacted using 2.5kg rammer",
            "Remoulded after 10 turns",
        ] {
            assert!(is_told_by(remark, Some(14.0)), "{remark}");
        }
        for remark in [
            "Undisturbed",
            "Residual 5kPa",
            "Peak; residual not taken",
            "In residual soil",
            "Cobble removed",
            "Not remoulded",
        ] {
            assert!(!is_told_by(remark, Some(14.0)), "{remark}");
        }
    }
}
