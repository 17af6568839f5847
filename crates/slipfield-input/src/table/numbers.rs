//! Numbers as they are typed in different countries.

use std::borrow::Cow;

/// A number's text without grouping spaces and apostrophes, and with plain digits and a plain
/// minus.
fn tidy(text: &str) -> Cow<'_, str> {
    const TO_FULL_WIDTH: u32 = 0xFEE0;
    if text.bytes().all(|byte| byte.is_ascii() && !matches!(byte, b' ' | b'\'')) {
        return text.into();
    }
    let narrow = |letter: char| match letter {
        '！'..='～' => char::from_u32(letter as u32 - TO_FULL_WIDTH).unwrap_or(letter),
        _ => letter,
    };
    let text: String = text.chars().map(narrow).collect();
    let is_grouping =
        |letter: char| matches!(letter, ' ' | '\u{a0}' | '\u{202f}' | '\u{2009}' | '\'' | '’');
    let mut groups = text.trim_start_matches('\'').split(is_grouping).skip(1);
    let is_grouped =
        groups.all(|group| group.chars().take_while(char::is_ascii_digit).count() == 3);
    text.trim_start_matches('\'')
        .replace('−', "-")
        .replace(|letter| is_grouped && is_grouping(letter), "")
        .into()
}

pub fn is_numeral(text: &str) -> bool {
    let text = tidy(text);
    ['.', ','].into_iter().any(|mark| parse(&text, mark).is_some())
}

/// Parses a number whose decimal mark is `mark`. The other mark may only group the whole part in
/// threes.
fn parse(text: &str, mark: char) -> Option<f64> {
    let other = if mark == '.' { ',' } else { '.' };
    let finite = |plain: &str| plain.parse().ok().filter(|value: &f64| value.is_finite());
    let has = |wanted: char| text.bytes().any(|byte| char::from(byte) == wanted);
    if !has(other) {
        return if mark == ',' && has(mark) {
            finite(&text.replace(mark, "."))
        } else {
            finite(text)
        };
    }
    let (whole, fraction) = text.split_once(mark).unwrap_or((text, ""));
    let mut groups = whole.trim_start_matches(['-', '+']).split(other);
    let first = groups.next()?;
    let is_grouped = (1..=3).contains(&first.len())
        && !first.starts_with('0')
        && groups.all(|group| group.len() == 3)
        && !fraction.contains(other);
    if is_grouped { finite(&text.replace(other, "").replace(mark, ".")) } else { None }
}

/// The decimal mark of the first cell that can be read only one way.
pub fn decimal_mark<'a>(texts: impl Iterator<Item = &'a str>) -> Option<char> {
    texts.map(tidy).find_map(|text| match ['.', ','].map(|mark| parse(&text, mark).is_some()) {
        [true, false] => Some('.'),
        [false, true] => Some(','),
        _ => None,
    })
}

/// Parses a cell's number. With no known `mark`, a point is decimal unless the file's form suggests
/// commas.
pub fn value(text: &str, mark: Option<char>, expects_commas: bool) -> Result<Option<f64>, String> {
    let tidied = tidy(text);
    let [with_point, with_comma] = ['.', ','].map(|mark| parse(&tidied, mark));
    let shown = text.char_indices().nth(40).map_or(text, |(end, _)| &text[..end]);
    match (mark, with_point, with_comma) {
        (_, None, None) => {
            Err(format!("\"{shown}\" is not a number; correct it, or write n/a to skip it"))
        }
        (Some('.'), None, _) | (Some(','), _, None) => {
            Err(format!("\"{shown}\" has another decimal mark than the cells before it"))
        }
        (None, Some(a), Some(b)) if a != b && text.contains(',') != expects_commas => Err(format!(
            "\"{shown}\" could be {a} or {b}; write the numbers with a decimal point and no grouping"
        )),
        (Some(','), ..) => Ok(with_comma),
        (None, ..) if expects_commas => Ok(with_comma.or(with_point)),
        _ => Ok(with_point.or(with_comma)),
    }
}

/// A station such as 12+34.5 or 1+020 with its digits run together. Any other text is unchanged.
pub fn without_station_mark(text: &str) -> Cow<'_, str> {
    let is_station = text.split_once('+').is_some_and(|(whole, rest)| {
        let digits = rest.chars().take_while(char::is_ascii_digit).count();
        whole.parse::<i64>().is_ok() && (2..=3).contains(&digits)
    });
    if is_station { text.replacen('+', "", 1).into() } else { text.into() }
}
