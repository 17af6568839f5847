//! The vanes and triaxial tests of an AGS file. Their cells are often free text, so a cell that is
//! not a number is counted, and is not an error.

use std::collections::{HashMap, HashSet};

use slipfield_input::units::Dimension;
use slipfield_input::{Item, Ledger};
use slipfield_notes::{Code, Note};

use super::groups::{Groups, Row};
use super::{Site, remoulding};
use crate::soundings::sounding::{LineError, StrengthTest, Test, number};

/// The group, the heading and the kind of test of each column of vane strengths.
const VANES: [(&str, &str, Test); 4] = [
    ("IVAN", "IVAN_IVAN", Test::FieldVane),
    ("LVAN", "LVAN_VNPK", Test::LaboratoryVane),
    ("CLSS", "CLSS_VNPK", Test::LaboratoryVane),
    ("CLSS", "CLSS_HVP", Test::LaboratoryVane),
];
/// With the location and the sample's top, these make the dictionary's key of a specimen.
const SPECIMEN: [&str; 5] = ["SAMP_REF", "SAMP_TYPE", "SAMP_ID", "SPEC_REF", "SPEC_DPTH"];
/// The dictionary's types of sample that have lost their structure.
const DISTURBED_SAMPLES: [&str; 5] = ["B", "LB", "D", "AMAL", "COMP"];

struct Reader<'a> {
    site: &'a mut Site,
    ledger: &'a Ledger,
    /// How many strengths were given only as under a limit.
    under_limits: usize,
}

/// A test's row and its group, and then those of its specimen, if that has a row.
type Rows<'a> = [(&'a str, Row<'a>)];

pub fn read(
    groups: &Groups,
    site: &mut Site,
    ledger: &Ledger,
    notes: &mut Vec<Note>,
) -> Result<(), LineError> {
    let mut reader = Reader { site, ledger, under_limits: 0 };
    for (group, heading, kind) in VANES {
        // Most rows of CLSS are of other tests.
        let is_a_test = |row: &Row| group != "CLSS" || !row.text(heading).is_empty();
        for row in groups.rows(group, |_| true)?.into_iter().filter(is_a_test) {
            reader.add(&[(group, row)], kind, heading, 1.0);
        }
    }
    reader.triaxial_tests(groups)?;
    notes.extend((reader.under_limits > 0).then(|| {
        Code::ReadingsAssumed.warning(format!(
            "{} strengths are given only as under a limit, and are taken as half of it.",
            reader.under_limits
        ))
    }));
    Ok(())
}

fn is_given(row: Row, heading: &str) -> bool {
    let text = row.text(heading);
    !text.is_empty() && number(text) != Some(0.0)
}

fn sample<'a>(row: Row<'a>) -> (&'a str, Option<u64>) {
    (row.location(), number(row.text("SAMP_TOP")).map(f64::to_bits))
}

/// The specimen that a stage belongs to. Among the specimens with the same sample top, it shares
/// most of the stage's key, and differs in none of it but perhaps the depth.
fn specimen_of<'a>(stage: Row, specimens: &[Row<'a>]) -> Option<Row<'a>> {
    let agreement = |specimen: &Row| {
        SPECIMEN.iter().try_fold(0, |count, &heading| {
            let [own, other] = [stage.text(heading), specimen.text(heading)];
            let is_same = own == other || number(own).is_some_and(|own| Some(own) == number(other));
            (is_same || own.is_empty() || other.is_empty() || heading == "SPEC_DPTH")
                .then_some(count + usize::from(is_same))
        })
    };
    specimens
        .iter()
        .filter_map(|specimen| Some((agreement(specimen)?, *specimen)))
        .max_by_key(|found| found.0)
        .map(|found| found.1)
}

