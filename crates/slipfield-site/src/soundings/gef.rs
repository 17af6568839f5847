//! A cone test in the Geotechnical Exchange Format.

use slipfield_input::units::{kilopascals, metres};

use super::sounding::{ConeReading, Fault, Sounding, not_a_number, number};

/// The format's numbers for quantities.
const LENGTH: u32 = 1;
const QC: u32 = 2;
const SLEEVE_FRICTION: u32 = 3;
const U2: u32 = 6;
const INCLINATION: u32 = 8;
const DEPTH: u32 = 11;
const QT: u32 = 13;
/// And those of `#MEASUREMENTVAR`.
const AREA_RATIO: f64 = 3.0;
const PREDRILLED: f64 = 13.0;
const MOST_COLUMNS: f64 = 250.0;
/// Whole files often promise a few rows too many. One with under this share of them is cut off.
const LEAST_SHARE_OF_ROWS: f64 = 0.9;

/// A line of the header.
struct Entry<'a> {
    line: usize,
    key: String,
    text: &'a str,
}

struct Header<'a>(Vec<Entry<'a>>);

struct Column {
    place: usize,
    quantity: u32,
    /// To metres or kilopascals.
    factor: f64,
    void: Option<f64>,
}

impl<'a> Entry<'a> {
    fn word(&self, place: usize) -> &'a str {
        self.text.split(',').nth(place).unwrap_or_default().trim()
    }

    fn number(&self, place: usize) -> Result<f64, Fault> {
        let word = self.word(place);
        number(word).ok_or_else(|| (self.line, format!("#{}: {}", self.key, not_a_number(word))))
    }
}

