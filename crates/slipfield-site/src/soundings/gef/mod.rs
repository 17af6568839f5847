//! A cone test in the Geotechnical Exchange Format.

mod header;
mod rows;

use slipfield_input::Ledger;
use slipfield_input::units::Dimension::{Angle, Length, Pressure, Ratio};
use slipfield_notes::{Code, Note};

use super::sounding::{LineError, Push, Scan, Sounding, number, turn_downward};
use header::Header;
use rows::Rows;

/// The standard's numbers for quantities.
const LENGTH: u32 = 1;
const QC: u32 = 2;
const SLEEVE_FRICTION: u32 = 3;
const FRICTION_RATIO: u32 = 4;
const U2: u32 = 6;
const TILT: u32 = 8;
const TILTS_BY_COMPASS: [u32; 2] = [9, 10];
const DEPTH: u32 = 11;
const QT: u32 = 13;
const TILTS_BY_AXES: [u32; 2] = [21, 22];
/// The standard's numbers for `#MEASUREMENTVAR`.
const AREA_RATIO: f64 = 3.0;
const PREDRILLED: f64 = 13.0;
const WATER_DEPTH: f64 = 15.0;
/// The `#MEASUREMENTTEXT` that names the surface from which lengths are measured, and its words for a bed.
const SURFACE: f64 = 9.0;
const BEDS: [&str; 6] = ["waterbodem", "zeebodem", "seabed", "sea bed", "seafloor", "sea floor"];
/// Whole files often promise a few rows too many. One with under this share of them is cut off.
const LEAST_SHARE_OF_ROWS: f64 = 0.9;

pub fn read(text: &str, ledger: &Ledger, notes: &mut Vec<Note>) -> Result<Sounding, LineError> {
    let mut lines = (1..).zip(text.lines());
    let header = Header::read(&mut lines, ledger)?;
    let mut codes = header.all("REPORTCODE").chain(header.all("PROCEDURECODE"));
    if let Some(code) = codes.find(|code| {
        ["BORE", "DISS", "SIEVE"].iter().any(|kind| code.text.to_uppercase().contains(kind))
    }) {
        return Err((code.line, format!("this is a {}, not a cone test", code.word(0))));
    }
    let rows = Rows::read(&header, lines, ledger)?;
    if !((rows.has(QC) || rows.has(QT)) && (rows.has(LENGTH) || rows.has(DEPTH))) {
        let cause = "no #COLUMNINFO gives a length (quantity 1) and a cone resistance (2)";
        return Err((header.end, cause.into()));
    }
    let mut sounding = sounding(&header)?;
    let mut scans = scans(&rows)?;
    notes.extend(check_whole(&header, &rows)?);
    if let Some(ground) = sounding.ground.filter(|&ground| has_levels_for_depths(&scans, ground)) {
        notes.push(
            Code::ReadingsAssumed.warning("its corrected depths are levels, and are read as such."),
        );
        scans.iter_mut().for_each(|scan| scan.depth = scan.depth.map(|level| ground - level));
    }
    turn_downward(&mut scans);
    let surface =
        header.numbered("MEASUREMENTTEXT", SURFACE).map(|entry| entry.word(1).to_lowercase());
    let push = Push {
        area_ratio: header
            .numbered("MEASUREMENTVAR", AREA_RATIO)
            .map(|entry| entry.number(1))
            .transpose()?,
        water_table: header.length(WATER_DEPTH)?.map(|depth| -depth.abs()),
        is_under_water: surface.is_some_and(|surface| BEDS.contains(&surface.as_str())),
        ..Push::default()
    };
    sounding.add_push(push, scans, header.length(PREDRILLED)?.map_or(0.0, f64::abs));
    Ok(sounding)
}