impl Reader<'_> {
    /// Reads the triaxial tests. Each stage of an undrained test is a reading. Version 3 mixes
    /// undrained tests with effective stress tests.
    fn triaxial_tests(&mut self, groups: &Groups) -> Result<(), LineError> {
        let general = groups.rows("TRIG", |_| true)?;
        let mut by_sample: HashMap<_, Vec<Row>> = HashMap::new();
        general.iter().for_each(|&row| by_sample.entry(sample(row)).or_default().push(row));
        let kind_of = |row: Row| row.text("TRIG_TYPE").to_uppercase();
        let mut staged = HashSet::new();
        for group in ["TRIT", "TRIX"] {
            let [strength, deviator] = ["CU", "DEVF"].map(|end| format!("{group}_{end}"));
            for row in groups.rows(group, |_| true)? {
                let specimen =
                    by_sample.get(&sample(row)).and_then(|specimens| specimen_of(row, specimens));
                let kind = specimen.map(kind_of).unwrap_or_default();
                let has_strength = is_given(row, &strength);
                let is_in_specimen = specimen.is_some_and(|specimen| is_given(specimen, "TRIG_CU"));
                let is_undrained = group == "TRIT"
                    || kind.starts_with(['U', 'Q'])
                    || (kind.is_empty() && has_strength);
                let has_value = has_strength || is_given(row, &deviator);
                if is_in_specimen && (!has_value || (kind.is_empty() && !is_undrained)) {
                    continue;
                }
                staged.extend(specimen.map(|specimen| specimen.line));
                let rows: Vec<_> = [(group, row)]
                    .into_iter()
                    .chain(specimen.map(|specimen| ("TRIG", specimen)))
                    .collect();
                if !is_undrained {
                    self.site
                        .at(row.location())
                        .drop(1, "from stages that are not marked as unconsolidated");
                } else if has_strength {
                    self.add(&rows, Test::Triaxial, &strength, 1.0);
                } else {
                    self.add(&rows, Test::Triaxial, &deviator, 0.5);
                }
            }
        }
        for row in general {
            let kind = kind_of(row);
            let is_undrained =
                kind.starts_with(['U', 'Q']) || (kind.is_empty() && is_given(row, "TRIG_CU"));
            if !is_undrained && is_given(row, "TRIG_PHI") {
                self.add(&[("TRIG", row)], Test::EffectiveTriaxial, "TRIG_PHI", 1.0);
            } else if staged.contains(&row.line) {
                // Its stages have been read or counted.
            } else if is_undrained || !is_given(row, "TRIG_CU") {
                self.add(&[("TRIG", row)], Test::Triaxial, "TRIG_CU", 1.0);
            } else {
                self.site
                    .at(row.location())
                    .drop(1, "from stages that are not marked as unconsolidated");
            }
        }
        for row in groups.rows("TREG", |_| true)? {
            self.add(&[("TREG", row)], Test::EffectiveTriaxial, "TREG_PHI", 1.0);
        }
        Ok(())
    }

    /// Why a test is not one of the soil in place, if its words say so. Its other remarks are left unused.
    fn objection(&self, rows: &Rows, value: Option<f64>) -> Option<&'static str> {
        let said = |endings: &[&str]| -> Vec<&str> {
            let texts = rows.iter().flat_map(|(group, row)| {
                endings.iter().map(move |end| row.text(&format!("{group}_{end}")))
            });
            texts.filter(|text| !text.is_empty()).collect()
        };
        let row = rows[0].1;
        let remarks = said(&["REM", "DEV"]);
        let conditions = [
            said(&["COND", "TYPE", "TESN"]),
            rows.iter().map(|own| own.1.text("SPEC_PREP")).collect(),
        ]
        .concat();
        let is_intact = conditions.iter().any(|text| text.to_lowercase().starts_with("undist"));
        // Beside a remoulded strength in its own column, a remark is about that.
        let has_both = ["IVAN_IVAR", "LVAN_VNRM"].iter().any(|heading| row.has(heading));
        let words = || conditions.iter().chain(&remarks);
        if conditions
            .iter()
            .chain(remarks.iter().filter(|_| !has_both))
            .any(|text| remoulding::is_told_by(text, value))
        {
            return Some("on remoulded soil, or at its residual strength");
        } else if !is_intact
            && DISTURBED_SAMPLES.contains(&row.text("SAMP_TYPE").to_uppercase().as_str())
        {
            return Some("on a disturbed sample");
        } else if words().any(|text| {
            text.eq_ignore_ascii_case("PP") || text.to_lowercase().starts_with("pocket pen")
        }) {
            return Some("of a pocket penetrometer");
        }
        remarks.iter().for_each(|remark| drop(self.ledger.enter(Item::Remark, remark)));
        None
    }

    /// Adds a test whose result is this `share` of the value under the `heading`, or counts why it
    /// is dropped.
    fn add(&mut self, rows: &Rows, kind: Test, heading: &str, share: f64) {
        let row = rows[0].1;
        let text = row.text(heading);
        let dimension =
            if kind == Test::EffectiveTriaxial { Dimension::Angle } else { Dimension::Pressure };
        // A specimen's depth is often zero for none, or is measured from its sample's top.
        let depths = ["IVAN_DPTH", "SPEC_DPTH", "SAMP_TOP"]
            .map(|heading| row.length(heading).ok().flatten());
        let depth = depths.into_iter().flatten().reduce(f64::max);
        // To leave out the weakest soil would make the rest seem stronger.
        let under = text.strip_prefix('<').and_then(number).map(|limit| limit / 2.0);
        let value = number(text).or(under);
        let objection = self.objection(rows, value);
        let is_grouped = text.split_once(',').is_some_and(|(_, rest)| rest.len() == 3);
        let sounding = self.site.at(row.location());
        match (objection, value, row.factor(heading, dimension, 1.0), depth) {
            _ if text.is_empty() => sounding.drop(1, "with no value"),
            (Some(reason), ..) => sounding.drop(1, reason),
            (_, None, ..) if text.starts_with('>') => {
                sounding.drop(1, "beyond the instrument's range")
            }
            (_, None, ..) => sounding.drop(1, "in words, not numbers"),
            _ if is_grouped => sounding.drop(1, "with a comma that could be read two ways"),
            (_, Some(..=0.0), ..) => sounding.drop(1, "of zero"),
            (.., Err(unit), _) => sounding.drop(1, &format!("in the unknown unit \"{unit}\"")),
            (.., None) => sounding.drop(1, "with no depth"),
            (_, Some(value), Ok(factor), Some(depth)) => {
                self.under_limits += usize::from(under.is_some());
                sounding.tests.push(StrengthTest {
                    depth,
                    drift: [0.0; 2],
                    kind,
                    value: share * factor * value,
                });
            }
        }
    }
}
