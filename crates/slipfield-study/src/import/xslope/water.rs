//! The sheet `piezo`. In xslope, pore pressure and ponds are separate inputs. A study has one table
//! for both, so the import looks for a table that gives the same of each.

use serde_json::{Value, json};
use slipfield_slope::Polyline;

use super::body::xs_of;
use super::book::Book;
use super::geometry::Geometry;
use super::lists::Layout;
use super::loads::Loads;
use super::materials::{PorePressure, Soil, Soils};
use super::options::Options;
use super::sheet::Entry;
use crate::import::findings::Findings;

const FLOODED_CRACK: &str = "the crest is under water, so the pond's pressure acts in the study's crack, and it does not in xslope's";
const LOADS_AFTER_DRAWDOWN: &str =
    "the study is of the state before drawdown; for rapid drawdown, give slope.drawdown.table";
const SEEPAGE_POND: &str = "the pond that xslope derives from this seepage head is left out; any pond in the study is the piezometric line's";

pub struct Water<'a> {
    geometry: &'a Geometry,
    unit_weight: f64,
    line: Option<Polyline>,
    /// The line's first cell.
    place: String,
    kind: Entry<'a>,
    loads: Loads<'a>,
}

/// What one choice of table leads to.
struct Trial {
    table: Option<Polyline>,
    surcharges: Vec<Value>,
    findings: Findings,
}

impl<'a> Water<'a> {
    pub fn read(
        book: Book<'a>,
        options: &Options,
        geometry: &'a Geometry,
        findings: &mut Findings,
    ) -> Result<Self, String> {
        let sheet = book.sheet("piezo");
        let layout = Layout::new(book, "piezo", None, 2);
        let list = layout.list(0, findings)?;
        let line = list.as_ref().map(|list| list.line()).transpose()?;
        let place = sheet.at(0, layout.first_row).place();
        note_drawdown(book, &layout, findings);

        // xslope takes its ponds from any seepage boundaries, or else from a line typed rightward.
        let runs_rightward = list.is_some_and(|list| xs_of(&list.points).is_sorted());
        let has_ponds = options.derives_ponds
            && !is_drained_by_boundaries(book, geometry, findings)
            && runs_rightward;
        let pond = line.clone().filter(|_| has_ponds);
        let unit_weight = options.water_unit_weight;
        let loads = Loads::read(book, geometry, unit_weight, pond, findings)?;
        let kind = sheet.at(1, layout.first_row.saturating_sub(2));
        Ok(Self { geometry, unit_weight, line, place, kind, loads })
    }

    /// The properties that depend on which side of the line a soil lies.
    pub fn settle_soils(&self, soils: &mut Soils, findings: &mut Findings) -> Result<(), String> {
        let Some(line) = &self.line else {
            return match soils.values().find(|soil| soil.pore_pressure == PorePressure::Line) {
                Some(soil) => Err(soil
                    .row
                    .cell("u")
                    .error(format!("there is no piezometric line at {}", self.place))),
                None => Ok(()),
            };
        };
        let rounding = self.geometry.rounding();
        let mut feels_line = false;
        for (&id, soil) in soils.iter_mut() {
            let reach = self.geometry.reach(id, line);
            let is_on_line = soil.pore_pressure == PorePressure::Line;
            feels_line |= is_on_line && soil.has_friction && reach.under > rounding;
            if reach.under > rounding && soil.has_saturated_weight()? {
                if reach.over <= rounding && self.spans_section(line) {
                    soil.keys["unit_weight"] = soil.row.quantity("gsat", "s(g)")?;
                } else {
                    soil.lose_saturated_weight(findings);
                }
            }
            let suction = soil.row.cell("phib");
            let may_suck =
                is_on_line && reach.over > rounding && soil.row.cell("option").word() != "cp";
            if may_suck && suction.or_zero()? != 0.0 && soil.row.cell("scap").number()? != Some(0.0)
            {
                findings.lose(
                    &suction.place(),
                    format!("the strength of \"{}\" from suction is left out", soil.name),
                );
            }
        }
        if feels_line {
            self.report_line(line, findings)?;
        }
        Ok(())
    }

