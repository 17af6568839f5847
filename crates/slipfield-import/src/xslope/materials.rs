//! The sheet `mat`. Only the materials that the section holds are read.

use std::collections::BTreeMap;

use serde_json::{Value, json};

use super::book::Book;
use super::geometry::Geometry;
use super::sheet::{Entry, Sheet};
use crate::findings::Findings;

const STRENGTH_MODELS: [&str; 6] = ["mc", "cp", "ratio", "pow", "hb", "elastic"];
/// The columns that every template has, so one that is missing has been retyped.
const REQUIRED_COLUMNS: [&str; 6] = ["name", "g", "option", "c", "f", "u"];
/// The other columns of the oldest template that xslope reads.
const EARLY_COLUMNS: [&str; 18] = [
    "mat", "c/p", "r-elev", "d", "psi", "s(g)", "s(c)", "s(f)", "s(c/p)", "s(d)", "s(psi)", "k1",
    "k2", "alpha", "kr0", "h0", "E", "n",
];
/// The greatest Poisson's ratio that a study accepts. Slices make no use of it.
const LARGEST_POISSONS_RATIO: f64 = 0.499;

/// The soils by their numbers on the sheet, from 1.
pub type Soils<'a> = BTreeMap<usize, Soil<'a>>;

pub struct Soil<'a> {
    pub name: String,
    /// The soil's keys in the study.
    pub keys: Value,
    pub pore_pressure: PorePressure,
    /// Whether the soil has friction, or another strength on which pore pressure has a bearing.
    pub has_friction: bool,
    pub row: Row<'a>,
}

/// Where xslope takes a soil's pore pressure from.
#[derive(Clone, Copy, PartialEq)]
pub enum PorePressure {
    None,
    Line,
    Ratio,
    Seepage,
}

/// One material's cells, by their headings.
#[derive(Clone, Copy)]
pub struct Row<'a> {
    sheet: Sheet<'a>,
    header: usize,
    row: usize,
}

impl<'a> Row<'a> {
    /// The cell under a heading. It is blank if this version has no such column.
    pub fn cell(self, heading: &str) -> Entry<'a> {
        self.find(heading).unwrap_or(self.sheet.absent())
    }

    /// A value, with its standard deviation if it has one.
    pub fn quantity(self, heading: &str, spread_heading: &str) -> Result<Value, String> {
        let mean = self.cell(heading).or_zero()?;
        Ok(match self.cell(spread_heading).or_zero()? {
            0.0 => json!(mean),
            sd => json!({ "mean": mean, "sd": sd, "distribution": "normal" }),
        })
    }

    fn find(self, heading: &str) -> Option<Entry<'a>> {
        let mut headings = self.sheet.across(self.header);
        let found = headings.find(|entry| spelling(*entry) == heading)?;
        Some(self.sheet.at(found.column, self.row))
    }
}

pub fn read<'a>(
    book: Book<'a>,
    geometry: &Geometry,
    is_for_slices: bool,
    findings: &mut Findings,
) -> Result<Soils<'a>, String> {
    let sheet = book.sheet("mat");
    let header = sheet.down(0, 1).find(|entry| entry.word() == "mat");
    let header = header.ok_or("the sheet \"mat\" has no header row")?.row;
    let row = |id: usize| Row { sheet, header, row: header + id };
    if let Some(heading) = REQUIRED_COLUMNS.iter().find(|heading| row(0).find(heading).is_none()) {
        return Err(sheet.at(0, header).error(format!("this row has no heading \"{heading}\"")));
    }
    let count = (1..).take_while(|&id| !row(id).cell("name").is_blank()).count();
    let mut soils = Soils::new();
    for body in &geometry.bodies {
        let id = body.material;
        if id > count {
            return Err(format!(
                "{}: there is no material {id}; the list ends at {}, which has no name",
                body.place,
                row(count + 1).cell("name").place()
            ));
        }
        if soils.contains_key(&id) {
            continue;
        }
        let mut name = row(id).cell("name").text();
        while soils.values().any(|soil| soil.name.to_lowercase() == name.to_lowercase()) {
            name = format!("{name} ({id})");
        }
        if !book.has_known_layout() {
            report_unknown_columns(row(id), findings);
        }
        let mut soil = Soil::read(name, row(id), findings)?;
        // Only xslope's finite elements have the cut-off, and its curves have their own.
        let takes_cut_off = !is_for_slices
            && ["mc", "cp", "ratio"].contains(&row(id).cell("option").word().as_str());
        if let Some(strength) = row(id)
            .cell("tcut")
            .number()?
            .filter(|_| takes_cut_off && soil.keys.get("undrained").is_none())
        {
            soil.keys["tension_cutoff"] = strength.into();
        }
        soils.insert(id, soil);
    }
    Ok(soils)
}

