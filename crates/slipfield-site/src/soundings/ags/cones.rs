//! The cone tests of an AGS file, in the groups of versions 3, 4 and 4.2.

use std::collections::BTreeMap;

use slipfield_input::units::Dimension::{Angle, Pressure, Ratio};
use slipfield_input::{Item, Ledger};

use super::Site;
use super::groups::{Groups, Row};
use crate::soundings::sounding::{LineError, Push, Scan, Zeroed, number, turn_downward};

const MEGAPASCAL: f64 = 1e3;

/// The names that one version has for a cone's groups and columns.
struct Version {
    general: &'static str,
    data: &'static str,
    /// The ends of the headings of qc, fs, u2 and the friction ratio.
    endings: [&'static str; 4],
    /// The dictionary's unit of fs and u2.
    lesser_unit: f64,
}

const VERSIONS: [Version; 3] = [
    Version {
        general: "CPTG",
        data: "CPTT",
        endings: ["QC", "FS", "U2", "RF"],
        lesser_unit: MEGAPASCAL,
    },
    Version {
        general: "SCPG",
        data: "SCPT",
        endings: ["RES", "FRES", "PWP2", "FRR"],
        lesser_unit: MEGAPASCAL,
    },
    Version {
        general: "STCN",
        data: "STCN",
        endings: ["RES", "FRES", "PWP2", "FRR"],
        lesser_unit: 1.0,
    },
];

pub fn read(groups: &Groups, site: &mut Site, ledger: &Ledger) -> Result<(), LineError> {
    for version in &VERSIONS {
        let Version { general, data, .. } = version;
        let test = format!("{general}_TESN");
        let mut pushes: BTreeMap<[&str; 2], Vec<Row>> = BTreeMap::new();
        for row in groups.rows(data, |_| true)? {
            pushes.entry([row.location(), row.text(&test)]).or_default().push(row);
        }
        let mut described: BTreeMap<&str, Vec<Row>> = BTreeMap::new();
        if general != data && !pushes.is_empty() {
            for row in
                groups.rows(general, |location| pushes.keys().any(|key| key[0] == location))?
            {
                described.entry(row.location()).or_default().push(row);
            }
        }
        // A file may give one test both in the newer groups and in the older.
        let is_repeat =
            |name: &&str| site.0.get(*name).is_some_and(|known| !known.pushes.is_empty());
        let repeated: Vec<&str> = pushes.keys().map(|key| key[0]).filter(is_repeat).collect();
        for ([location, reference], rows) in pushes {
            let own = described.get(location).map_or(&[][..], Vec::as_slice);
            let is_it = |row: &&Row| row.text(&test) == reference;
            let about = own.iter().find(is_it).or(own.first().filter(|_| own.len() == 1));
            let text =
                |ending: &str| about.map_or("", |row| row.text(&format!("{general}_{ending}")));
            let kind = text("TYPE").to_uppercase().replace(['-', ' '], "");
            if kind.contains("BALL") || kind.contains("TBAR") {
                site.at(location).drop(rows.len(), "of a ball or a T-bar, which is no cone");
                continue;
            } else if repeated.contains(&location) {
                site.at(location)
                    .drop(rows.len(), &format!("in {data}, since a newer group has that cone"));
                continue;
            }
            let heading = format!("{data}_REM");
            let remarks = rows.iter().map(|row| row.text(&heading)).chain([text("REM")]);
            remarks
                .filter(|remark| !remark.is_empty())
                .for_each(|remark| drop(ledger.enter(Item::Remark, remark)));
            let length = |ending: &str| {
                about.map_or(Ok(None), |row| row.length(&format!("{general}_{ending}")))
            };
            let water = about
                .filter(|_| number(text("WAT")).is_some())
                .map(|_| length("WAT"))
                .transpose()?;
            if water.is_none() && !text("WAT").is_empty() {
                ledger.enter(Item::Remark, &format!("{general}_WAT: {}", text("WAT")));
            }
            let push = Push {
                area_ratio: about
                    .map_or(Ok(None), |row| row.measure(&format!("{general}_CAR"), Ratio, 1.0))?,
                water_table: water.flatten(),
                zeroed: zeroed(text("RLOC")),
                is_corrected_for_tilt: *data == "CPTT",
                ..Push::default()
            };
            let mut scans = version.scans(&rows)?;
            turn_downward(&mut scans);
            site.at(location).add_push(push, scans, length("PED")?.unwrap_or(0.0));
        }
    }
    Ok(())
}

/// Where the cone was zeroed, from the dictionary's code for where the reference reading was taken.
fn zeroed(code: &str) -> Option<Zeroed> {
    match code.to_uppercase().as_str() {
        "S" => Some(Zeroed::InAir),
        "SB" => Some(Zeroed::OnTheBed),
        "BB" => Some(Zeroed::InTheBorehole),
        _ => None,
    }
}

impl Version {
    fn scans(&self, rows: &[Row]) -> Result<Vec<Scan>, LineError> {
        let heading = |ending: &str| format!("{}_{ending}", self.data);
        let [qc, friction, u2, ratio] = self.endings.map(heading);
        let [depth, length, qt, tilt_x, tilt_y] =
            ["DPTH", "PLEN", "QT", "INCX", "INCY"].map(heading);
        let scan = |row: &Row| {
            let sleeve_friction = row.measure(&friction, Pressure, self.lesser_unit)?;
            Ok(Scan {
                length: row.length(&length)?,
                depth: row.length(&depth)?,
                tilt: None,
                tilts: [row.measure(&tilt_x, Angle, 1.0)?, row.measure(&tilt_y, Angle, 1.0)?],
                qc: row.measure(&qc, Pressure, MEGAPASCAL)?,
                qt: row.measure(&qt, Pressure, MEGAPASCAL)?,
                u2: row.measure(&u2, Pressure, self.lesser_unit)?,
                sleeve_friction,
                friction_ratio: sleeve_friction
                    .map_or_else(|| row.measure(&ratio, Ratio, 0.01), |_| Ok(None))?,
            })
        };
        rows.iter().map(scan).collect()
    }
}
