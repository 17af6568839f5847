//! The cones, vanes and triaxial tests of an AGS file.

use std::collections::{BTreeMap, HashMap, HashSet};

use slipfield_input::units::{kilopascals, metres};

use super::ags_groups::{self, Group, Row};
use super::sounding::{ConeReading, Fault, Sounding, StrengthTest, Test, not_a_number, number};

const GROUPS: [&str; 12] = [
    "LOCA", "HOLE", "SCPG", "SCPT", "STCN", "IVAN", "LVAN", "CLSS", "TRIG", "TRIT", "TRIX", "TREG",
];
/// Each column of vane strengths, after its group.
const VANES: [(&str, &str); 4] =
    [("IVAN", "IVAN_IVAN"), ("LVAN", "LVAN_VNPK"), ("CLSS", "CLSS_VNPK"), ("CLSS", "CLSS_HVP")];
/// What a cell may say in place of nothing.
const BLANKS: [&str; 5] = ["", "-", "null", "n/a", "na"];

/// A location, a sample's top and its reference, and a specimen's.
type Specimen<'a> = [&'a str; 4];

fn specimen<'a>(row: Row<'a>) -> Specimen<'a> {
    [row.location(), row.text("SAMP_TOP"), row.text("SAMP_REF"), row.text("SPEC_REF")]
}

fn is_blank(text: &str) -> bool {
    BLANKS.iter().any(|blank| blank.eq_ignore_ascii_case(text))
}

/// In metres or kilopascals, by `factor`. A column with no unit has the `usual` one.
fn measured(
    row: Row,
    heading: &str,
    factor: fn(&str) -> Option<f64>,
    usual: &str,
) -> Result<Option<f64>, Fault> {
    let text = row.text(heading);
    if is_blank(text) {
        return Ok(None);
    }
    let unit = Some(row.unit(heading)).filter(|unit| !unit.is_empty()).unwrap_or(usual);
    let factor = factor(unit).ok_or_else(|| {
        (row.line, format!("{heading} is in \"{unit}\", which is not a unit of it"))
    })?;
    let value =
        number(text).ok_or_else(|| (row.line, format!("{heading}: {}", not_a_number(text))))?;
    Ok(Some(factor * value))
}

fn length(row: Row, heading: &str) -> Result<Option<f64>, Fault> {
    measured(row, heading, metres, "m")
}

struct File<'a> {
    groups: &'a [Group],
    soundings: BTreeMap<&'a str, Sounding>,
    /// How many strengths were given only as under a limit.
    under_limits: usize,
}

pub fn read(text: &str, notes: &mut Vec<String>) -> Result<Vec<Sounding>, Fault> {
    let groups = ags_groups::read(text, &GROUPS)?;
    let mut file = File { groups: &groups, soundings: BTreeMap::new(), under_limits: 0 };
    file.cones()?;
    for (group, heading) in VANES {
        file.rows(group).for_each(|row| file.add(row, Test::Vane, heading, 1.0));
    }
    file.triaxial_tests();
    file.locate()?;
    notes.extend((file.under_limits > 0).then(|| {
        format!(
            "{} strengths are given only as under a limit, and are taken as half of it",
            file.under_limits
        )
    }));
    Ok(file.soundings.into_values().collect())
}

impl<'a> File<'a> {
    fn rows(&self, name: &'static str) -> impl Iterator<Item = Row<'a>> + use<'a> {
        self.groups.iter().filter(move |group| group.name == name).flat_map(Group::rows)
    }

    fn sounding(&mut self, row: Row<'a>) -> &mut Sounding {
        let name = row.location();
        self.soundings
            .entry(name)
            .or_insert_with(|| Sounding { name: name.into(), ..Sounding::default() })
    }

    fn cones(&mut self) -> Result<(), Fault> {
        for group in ["SCPT", "STCN"] {
            let [depth, qc, qt, u2, friction] =
                ["DPTH", "RES", "QT", "PWP2", "FRES"].map(|end| format!("{group}_{end}"));
            // Version 3 gave all but the cone's resistance in kilopascals.
            let usual = if group == "SCPT" { "MPa" } else { "kPa" };
            for row in self.rows(group) {
                let reading = ConeReading {
                    depth: 0.0,
                    qc: measured(row, &qc, kilopascals, "MPa")?,
                    qt: measured(row, &qt, kilopascals, "MPa")?,
                    u2: measured(row, &u2, kilopascals, usual)?,
                    sleeve_friction: measured(row, &friction, kilopascals, usual)?,
                };
                let depth = length(row, &depth)?;
                self.sounding(row).push(depth, false, reading);
            }
        }
        for row in self.rows("SCPG") {
            if let Some(sounding) = self.soundings.get_mut(row.location()) {
                sounding.area_ratio =
                    measured(row, "SCPG_CAR", |_| Some(1.0), "")?.or(sounding.area_ratio);
            }
        }
        Ok(())
    }

