//! Tells what kind of file this is, so that one of the wrong kind is named as such.

use std::path::Path;

/// A file's kind is told from so many of its first bytes.
const HEAD: usize = 4096;

/// The first bytes of files that nothing here reads.
const SIGNATURES: [(&[u8], &str); 11] = [
    (b"%PDF", "a PDF document"),
    (b"AC10", "a DWG drawing; save it as DXF"),
    (b"\x89HDF", "an HDF5 file"),
    (b"\x89PNG", "a picture"),
    (b"\xFF\xD8\xFF", "a picture"),
    (b"II*\0", "a picture"),
    (b"\x1F\x8B", "a compressed file; unpack it"),
    (b"7z\xBC\xAF", "an archive; unpack it"),
    (b"SQLite format", "a database or a GeoPackage"),
    (b"\0\0\x27\x0A", "a shapefile; export the section as DXF or a table"),
    (b"LASF", "a point cloud; cut a profile from it, as a table"),
];

/// Other programs' projects, by their endings.
const ENDINGS: [(&[&str], &str); 8] = [
    (&["gsz"], "a GeoStudio project; export its regions as DXF"),
    (&["sli", "slim", "slmd", "fez", "fea"], "a Rocscience project; export its boundaries as DXF"),
    (&["stix", "sti"], "a D-Stability project"),
    (&["p2dx", "p2d"], "a PLAXIS project; export its geometry as DXF"),
    (&["docx", "doc", "odt", "pptx"], "a document"),
    (&["zip"], "an archive; unpack it"),
    (&["gpj", "mdb", "accdb"], "a gINT or Access database; export it as AGS"),
    (&["dgn"], "a MicroStation drawing; save it as DXF"),
];

const UNKNOWN_BINARY: &str = "a binary file of an unknown kind. If it is text in UTF-32, or in UTF-16 with no byte-order mark, save it as UTF-8";

/// A kind of file.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Format {
    /// The Geotechnical Exchange Format.
    Gef,
    /// The AGS format for site investigations, version 3 or 4.
    Ags,
    /// Any XML document.
    Xml,
    /// A DXF drawing, as text or binary.
    Dxf,
    /// An Excel or OpenDocument workbook.
    Workbook,
    /// Any other text.
    Text,
    /// A kind that nothing here reads, described in words with any advice.
    Other(&'static str),
}

impl Format {
    /// The format of a file, from its contents or else from the ending of its name.
    pub fn of(path: &Path, bytes: &[u8]) -> Self {
        let ending = path.extension().unwrap_or_default().to_string_lossy().to_lowercase();
        if let Some((_, kind)) = SIGNATURES.iter().find(|(start, _)| bytes.starts_with(start)) {
            return Self::Other(kind);
        }
        let head = crate::text::decode(&bytes[..bytes.len().min(HEAD)]);
        let lines = || head.lines().map(str::trim).filter(|line| !line.is_empty());
        let first = lines().next().unwrap_or_default().to_uppercase();
        let is_ags = |line: &str| {
            let bare = line.trim_start_matches('"');
            ["GROUP\",", "GROUP,", "**"].iter().any(|start| bare.starts_with(start))
        };
        let is_control = |letter: char| letter.is_control() && !letter.is_whitespace();
        let is_drawing =
            ["0", "999"].contains(&first.as_str()) && lines().any(|line| line == "SECTION");
        let is_zipped = bytes.starts_with(b"PK\x03\x04") || bytes.starts_with(b"\xD0\xCF\x11\xE0");
        if first.starts_with("#GEFID") {
            Self::Gef
        } else if is_drawing || bytes.starts_with(b"AutoCAD Binary DXF") {
            Self::Dxf
        } else if let Some((_, kind)) =
            ENDINGS.iter().find(|kind| kind.0.contains(&ending.as_str()))
        {
            Self::Other(kind)
        } else if is_zipped {
            Self::Workbook
        } else if head.chars().filter(|&letter| is_control(letter)).count() > 3 + head.len() / 50 {
            Self::Other(UNKNOWN_BINARY)
        } else if first.starts_with("<?XML") || (first.starts_with('<') && head.contains("xmlns")) {
            Self::Xml
        } else if ending == "ags" || (lines().take(3).any(is_ags) && head.contains("_ID")) {
            Self::Ags
        } else if ending == "gef" {
            Self::Gef
        } else if first.starts_with('{') {
            Self::Other("a JSON file, such as a study")
        } else if first == "$" || first.starts_with("HA=") {
            Self::Other("a sounding in the Swedish SGF format; export it as a table")
        } else {
            Self::Text
        }
    }

    /// The message with which a reader that takes only what is `expected` refuses this format.
    pub fn refusal(self, expected: &str) -> String {
        let kind = match self {
            Self::Gef => "a GEF file; `slipfield soundings` reads those",
            Self::Ags => "an AGS file; `slipfield soundings` reads those",
            Self::Xml => "an XML file; `slipfield soundings` reads the BRO's cone tests",
            Self::Dxf => "a DXF drawing; `slipfield import` reads those",
            Self::Workbook => "a workbook",
            Self::Text => "text of an unknown kind",
            Self::Other(kind) => kind,
        };
        format!("only {expected} can be read here, and this is {kind}")
    }
}
