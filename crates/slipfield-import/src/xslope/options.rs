//! The sheet `main`: the weight of water, the crack, the earthquake and the choices for a run.

use serde_json::{Value, json};
use slipfield_slope::Units;

use super::book::Book;
use super::sheet::{Entry, Sheet};
use crate::findings::Findings;

/// The options' values stand in column D.
const VALUES: usize = 3;
/// A crack that is this nearly full is full; the water's thrust is then within 0.2%.
const FULL_CRACK: f64 = 1e-3;

/// The starts of the labels of the options that every template has.
const WATER: &str = "unit weight of water";
const CRACK: &str = "tension crack depth";
const CRACK_WATER: &str = "depth of water in crack";
const SEISMIC: &str = "seismic";

pub struct Options<'a> {
    pub water_unit_weight: f64,
    /// Whether xslope works out the weight of ponds itself. Otherwise they are typed as loads.
    pub derives_ponds: bool,
    pub method: Entry<'a>,
    pub slices: Entry<'a>,
    pub surface_family: Entry<'a>,
    pub k0: Entry<'a>,
    pub sides: Entry<'a>,
    pub crack_depth: f64,
    crack_water: f64,
    pub crack_water_place: String,
    kh: f64,
    kv: f64,
}

impl<'a> Options<'a> {
    pub fn read(book: Book<'a>, findings: &mut Findings) -> Result<Self, String> {
        let main = book.sheet("main");
        let absent = main.absent();
        if !book.has_known_layout() {
            report_unknown_options(main, findings);
        }
        let original = |row: usize, label: &str| match book.has_known_layout() {
            true => main.at(VALUES, row + book.inserted(&[18, 18])),
            false => main.beside(label).unwrap_or(absent),
        };
        // The version that brought an option, its row there, and the versions that pushed it down.
        let added = |version: u32, row: usize, pushed: &[u32]| {
            if book.version >= version {
                main.at(VALUES, row + book.inserted(pushed))
            } else {
                absent
            }
        };
        let kh = original(11, SEISMIC);
        let label =
            main.down(VALUES - 1, 1).find(|label| label.word().contains("seismic coefficient"));
        if book.has_known_layout() && label.is_some_and(|label| label.row != kh.row) {
            return Err(kh.error("kh belongs here in this version; undo any move of the rows"));
        }
        let water = original(8, WATER);
        let water_unit_weight = match (water.number()?, added(18, 8, &[]).word().as_str()) {
            (Some(weight), _) if weight > 0.0 => weight,
            (None, "si" | "metric") => Units::SI.water,
            (None, "imperial") => Units::IMPERIAL.water,
            _ if water.row == absent.row => {
                return Err("the sheet \"main\" has no unit weight of water".into());
            }
            _ => return Err(water.error("give the unit weight of water")),
        };
        let crack_water = original(10, CRACK_WATER);
        let water_loads = added(22, 23, &[25, 28]).choice(&["auto", "manual"])?;
        Ok(Self {
            water_unit_weight,
            derives_ponds: book.version >= 22 && water_loads != "manual",
            method: added(19, 14, &[28]),
            slices: added(19, 15, &[28]),
            surface_family: added(22, 24, &[25, 28]),
            k0: added(19, 16, &[28]),
            sides: added(21, 22, &[25, 28]),
            crack_depth: original(9, CRACK).or_zero()?.max(0.0),
            crack_water: crack_water.or_zero()?.max(0.0),
            crack_water_place: crack_water.place(),
            kh: kh.or_zero()?,
            kv: added(28, 14, &[]).or_zero()?,
        })
    }

    pub fn add_keys(&self, slope: &mut Value, findings: &mut Findings) {
        let Self { crack_depth: depth, crack_water: water, .. } = *self;
        if depth > 0.0 {
            slope["tension_crack"] = json!({ "depth": depth, "water_filled": water > 0.0 });
        }
        if water > 0.0 && (water - depth).abs() > FULL_CRACK * depth {
            let outcome = if depth > 0.0 { "is taken as just full" } else { "is left out" };
            findings.lose(
                &self.crack_water_place,
                format!("the crack, {depth} deep with water {water} deep, {outcome}"),
            );
        }
        if self.kh != 0.0 || self.kv != 0.0 {
            // xslope ignores the sign of kh. In both programs a positive kv acts down.
            slope["seismic"] = json!({ "kh": self.kh.abs(), "kv": self.kv });
        }
    }
}

fn report_unknown_options(main: Sheet, findings: &mut Findings) {
    let known = ["template version", WATER, CRACK, CRACK_WATER, SEISMIC];
    for label in main.entries().filter(|label| !label.is_blank()) {
        let value = main.at(label.column + 1, label.row);
        let is_option = value.is_number() || (label.text().ends_with(':') && !value.is_blank());
        if is_option && !known.iter().any(|start| label.word().starts_with(start)) {
            findings.lose(
                &value.place(),
                format!(
                    "the option \"{}\" is left out, since the template's version does not have it",
                    label.text()
                ),
            );
        }
    }
}
