//! Text files as editors save them.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use crate::InputError;

/// A whole file, unless it is larger than `megabytes`.
pub fn read_limited(path: &Path, megabytes: u64) -> Result<Vec<u8>, InputError> {
    let label = path.display().to_string();
    read_stream(File::open(path).map_err(|error| unreadable(&label, &error))?, &label, megabytes)
}

/// The same from any stream, which errors call `label`.
pub fn read_stream(stream: impl Read, label: &str, megabytes: u64) -> Result<Vec<u8>, InputError> {
    let (limit, mut bytes) = (megabytes << 20, Vec::new());
    stream.take(limit + 1).read_to_end(&mut bytes).map_err(|error| unreadable(label, &error))?;
    if bytes.len() as u64 > limit {
        return Err(InputError::new(format!("{label} is larger than the limit of {megabytes} MB")));
    }
    Ok(bytes)
}

fn unreadable(label: &str, error: &std::io::Error) -> InputError {
    InputError::new(format!("cannot read {label}: {error}"))
}

/// UTF-8, UTF-16 or UTF-32 with or without a byte-order mark, and failing those Windows-1252.
/// Every kind of line end becomes a newline.
pub fn decode(bytes: &[u8]) -> String {
    let utf32 = |read: fn([u8; 4]) -> u32| {
        let units = bytes.as_chunks().0.iter().map(|&unit| read(unit));
        units.map(|unit| char::from_u32(unit).unwrap_or(char::REPLACEMENT_CHARACTER)).collect()
    };
    let with = |encoding: &'static Encoding| encoding.decode(bytes).0.into_owned();
    let text: String = match bytes {
        [0xFF, 0xFE, 0, 0, ..] | [_, 0, 0, 0, ..] => utf32(u32::from_le_bytes),
        [0, 0, ..] => utf32(u32::from_be_bytes),
        [_, 0, ..] => with(UTF_16LE),
        [0, ..] => with(UTF_16BE),
        _ if std::str::from_utf8(bytes).is_ok() => with(UTF_8),
        _ => with(WINDOWS_1252),
    };
    text.trim_start_matches('\u{feff}')
        .trim_end_matches(['\u{1a}', '\0'])
        .replace("\r\n", "\n")
        .replace('\r', "\n")
}
