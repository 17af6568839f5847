//! The rows and columns that an xlsx workbook hides, which the library that reads its cells does not tell.

use std::collections::HashMap;
use std::error::Error;
use std::io::{BufReader, Cursor};
use std::ops::Range;

use quick_xml::events::{BytesStart, Event};
use zip::ZipArchive;

type Archive<'a> = ZipArchive<Cursor<&'a [u8]>>;

/// The hidden parts of a sheet. Rows and columns count from 0.
#[derive(Debug, Clone, Default)]
pub struct Hidden {
    /// Whether the whole sheet is hidden.
    pub sheet: bool,
    /// The hidden rows, in order.
    pub rows: Vec<usize>,
    /// The runs of hidden columns.
    pub columns: Vec<Range<usize>>,
}

/// The hidden rows and columns of each sheet, by its name.
pub fn of_xlsx(bytes: &[u8]) -> Result<HashMap<String, Hidden>, Box<dyn Error>> {
    let mut archive = ZipArchive::new(Cursor::new(bytes))?;
    let mut parts = HashMap::new();
    let mut sheets = Vec::new();
    visit(&mut archive, "xl/_rels/workbook.xml.rels", |tag| {
        parts.extend(attribute(tag, b"Id").zip(attribute(tag, b"Target")));
    })?;
    visit(&mut archive, "xl/workbook.xml", |tag| {
        if tag.local_name().as_ref() == b"sheet" {
            sheets.extend(attribute(tag, b"name").zip(attribute(tag, b"id")));
        }
    })?;
    let mut found = HashMap::new();
    for (name, id) in sheets {
        let Some(target) = parts.get(&id) else { continue };
        let part = format!("xl/{}", target.trim_start_matches('/').trim_start_matches("xl/"));
        let mut hidden = Hidden::default();
        let mut row: usize = 0;
        visit(&mut archive, &part, |tag| {
            let number = |name: &[u8]| attribute(tag, name)?.parse::<usize>().ok();
            let is_hidden = || matches!(attribute(tag, b"hidden").as_deref(), Some("1" | "true"));
            match tag.local_name().as_ref() {
                b"row" => {
                    row = number(b"r").unwrap_or(row.saturating_add(1));
                    hidden.rows.extend(row.checked_sub(1).filter(|_| is_hidden()));
                }
                b"col" if is_hidden() => {
                    let ends = number(b"min").zip(number(b"max"));
                    hidden.columns.extend(ends.map(|(first, last)| first.saturating_sub(1)..last));
                }
                _ => {}
            }
        })?;
        found.insert(name, hidden);
    }
    Ok(found)
}

fn visit(
    archive: &mut Archive,
    part: &str,
    mut at_tag: impl FnMut(&BytesStart),
) -> Result<(), Box<dyn Error>> {
    let name = archive.file_names().find(|name| name.eq_ignore_ascii_case(part)).unwrap_or(part);
    let name = name.to_string();
    let mut reader = quick_xml::Reader::from_reader(BufReader::new(archive.by_name(&name)?));
    let mut buffer = Vec::new();
    loop {
        match reader.read_event_into(&mut buffer)? {
            Event::Start(tag) | Event::Empty(tag) => at_tag(&tag),
            Event::Eof => return Ok(()),
            _ => {}
        }
        buffer.clear();
    }
}

fn attribute(tag: &BytesStart, name: &[u8]) -> Option<String> {
    let found = tag.attributes().flatten().find(|own| own.key.local_name().as_ref() == name)?;
    Some(found.decode_and_unescape_value(tag.decoder()).ok()?.into())
}