impl<'a> Header<'a> {
    fn all(&self, key: &'static str) -> impl Iterator<Item = &Entry<'a>> {
        self.0.iter().filter(move |entry| entry.key == key)
    }

    fn first(&self, key: &'static str) -> Option<&Entry<'a>> {
        self.all(key).find(|entry| !entry.text.is_empty())
    }

    /// The value in the entry that starts with a number.
    fn numbered(&self, key: &'static str, own: f64) -> Result<Option<f64>, Fault> {
        let is_given = |entry: &&Entry| !["", "-"].contains(&entry.word(1));
        let entry = self.all(key).filter(is_given).find(|entry| number(entry.word(0)) == Some(own));
        entry.map(|entry| entry.number(1)).transpose()
    }

    fn columns(&self) -> Result<Vec<Column>, Fault> {
        let column = |entry: &Entry| {
            let place = entry.number(0)?;
            if !(1.0..=MOST_COLUMNS).contains(&place) {
                return Err((
                    entry.line,
                    format!("a column's number must be from 1 to {MOST_COLUMNS}"),
                ));
            }
            // A name may hold commas, so the quantity is the last word.
            let quantity =
                entry.number(entry.text.trim_end_matches(',').matches(',').count().max(3))? as u32;
            let unit = entry.word(1);
            let factor = match quantity {
                LENGTH | DEPTH => metres(unit),
                QC | QT | U2 | SLEEVE_FRICTION => kilopascals(unit),
                _ => Some(1.0),
            };
            let factor = factor.ok_or_else(|| {
                (entry.line, format!("\"{unit}\" is not a unit of this quantity"))
            })?;
            Ok(Column {
                place: place as usize - 1,
                quantity,
                factor,
                void: self.numbered("COLUMNVOID", place)?,
            })
        };
        self.all("COLUMNINFO").take(MOST_COLUMNS as usize).map(column).collect()
    }

    fn sounding(&self) -> Result<Sounding, Fault> {
        let (position, level) = (self.first("XYID"), self.first("ZID"));
        let plan = position.map(|entry| Ok([entry.number(1)?, entry.number(2)?])).transpose()?;
        // The Dutch grid has one code here and another in the BRO.
        let grid = position.map(|entry| entry.word(0).replace("31000", "28992"));
        Ok(Sounding {
            name: self.first("TESTID").map_or("", |entry| entry.text).into(),
            plan: plan.filter(|&plan| plan != [0.0; 2]),
            grid: grid.filter(|code| number(code) != Some(0.0)),
            ground: level.map(|entry| entry.number(1)).transpose()?,
            datum: level.map(|entry| entry.word(0).replace("31000", "NAP")),
            area_ratio: self.numbered("MEASUREMENTVAR", AREA_RATIO)?,
            ..Sounding::default()
        })
    }
}

pub fn read(text: &str, notes: &mut Vec<String>) -> Result<Sounding, Fault> {
    let mut lines = (1..).zip(text.lines());
    let (header, end) = header(&mut lines)?;
    let codes = header.all("REPORTCODE").chain(header.all("PROCEDURECODE"));
    if let Some(code) = codes.into_iter().find(|code| {
        ["BORE", "DISS", "SIEVE"].iter().any(|kind| code.text.to_uppercase().contains(kind))
    }) {
        return Err((code.line, format!("this is a {}, not a cone test", code.word(0))));
    }
    let columns = header.columns()?;
    let find = |quantity: u32| columns.iter().find(|column| column.quantity == quantity);
    if find(QC).or(find(QT)).and(find(LENGTH).or(find(DEPTH))).is_none() {
        return Err((
            end,
            "no #COLUMNINFO gives a length (quantity 1) and a cone resistance (2)".into(),
        ));
    }
    let mut sounding = header.sounding()?;
    let predrilled = header.numbered("MEASUREMENTVAR", PREDRILLED)?.map_or(0.0, f64::abs);
    let layout = Layout::new(&header, &columns);
    let (mut rows, mut last_line) = (0, end);
    // The last length, and the depth that it reached.
    let mut reached: Option<[f64; 2]> = None;
    for (line, text) in lines {
        for record in layout.records(text) {
            let values = layout.values(record).map_err(|cause| (line, cause))?;
            let value = |quantity: u32| {
                let column = find(quantity)?;
                let value = Some(values[column.place]).filter(|&value| Some(value) != column.void);
                Some(value? * column.factor)
            };
            let length = value(LENGTH).map(f64::abs);
            let plumb = value(INCLINATION).map_or(1.0, |angle| angle.to_radians().cos());
            let stepped = length.map(|length| {
                reached.map_or(length, |[last, depth]| depth + plumb * (length - last))
            });
            let depth = value(DEPTH).map(f64::abs).or(stepped);
            reached = length.zip(depth).map(<[f64; 2]>::from).or(reached);
            let reading = ConeReading {
                depth: 0.0,
                qc: value(QC),
                qt: value(QT),
                u2: value(U2),
                sleeve_friction: value(SLEEVE_FRICTION),
            };
            sounding.push(
                depth,
                length.or(depth).is_some_and(|length| length < predrilled),
                reading,
            );
            rows += 1;
            last_line = line;
        }
    }
    let promised = header.first("LASTSCAN").and_then(|entry| number(entry.text)).unwrap_or(0.0);
    if rows == 0 || f64::from(rows) < LEAST_SHARE_OF_ROWS * promised {
        return Err((
            last_line,
            format!(
                "the file seems cut off: it has {rows} rows, and #LASTSCAN promises {promised}; if it is whole, correct that"
            ),
        ));
    }
    if layout.is_cut_short(text) {
        return Err((last_line, "the file seems cut off: its last row has no end".into()));
    }
    notes.extend((f64::from(rows) < promised).then(|| {
        format!("it has {rows} rows, and #LASTSCAN promises {promised}, so its end may be missing")
    }));
    Ok(sounding)
}

/// With the line of its end.
fn header<'a>(
    lines: &mut impl Iterator<Item = (usize, &'a str)>,
) -> Result<(Header<'a>, usize), Fault> {
    let (mut entries, mut last) = (Vec::new(), 1);
    for (line, text) in lines {
        last = line;
        let Some(entry) = text.trim_start().strip_prefix('#') else { continue };
        let (key, text) = entry.split_once('=').unwrap_or((entry, ""));
        let key = key.trim().to_uppercase();
        if key == "EOH" {
            return Ok((Header(entries), line));
        }
        entries.push(Entry { line, key, text: text.trim() });
    }
    Err((last, "the header has no end (#EOH=); the file is cut off, or is not GEF".into()))
}

/// How the rows are written.
struct Layout {
    separator: Option<char>,
    record_end: Option<char>,
    /// The numbers that a row needs, and the most that it may have.
    widths: [usize; 2],
}

impl Layout {
    fn new(header: &Header, columns: &[Column]) -> Self {
        let letter = |key| header.first(key).and_then(|entry| entry.text.chars().next());
        let needed = columns.iter().map(|column| column.place + 1).max().unwrap_or(0);
        let declared = header.first("COLUMN").and_then(|entry| number(entry.text)).unwrap_or(0.0);
        Self {
            separator: letter("COLUMNSEPARATOR"),
            record_end: letter("RECORDSEPARATOR"),
            widths: [needed, needed.max(declared as usize)],
        }
    }

    fn records<'a>(&self, line: &'a str) -> impl Iterator<Item = &'a str> {
        line.split(self.record_end.unwrap_or('\n')).filter(|record| !record.trim().is_empty())
    }

    /// A remark may follow the numbers.
    fn values(&self, record: &str) -> Result<Vec<f64>, String> {
        let cells: Vec<&str> = match self.separator {
            Some(separator) => record.trim().trim_end_matches(separator).split(separator).collect(),
            None => record.split_whitespace().collect(),
        };
        let [needed, most] = self.widths;
        if cells.len() < needed || cells.get(most).is_some_and(|cell| number(cell).is_some()) {
            return Err(format!(
                "this row has {} values, and the header describes {needed}; the file is damaged or cut off",
                cells.len()
            ));
        }
        cells[..needed].iter().map(|cell| number(cell).ok_or_else(|| not_a_number(cell))).collect()
    }

    /// Whether the last row lacks the mark that ends the one before it.
    fn is_cut_short(&self, text: &str) -> bool {
        let mut ends = text.trim_end().lines().rev().map(|line| line.trim_end().chars().last());
        let (last, before) = (ends.next().flatten(), ends.next().flatten());
        let is_mark =
            |end: Option<char>| end.is_some() && [self.record_end, self.separator].contains(&end);
        is_mark(before) && !is_mark(last)
    }
}