/// A heading in the form that all versions share. Over the versions, headings have gained
/// underscores and lost a Greek letter.
fn spelling(heading: Entry) -> String {
    heading.text().replace('_', "").replace('ψ', "psi")
}

fn report_unknown_columns(row: Row, findings: &mut Findings) {
    for entry in row.sheet.across(row.row).filter(|entry| !entry.is_blank()) {
        let heading = spelling(row.sheet.at(entry.column, row.header));
        if !REQUIRED_COLUMNS.iter().chain(&EARLY_COLUMNS).any(|&known| known == heading) {
            findings.lose(&entry.place(), format!("the unknown column \"{heading}\" is left out"));
        }
    }
}

impl<'a> Soil<'a> {
    /// Whether the soil's saturated unit weight differs from its moist one.
    pub fn has_saturated_weight(&self) -> Result<bool, String> {
        let moist = self.row.cell("g").or_zero()?;
        Ok(self.row.cell("gsat").number()?.is_some_and(|saturated| saturated != moist))
    }

    fn read(name: String, row: Row<'a>, findings: &mut Findings) -> Result<Self, String> {
        let keys = json!({ "unit_weight": row.quantity("g", "s(g)")? });
        let mut soil =
            Self { name, keys, pore_pressure: PorePressure::None, has_friction: false, row };
        soil.read_strength(findings)?;
        soil.read_pore_pressure()?;
        soil.read_stiffness()?;
        Ok(soil)
    }

    /// Reads the strength. A soil with no model gets no strength, so that the study cannot run.
    fn read_strength(&mut self, findings: &mut Findings) -> Result<(), String> {
        let Self { name, keys, row, .. } = self;
        let model = row.cell("option");
        match model.choice(&STRENGTH_MODELS)? {
            "mc" => {
                keys["cohesion"] = row.quantity("c", "s(c)")?;
                keys["friction_angle"] = row.quantity("f", "s(f)")?;
                self.has_friction = keys["friction_angle"] != json!(0.0);
                let d = row.cell("d").or_zero()?;
                let psi = row.cell("psi").or_zero()?;
                if d > 0.0 || psi > 0.0 {
                    keys["undrained"] = json!({ "d": d, "psi": psi });
                }
            }
            "cp" => {
                keys["cohesion"] = row.quantity("c", "s(c)")?;
                let rate = row.quantity("c/p", "s(c/p)")?;
                keys["cohesion_gradient"] =
                    json!({ "rate": rate, "below": row.cell("r-elev").or_zero()? });
            }
            "ratio" => {
    keys["strength_ratio"] = json!({ "ratio": row.quantity("c/p", "s(c/p)")?, "minimum": row.quantity("c", "s(c)")? });
    self.has_friction = true;
}
"pow" => {
    let [a, b, added, offset] = ["powa", "powb", "powc", "powd"].map(|heading| row.cell(heading).or_zero());
    keys["power_curve"] = json!({ "a": a?, "b": b?, "offset": offset? });
    if added.clone()? != 0.0 { keys["cohesion"] = added?.into(); }
    self.has_friction = true;
}
"hb" => {
    let [intact, gsi, mi, disturbance] = ["hbsci", "hbgsi", "hbmi", "hbd"].map(|heading| row.cell(heading).or_zero());
    keys["hoek_brown"] = json!({ "intact_strength": intact?, "gsi": gsi?, "mi": mi?, "disturbance": disturbance? });
    self.has_friction = true;
}
"elastic" => keys["rigid"] = true.into(),
_ => findings.lose(&model.place(), format!("\"{name}\" has no strength model, so it needs a cohesion or a friction angle in the study")),
}
        Ok(())
    }

    fn read_pore_pressure(&mut self) -> Result<(), String> {
        let source = self.row.cell("u");
        self.pore_pressure = match source.choice(&["none", "piezo", "seep", "ru"])? {
            "piezo" => PorePressure::Line,
            "seep" => PorePressure::Seepage,
            "ru" if self.row.cell("ru").or_zero()? != 0.0 => PorePressure::Ratio,
            _ => PorePressure::None,
        };
        if self.pore_pressure == PorePressure::Ratio {
            self.keys["ru"] = self.row.cell("ru").or_zero()?.into();
        }
        Ok(())
    }

    fn read_stiffness(&mut self) -> Result<(), String> {
        let modulus = self.row.cell("E").or_zero()?;
        // `n` was Poisson's ratio until `nu` came, and has been a seepage parameter since.
        let ratio = self.row.find("nu").unwrap_or(self.row.cell("n")).or_zero()?;
        if modulus > 0.0 {
            self.keys["youngs_modulus"] = modulus.into();
        }
        if ratio > 0.0 {
            self.keys["poissons_ratio"] = ratio.min(LARGEST_POISSONS_RATIO).into();
        }
        Ok(())
    }
}