fn sounding(header: &Header) -> Result<Sounding, LineError> {
    let [position, level] = ["XYID", "ZID"].map(|key| header.first(key));
    // The Dutch grid has one code here and another in the BRO.
    let grid = position.map(|entry| entry.word(0).replace("31000", "28992"));
    let mut sounding = Sounding {
        name: header.first("TESTID").map_or("", |entry| entry.text).into(),
        grid: grid.filter(|code| number(code) != Some(0.0)),
        datum: level.map(|entry| entry.word(0).replace("31000", "NAP")),
        ..Sounding::default()
    };
    let plan = position.map(|entry| Ok([entry.number(1)?, entry.number(2)?])).transpose()?;
    sounding.locate(plan, level.map(|entry| entry.number(1)).transpose()?);
    Ok(sounding)
}

fn scans(rows: &Rows) -> Result<Vec<Scan>, LineError> {
    let [length, depth] = [rows.values(LENGTH, Length)?, rows.values(DEPTH, Length)?];
    let [qc, qt, u2, friction] =
        [QC, QT, U2, SLEEVE_FRICTION].map(|quantity| rows.values(quantity, Pressure));
    let [qc, qt, u2, friction] = [qc?, qt?, u2?, friction?];
    // What only repeats another column is not read, so a fault in it stops nothing.
    let unless = |is_repeat: bool, quantity, dimension| match is_repeat {
        true => Ok(vec![None; rows.count()]),
        false => rows.values(quantity, dimension),
    };
    rows.excuse(&[&[FRICTION_RATIO, TILT][..], &TILTS_BY_COMPASS, &TILTS_BY_AXES].concat());
    let ratio = unless(rows.has(SLEEVE_FRICTION), FRICTION_RATIO, Ratio)?;
    let has_depths = depth.iter().any(Option::is_some);
    let tilt = unless(has_depths, TILT, Angle)?;
    let is_known = has_depths || tilt.iter().any(|tilt| tilt.is_some_and(|tilt| tilt != 0.0));
    let parts = if TILTS_BY_COMPASS.iter().any(|&part| rows.has(part)) {
        TILTS_BY_COMPASS
    } else {
        TILTS_BY_AXES
    };
    let tilts = [unless(is_known, parts[0], Angle)?, unless(is_known, parts[1], Angle)?];
    let scan = |row: usize| Scan {
        length: length[row],
        depth: depth[row],
        tilt: tilt[row].filter(|_| is_known),
        tilts: [tilts[0][row], tilts[1][row]],
        qc: qc[row],
        qt: qt[row],
        u2: u2[row],
        sleeve_friction: friction[row],
        friction_ratio: ratio[row],
    };
    Ok((0..rows.count()).map(scan).collect())
}

/// Whether the column of depths holds levels, as some contractors write it. The top of the test
/// shows this, since tilt has not yet parted depth from length there.
fn has_levels_for_depths(scans: &[Scan], ground: f64) -> bool {
    let top = scans
        .iter()
        .filter_map(|scan| Some([scan.length?.abs(), scan.depth?]))
        .min_by(|a, b| a[0].total_cmp(&b[0]));
    top.is_some_and(|[length, depth]| {
        10.0 * (ground - depth - length).abs() + 0.02 < (depth.abs() - length).abs()
    })
}

fn check_whole(header: &Header, rows: &Rows) -> Result<Option<Note>, LineError> {
    let promised = header.first("LASTSCAN").and_then(|entry| number(entry.text)).unwrap_or(0.0);
    let count = rows.count() as f64;
    let counts = format!("it has {count} rows, and #LASTSCAN promises {promised}");
    if count == 0.0 || count < LEAST_SHARE_OF_ROWS * promised {
        Err((
            rows.last_line(),
            format!("the file seems cut off: {counts}; if it is whole, correct that"),
        ))
    } else if rows.is_cut_short {
        Err((rows.last_line(), "the file seems cut off: its last row has no end".into()))
    } else {
        Ok((count < promised).then(|| {
            Code::ReadingsLeftOut.warning(format!("{counts}, so its end may be missing."))
        }))
    }
}