    /// The table and the loads: the first choice that loses nothing, or else the most natural.
    pub fn add_keys(
        &self,
        slope: &mut Value,
        options: &Options,
        soils: &Soils,
        findings: &mut Findings,
    ) {
        let on_line = || soils.values().filter(|soil| soil.pore_pressure == PorePressure::Line);
        let line_is_used = on_line().next().is_some() || self.loads.has_derived_pond();
        let mut chosen = self.try_table(self.line.clone().filter(|_| line_is_used), soils);
        if !chosen.findings.losses.is_empty() && !on_line().any(|soil| soil.has_friction) {
            let others =
                [None, self.line.clone()].into_iter().chain(self.loads.typed_ponds().map(Some));
            let mut trials = others.map(|table| self.try_table(table, soils));
            chosen = trials.find(|trial| trial.findings.losses.is_empty()).unwrap_or(chosen);
        }
        slope["water"] = json!({ "unit_weight": self.unit_weight });
        if let Some(table) = chosen.table {
            if options.crack_depth > 0.0 && self.covers_crest(&table) {
                findings.lose(&options.crack_water_place, FLOODED_CRACK);
            }
            slope["water"]["table"] = json!(table.points());
        }
        if !chosen.surcharges.is_empty() {
            slope["loads"] = chosen.surcharges.into();
        }
        findings.losses.extend(chosen.findings.losses);
        findings.notes.extend(chosen.findings.notes);
    }

    fn try_table(&self, table: Option<Polyline>, soils: &Soils) -> Trial {
        let mut findings = Findings::default();
        let is_wetted = |(id, soil): &(&usize, &Soil)| {
            let is_under =
                |table| self.geometry.reach(**id, table).under > self.geometry.rounding();
            soil.pore_pressure == PorePressure::None
                && soil.has_friction
                && table.as_ref().is_some_and(is_under)
        };
        for (_, soil) in soils.iter().filter(is_wetted) {
            findings.lose(
                &soil.row.cell("u").place(),
                format!(
                    "\"{}\" has no pore pressure in xslope, but the study's water table acts in it",
                    soil.name
                ),
            );
        }
        let surcharges = self.loads.beside_pond(table.as_ref(), &self.place, &mut findings);
        Trial { table, surcharges, findings }
    }

    fn covers_crest(&self, table: &Polyline) -> bool {
        let ground = &self.geometry.ground;
        let rounding = self.geometry.rounding();
        let mut crest =
            ground.points().iter().filter(|point| point[1] >= ground.y_range()[1] - rounding);
        crest.any(|&[x, y]| table.elevation(x) > y + rounding)
    }

    fn spans_section(&self, line: &Polyline) -> bool {
        let [left, right] = self.geometry.sides();
        let [first, last] = line.ends();
        first[0] <= left && right <= last[0]
    }

    fn report_line(&self, line: &Polyline, findings: &mut Findings) -> Result<(), String> {
        let [lowest, highest] = line.y_range();
        if self.kind.choice(&["piezo", "phreatic"])? == "phreatic" && lowest < highest {
            findings.lose(
                &self.kind.place(),
                "the lowering of pore pressure under a sloping phreatic line is left out",
            );
        }
        if !self.spans_section(line) {
            findings.note(
                &self.place,
                "the line stops short of a side; xslope analyses no slip beyond its end, and the study carries it on level",
            );
        }
        Ok(())
    }
}

/// xslope uses the second line and the second loads only in a run that asks for rapid drawdown.
fn note_drawdown(book: Book, layout: &Layout, findings: &mut Findings) {
    let Ok(Some(after)) = layout.list(3, &mut Findings::default()) else {
        if let Some(load) = book.sheet("dloads (2)").entries().find(|entry| entry.is_number()) {
            findings.note(&load.place(), LOADS_AFTER_DRAWDOWN);
        }
        return;
    };
    findings.note(
        &after.start.place(),
        format!(
            "the study is of the state before drawdown; for rapid drawdown, with no loads but the study's, set slope.drawdown.table to {}",
            json!(after.points)
        ),
    );
}

/// Whether there are seepage heads and none stands above the ground. One that does is a loss.
fn is_drained_by_boundaries(book: Book, geometry: &Geometry, findings: &mut Findings) -> bool {
    let sheet = book.sheet("seep bc");
    let mut has_heads = false;
    for column in (4..sheet.width()).step_by(3) {
        let head = sheet.at(column + 1, 3);
        if sheet.at(column, 3).word().starts_with("flux") {
            continue;
        }
        let xs: Vec<f64> =
            sheet.down(column, 5).filter_map(|x| x.number().ok().flatten()).collect();
        let left = xs.iter().copied().fold(f64::INFINITY, f64::min);
        let right = xs.iter().copied().fold(f64::NEG_INFINITY, f64::max);
        let corners =
            geometry.ground.points().iter().filter(|point| (left..=right).contains(&point[0]));
        let mut ground =
            xs.iter().map(|&x| geometry.ground.elevation(x)).chain(corners.map(|point| point[1]));
        // Text names a series in time, which may reach any level.
        let level = head.number().unwrap_or(Some(f64::INFINITY));
        if level.is_some_and(|level| ground.any(|y| level > y + geometry.rounding())) {
            findings.lose(&head.place(), SEEPAGE_POND);
            return false;
        }
        has_heads |= !xs.is_empty();
    }
    has_heads
}
