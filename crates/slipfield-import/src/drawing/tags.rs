//! The pairs of a group code and a value that a DXF file is made of, as text or binary.
//!
//! No kept library gives every entity, and one that passes over a hatch cannot say that it did.

use encoding_rs::{BIG5, EUC_KR, Encoding, GBK, SHIFT_JIS, UTF_8};
use slipfield_input::text;

const BINARY_START: &[u8] = b"AutoCAD Binary DXF\r\n\x1a\0";
/// From this version on, a drawing is UTF-8 whatever code page it names.
const FIRST_IN_UTF_8: &str = "AC1021";
/// The header's first variables stand within so many bytes.
const HEAD: usize = 8192;
const CUT_OFF: &str = "the drawing is cut off, since it does not end with EOF";

#[derive(Debug, Clone)]
pub enum Value {
    Text(String),
    Number(f64),
}

pub type Tag = (u16, Value);

/// How a code's value is stored, according to the DXF reference.
enum Stored {
    Text,
    Real,
    /// An integer of so many bytes.
    Integer(usize),
    /// A count, and then that many bytes.
    Chunk,
}

fn stored(code: u16) -> Stored {
    match code {
        10..=59 | 110..=149 | 210..=239 | 460..=469 | 1010..=1059 => Stored::Real,
        290..=299 => Stored::Integer(1),
        60..=79 | 170..=179 | 270..=289 | 370..=389 | 400..=409 | 1060..=1070 => Stored::Integer(2),
        90..=99 | 420..=429 | 440..=459 | 1071 => Stored::Integer(4),
        160..=169 => Stored::Integer(8),
        310..=319 | 1004 => Stored::Chunk,
        _ => Stored::Text,
    }
}

/// The tags up to the mark EOF. Text where a number should be is kept as text, to be refused if it
/// is read.
pub fn read(bytes: &[u8]) -> Result<Vec<Tag>, String> {
    let code_page = code_page(bytes);
    if let Some(rest) = bytes.strip_prefix(BINARY_START) {
        return of_binary(rest, code_page.unwrap_or(UTF_8)).ok_or(CUT_OFF.into());
    }
    // Many programs write UTF-8 under their template's code page.
    match code_page.filter(|_| std::str::from_utf8(bytes).is_err()) {
        Some(encoding) => of_text(&encoding.decode(bytes).0),
        None => of_text(&text::decode(bytes)),
    }
}

fn code_page(bytes: &[u8]) -> Option<&'static Encoding> {
    let head = String::from_utf8_lossy(&bytes[..bytes.len().min(HEAD)]).to_uppercase();
    let version = head.find("AC10").and_then(|at| head.get(at..at + FIRST_IN_UTF_8.len()));
    let (_, named) = head.split_once("$DWGCODEPAGE")?.1.split_once("ANSI_")?;
    let number = named.split(|letter: char| !letter.is_ascii_digit()).next()?;
    let encoding = match number {
        "932" => Some(SHIFT_JIS),
        "936" => Some(GBK),
        "949" => Some(EUC_KR),
        "950" => Some(BIG5),
        _ => Encoding::for_label(format!("windows-{number}").as_bytes()),
    };
    encoding.filter(|_| version.is_none_or(|version| version < FIRST_IN_UTF_8))
}

fn is_last((code, value): &Tag) -> bool {
    matches!((code, value), (0, Value::Text(text)) if text == "EOF")
}

fn of_text(text: &str) -> Result<Vec<Tag>, String> {
    let mut lines = (1..).zip(text.lines().map(str::trim)).skip_while(|(_, line)| line.is_empty());
    let mut tags = Vec::new();
    while let Some(((line, code), (_, value))) = lines.next().zip(lines.next()) {
        let code = code.parse().map_err(|_| {
            format!("line {line}: the drawing is damaged, since a group code should stand here")
        })?;
        let is_number = matches!(stored(code), Stored::Real | Stored::Integer(_));
        let number = if is_number {
            value.parse().or_else(|_| value.replace(',', ".").parse()).ok()
        } else {
            None
        };
        tags.push((code, number.map_or_else(|| Value::Text(unescaped(value)), Value::Number)));
        if tags.last().is_some_and(is_last) {
            return Ok(tags);
        }
    }
    Err(format!("line {}: {CUT_OFF}", text.lines().count()))
}

fn of_binary(mut rest: &[u8], encoding: &'static Encoding) -> Option<Vec<Tag>> {
    // Before release 13 a code had one byte, or two after 255.
    let has_short_codes = *rest.get(1)? != 0;
    let mut tags = Vec::new();
    while !tags.last().is_some_and(is_last) {
        let short = if has_short_codes { *rest.split_off_first()? } else { u8::MAX };
        let code = if short == u8::MAX {
            u16::from_le_bytes(rest.split_off(..2)?.try_into().ok()?)
        } else {
            short.into()
        };
        let value = match stored(code) {
            Stored::Real => {
                Value::Number(f64::from_le_bytes(rest.split_off(..8)?.try_into().ok()?))
            }
            Stored::Integer(size) => {
                let (&top, lower) = rest.split_off(..size)?.split_last()?;
                Value::Number(
                    lower
                        .iter()
                        .rfold(f64::from(top as i8), |sum, &byte| 256.0 * sum + f64::from(byte)),
                )
            }
            Stored::Chunk => {
                let count = *rest.split_off_first()?;
                rest.split_off(..usize::from(count))?;
                continue;
            }
            Stored::Text => {
                let end = rest.iter().position(|&byte| byte == 0)?;
                Value::Text(unescaped(&encoding.decode(&rest.split_off(..=end)?[..end]).0))
            }
        };
        tags.push((code, value));
    }
    Some(tags)
}

/// Decodes the escapes in a text. A letter outside the code page is written as \U+XXXX, or as
/// \M+nXXXX in one of the Asian code pages.
fn unescaped(text: &str) -> String {
    let mut parts = text.split('\\');
    let mut whole = parts.next().unwrap_or_default().to_string();
    for part in parts {
        let code = |at: usize| u16::from_str_radix(part.get(at..at + 4)?, 16).ok();
        let letter = match part.as_bytes() {
            [b'U' | b'u', b'+', ..] => code(2)
                .and_then(|code| char::from_u32(code.into()))
                .map(|letter| (letter.to_string(), 6)),
            [b'M' | b'm', b'+', page @ (b'1'..=b'3' | b'5'), ..] => code(3).map(|code| {
                let encoding = [SHIFT_JIS, BIG5, EUC_KR, GBK][usize::from(page - b'1').min(3)];
                (encoding.decode(&code.to_be_bytes()).0.into_owned(), 7)
            }),
            _ => None,
        };
        let (letter, length) = letter.unwrap_or(("\\".into(), 0));
        whole.extend([&letter, &part[length..]]);
    }
    whole
}