    /// Each stage of an undrained test is a reading. Version 3 mixes those with effective stress tests.
    fn triaxial_tests(&mut self) {
        let general: HashMap<Specimen, Row> =
            self.rows("TRIG").map(|row| (specimen(row), row)).collect();
        let is_given =
            |row: Row, heading: &str| number(row.text(heading)).is_some_and(|value| value != 0.0);
        let mut staged = HashSet::new();
        for group in ["TRIT", "TRIX"] {
            let [strength, deviator] = ["CU", "DEVF"].map(|end| format!("{group}_{end}"));
            for row in self
                .rows(group)
                .filter(|&row| is_given(row, &strength) || !is_blank(row.text(&deviator)))
            {
                let about = general.get(&specimen(row));
                let kind =
                    about.map_or(String::new(), |about| about.text("TRIG_TYPE").to_uppercase());
                let is_undrained = group == "TRIT"
                    || kind.starts_with(['U', 'Q'])
                    || (kind.is_empty() && is_given(row, &strength));
                staged.insert(specimen(row));
                if about.is_some_and(|about| is_disturbed(about.text("TRIG_COND"))) {
                    self.sounding(row).drop(1, "on remoulded soil");
                } else if !is_undrained {
                    self.sounding(row).drop(1, "from stages that are not marked as unconsolidated");
                } else if is_given(row, &strength) {
                    self.add(row, Test::Triaxial, &strength, 1.0);
                } else {
                    self.add(row, Test::Triaxial, &deviator, 0.5);
                }
            }
        }
        for group in ["TRIG", "TREG"] {
            let [condition, angle] = ["COND", "PHI"].map(|end| format!("{group}_{end}"));
            for row in self.rows(group) {
                let is_effective = !row.text("TRIG_TYPE").to_uppercase().starts_with(['U', 'Q']);
                let (test, heading) = if is_effective && is_given(row, &angle) {
                    (Test::EffectiveTriaxial, angle.as_str())
                } else if is_given(row, "TRIG_CU") && !staged.contains(&specimen(row)) {
                    (Test::Triaxial, "TRIG_CU")
                } else {
                    continue;
                };
                if is_disturbed(row.text(&condition)) {
                    self.sounding(row).drop(1, "on remoulded soil");
                } else {
                    self.add(row, test, heading, 1.0);
                }
            }
        }
    }

    /// These cells are often free text, so one that is not a number is counted, and is no fault.
    fn add(&mut self, row: Row<'a>, kind: Test, heading: &str, share: f64) {
        let text = row.text(heading);
        if is_blank(text) || text == "," {
            return;
        }
        let unit = row.unit(heading);
        let factor = if kind == Test::EffectiveTriaxial || unit.is_empty() {
            Some(1.0)
        } else {
            kilopascals(unit)
        };
        let depths = ["IVAN_DPTH", "SPEC_DPTH", "SAMP_TOP"]
            .map(|heading| length(row, heading).ok().flatten());
        // A specimen's depth is often zero for none, or is measured from its sample's top.
        let depth = depths.into_iter().flatten().reduce(f64::max);
        // To leave out the weakest soil would make the rest seem stronger.
        let under = text.strip_prefix('<').and_then(number).map(|limit| limit / 2.0);
        self.under_limits += usize::from(under.is_some());
        let sounding = self.sounding(row);
        match (number(text).or(under), factor, depth) {
            (None, ..) if text.starts_with('>') => {
                sounding.drop(1, "beyond the instrument's range")
            }
            (None, ..) => sounding.drop(1, "in words, not numbers"),
            (Some(value), ..) if value <= 0.0 => sounding.drop(1, "of zero"),
            (_, None, _) => sounding.drop(1, &format!("in the unknown unit \"{unit}\"")),
            (.., None) => sounding.drop(1, "with no depth"),
            (Some(value), Some(factor), Some(depth)) => {
                sounding.tests.push(StrengthTest { depth, kind, value: share * factor * value });
            }
        }
    }

    /// On the national grid, or on the local one if no sounding has that.
    fn locate(&mut self) -> Result<(), Fault> {
        for ends in [["NATE", "NATN"], ["LOCX", "LOCY"]] {
            for group in ["LOCA", "HOLE"] {
                for row in self.rows(group) {
                    let Some(sounding) = self.soundings.get_mut(row.location()) else { continue };
                    let [x, y, ground] =
                        [ends[0], ends[1], "GL"].map(|end| length(row, &format!("{group}_{end}")));
                    let plan = x?.zip(y?).map(<[f64; 2]>::from).filter(|&plan| plan != [0.0; 2]);
                    sounding.plan = sounding.plan.or(plan);
                    sounding.ground = sounding.ground.or(ground?);
                }
            }
            if self.soundings.values().any(|sounding| sounding.plan.is_some()) {
                break;
            }
        }
        Ok(())
    }
}

fn is_disturbed(condition: &str) -> bool {
    let condition = condition.to_lowercase();
    ["remo", "recom", "recons", "compacted"].iter().any(|start| condition.starts_with(start))
}
