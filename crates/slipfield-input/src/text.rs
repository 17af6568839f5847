//! Text files as editors save them.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};

use crate::InputError;

/// One accent cannot tell the Latin code pages apart, and this domain has the detector favour Windows-1252.
const WESTERN: &[u8] = b"uk";

/// Reads a whole file. One that is larger than `megabytes` is an error.
pub fn read_limited(path: &Path, megabytes: u64) -> Result<Vec<u8>, InputError> {
    let label = path.display().to_string();
    read_stream(File::open(path).map_err(|error| unreadable(&label, &error))?, &label, megabytes)
}

/// Reads a whole stream, which errors call `label`. One that is longer than `megabytes` is an
/// error.
pub fn read_stream(stream: impl Read, label: &str, megabytes: u64) -> Result<Vec<u8>, InputError> {
    let limit = megabytes << 20;
    let mut bytes = Vec::new();
    stream.take(limit + 1).read_to_end(&mut bytes).map_err(|error| unreadable(label, &error))?;
    if bytes.len() as u64 > limit {
        return Err(InputError::new(format!("{label} is larger than the limit of {megabytes} MB")));
    }
    Ok(bytes)
}

fn unreadable(label: &str, error: &std::io::Error) -> InputError {
    InputError::new(format!("cannot read {label}: {error}"))
}

/// Decodes text by its byte-order mark, or else as UTF-8 or the likeliest code page. Every kind of
/// line end becomes a newline.
pub fn decode(bytes: &[u8]) -> String {
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    // Lines of plain ASCII tell it nothing, and are most of a large file.
    for line in bytes.split_inclusive(|&byte| byte == b'\n').filter(|line| !line.is_ascii()) {
        detector.feed(line, false);
    }
    let (text, ..) = detector.guess(Some(WESTERN), Utf8Detection::Allow).decode(bytes);
    text.trim_end_matches(['\u{1a}', '\0']).replace("\r\n", "\n").replace('\r', "\n")
}
