//! The sheet `piezo`, and what each soil takes from it or from a flow. In xslope, pore pressure and
//! ponds are separate inputs. A study's table gives both, so the import looks for one that gives the
//! same ponds, and a soil that then needs other pressures gets water of its own.

use serde_json::{Value, json};
use slipfield_slope::Polyline;

use super::body::xs_of;
use super::book::Book;
use super::flow_boundaries::FlowBoundaries;
use super::flow_times::Schedule;
use super::geometry::Geometry;
use super::lists::Layout;
use super::loads::Loads;
use super::materials::{PorePressure, Soil, Soils};
use super::options::Options;
use super::sheet::Entry;
use crate::findings::Findings;

const FLOODED_CRACK: &str = "the crest is under water, so the pond's pressure acts in the study's crack, and it does not in xslope's";
const LOADS_AFTER_DRAWDOWN: &str =
    "the study is of the state before drawdown; for rapid drawdown, give slope.drawdown.table";
const MOVING_POND: &str = "this level changes in time; in the study its pond follows it, and in this workbook it does not";

pub struct Water<'a> {
    geometry: &'a Geometry,
    unit_weight: f64,
    line: Option<Polyline>,
    /// The address of the piezometric line's first cell.
    place: String,
    kind: Entry<'a>,
    loads: Loads<'a>,
    /// The keys of `seepage`, if a soil takes its pressures from a flow.
    seepage: Option<Value>,
    /// The ponds that the seepage heads make, if the study has them.
    ponds: Option<Polyline>,
    /// Whether the workbook has a water table after drawdown.
    pub has_second_line: bool,
}

/// One choice of water table, with the loads and the findings that follow from it.
struct TableChoice {
    table: Option<Polyline>,
    surcharges: Vec<Value>,
    findings: Findings,
}

impl<'a> Water<'a> {
    pub fn read(
        book: Book<'a>,
        options: &Options,
        geometry: &'a Geometry,
        soils: &mut Soils,
        findings: &mut Findings,
    ) -> Result<Self, String> {
        let sheet = book.sheet("piezo");
        let layout = Layout::new(book, "piezo", None, 2);
        let list = layout.list(0, findings)?;
        let line = list.as_ref().map(|list| list.line()).transpose()?;
        let place = sheet.at(0, layout.first_row).place();
        if let Some(soil) =
            soils.values().find(|soil| soil.pore_pressure == PorePressure::Line && line.is_none())
        {
            return Err(soil
                .row
                .cell("u")
                .error(format!("there is no piezometric line at {place}")));
        }
        let has_second_line = note_drawdown(book, &layout, findings);
        let boundaries = FlowBoundaries::read(book, geometry);
        let schedule = Schedule::new(book);
        let seepage = seepage(&boundaries, &schedule, soils, findings)?;
        let has_ponds_of_heads =
            boundaries.has_heads() && (options.derives_ponds || seepage.is_some());
        let ponds = if has_ponds_of_heads { boundaries.ponds(&schedule)? } else { None };
        if let Some(level) = boundaries
            .varying_head()
            .filter(|_| has_ponds_of_heads && !(options.derives_ponds && seepage.is_some()))
        {
            findings.lose(
                &level.place(),
                if seepage.is_some() {
                    MOVING_POND
                } else {
                    "this pond is kept at its first level"
                },
            );
        }
        // xslope takes its ponds from any seepage boundaries, or else from a line typed rightward.
        let runs_rightward = list.is_some_and(|list| xs_of(&list.points).is_sorted());
        let derived = if boundaries.has_heads() {
            ponds.clone()
        } else {
            line.clone().filter(|_| runs_rightward)
        };
        let unit_weight = options.water_unit_weight;
        let loads = Loads::read(
            book,
            geometry,
            unit_weight,
            derived.filter(|_| options.derives_ponds),
            findings,
        )?;
        let kind = sheet.at(1, layout.first_row.saturating_sub(2));
        Ok(Self {
            has_second_line,
            geometry,
            unit_weight,
            line,
            place,
            kind,
            loads,
            seepage,
            ponds,
        })
    }

    /// Adds the keys of the water and the loads, and those keys of each soil that depend on them.
    pub fn add_keys(
        &self,
        slope: &mut Value,
        options: &Options,
        soils: &mut Soils,
        findings: &mut Findings,
    ) -> Result<(), String> {
        let TableChoice { table, surcharges, findings: own } = self.choose_table(soils);
        findings.losses.extend(own.losses);
        findings.notes.extend(own.notes);
        if options.crack_depth > 0.0 && table.as_ref().is_some_and(|table| self.covers_crest(table))
        {
            findings.lose(&options.crack_water_place, FLOODED_CRACK);
        }
        slope["water"] = json!({ "unit_weight": self.unit_weight });
        let is_the_line = self.seepage.is_none() && table == self.line;
        let mut feels_line = false;
        for (&id, soil) in soils.iter_mut() {
            feels_line |= self.settle_pressure(id, soil, table.as_ref(), is_the_line)?;
            self.settle_weight(id, soil, is_the_line, findings)?;
        }
        match (&self.seepage, table) {
            (Some(seepage), _) => slope["water"]["seepage"] = seepage.clone(),
            (None, Some(table)) => slope["water"]["table"] = json!(table.points()),
            (None, None) => {}
        }
        if let Some(line) = self.line.as_ref().filter(|_| feels_line) {
            self.settle_line(line, is_the_line, &mut slope["water"], findings)?;
        }
        if !surcharges.is_empty() {
            slope["loads"] = surcharges.into();
        }
        Ok(())
    }

    /// The first choice of water table that loses nothing and leaves no pond to the loads, or else
    /// the most natural one. With a flow, the table stands for the ponds.
    fn choose_table(&self, soils: &Soils) -> TableChoice {
        let try_table = |table: Option<Polyline>| {
            let mut findings = Findings::default();
            let place =
                if self.ponds.is_some() && table == self.ponds { "seep bc" } else { &self.place };
            TableChoice {
                surcharges: self.loads.beside_pond(table.as_ref(), place, &mut findings),
                table,
                findings,
            }
        };
        if self.seepage.is_some() {
            return try_table(self.ponds.clone());
        }
        let on_line = || soils.values().filter(|soil| soil.pore_pressure == PorePressure::Line);
        let weighs_by_line = soils.values().any(|soil| soil.has_saturated_weight() == Ok(true));
        let line_is_used = on_line().next().is_some()
            || weighs_by_line
            || (self.loads.has_derived_pond() && self.ponds.is_none());
        let natural = try_table(self.line.clone().filter(|_| line_is_used));
        let is_whole = |choice: &TableChoice| choice.findings.losses.is_empty();
        let is_plain = |choice: &TableChoice| {
            is_whole(choice) && choice.surcharges.iter().all(|load| load.get("direction").is_none())
        };
        if is_plain(&natural) {
            return natural;
        }
        let others =
            [None, self.line.clone()].into_iter().chain(self.loads.typed_ponds().map(Some));
        let others = others.filter(|_| !on_line().any(|soil| soil.has_friction));
        let others = self.ponds.clone().map(Some).into_iter().chain(others).map(try_table);
        let mut choices: Vec<TableChoice> = [natural].into_iter().chain(others).collect();
        let best = choices.iter().position(is_plain).or_else(|| choices.iter().position(is_whole));
        choices.swap_remove(best.unwrap_or(0))
    }

    /// Sets the source of a soil's pore pressure. Returns whether the piezometric line bears on its
    /// strength.
    fn settle_pressure(
        &self,
        id: usize,
        soil: &mut Soil,
        table: Option<&Polyline>,
        is_the_line: bool,
    ) -> Result<bool, String> {
        let is_under = |line: Option<&Polyline>| {
            line.is_some_and(|line| self.geometry.reach(id, line).under > self.geometry.rounding())
        };
        match soil.pore_pressure {
            PorePressure::None
                if soil.has_friction && (self.seepage.is_some() || is_under(table)) =>
            {
                soil.keys["water"] = "none".into()
            }
            PorePressure::Line if !is_the_line && soil.has_friction => {
                soil.keys["water"] = json!(self.line.as_ref().map(Polyline::points))
            }
            _ => {}
        }
        let has_suction = matches!(soil.pore_pressure, PorePressure::Line | PorePressure::Seepage)
            && ["mc", "pow", "hb"].contains(&soil.row.cell("option").word().as_str());
        let angle =
            soil.row.cell("phib").or_zero().map(|angle| Some(angle).filter(|&angle| angle != 0.0));
        if let Some(angle) = if has_suction { angle? } else { None } {
            // xslope needs no limit. No soil lies further over any water than this.
            let deepest =
                self.line.iter().map(|line| line.y_range()[0]).fold(self.geometry.base, f64::min);
            let unlimited = self.unit_weight * (self.geometry.ground.y_range()[1] - deepest);
            soil.keys["suction_angle"] = angle.into();
            soil.keys["suction_limit"] =
                soil.row.cell("scap").number()?.unwrap_or(unlimited).into();
        }
        let feels_suction = soil.keys.get("suction_angle").is_some();
        Ok(soil.pore_pressure == PorePressure::Line
            && soil.has_friction
            && (is_under(self.line.as_ref()) || feels_suction))
    }

    /// Sets a soil's saturated unit weight. In xslope any flow, or else the line, says which soil
    /// is saturated. In a study a soil's own line does.
    fn settle_weight(
        &self,
        id: usize,
        soil: &mut Soil,
        is_the_line: bool,
        findings: &mut Findings,
    ) -> Result<(), String> {
        let rounding = self.geometry.rounding();
        let line = self.line.as_ref().filter(|_| self.seepage.is_none());
        let reach = line.map(|line| (self.geometry.reach(id, line), self.spans_section(line)));
        let is_wet =
            self.seepage.is_some() || reach.is_some_and(|(reach, _)| reach.under > rounding);
        if !is_wet || !soil.has_saturated_weight()? {
            return Ok(());
        }
        let has_own_line = soil.keys["water"].is_array();
        let follows_the_same =
            if self.seepage.is_some() { !has_own_line } else { is_the_line || has_own_line };
        let saturated = soil.row.cell("gsat");
        if reach.is_some_and(|(reach, spans)| reach.over <= rounding && spans) {
            soil.keys["unit_weight"] = soil.row.quantity("gsat", "s(g)")?;
        } else if follows_the_same && saturated.or_zero()? > soil.row.cell("g").or_zero()? {
            soil.keys["saturated_unit_weight"] = saturated.or_zero()?.into();
        } else {
            findings.lose(
                &saturated.place(),
                format!("the saturated unit weight of \"{}\" is left out", soil.name),
            );
        }
        Ok(())
    }

    fn settle_line(
        &self,
        line: &Polyline,
        is_the_table: bool,
        water: &mut Value,
        findings: &mut Findings,
    ) -> Result<(), String> {
        let [lowest, highest] = line.y_range();
        match self.kind.choice(&["piezo", "phreatic"])? == "phreatic" && lowest < highest {
            true if is_the_table => water["phreatic"] = true.into(),
            true => findings.lose(
                &self.kind.place(),
                "the lowering of pore pressure under a sloping phreatic line is left out",
            ),
            false => {}
        }
        if !self.spans_section(line) {
            findings.note(&self.place, "the line stops short of a side; xslope analyses no slip beyond its end, and the study carries it on level");
        }
        Ok(())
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
}

/// The keys of `seepage`. `None` unless a soil asks for a flow, or no soil has any strength, so
/// that the flow is all there is.
fn seepage(
    boundaries: &FlowBoundaries,
    schedule: &Schedule,
    soils: &mut Soils,
    findings: &mut Findings,
) -> Result<Option<Value>, String> {
    let asking = soils.values().find(|soil| soil.pore_pressure == PorePressure::Seepage);
    let is_flow_alone =
        soils.values().all(|soil| !soil.has_friction && soil.keys["cohesion"] == json!(0.0));
    match (asking, boundaries.has_heads()) {
        (Some(soil), false) => {
            findings.lose(&soil.row.cell("u").place(), "the sheet \"seep bc\" has no head, so the pore pressure from seepage is left out; slope.water.pressures can give a solution's");
            return Ok(None);
        }
        (None, has_heads) if !(has_heads && is_flow_alone) => return Ok(None),
        _ => {}
    }
    for soil in soils.values_mut() {
        soil.read_hydraulics(boundaries.has_exit_face(), schedule.is_transient(), findings)?;
    }
    boundaries.keys(schedule, findings).map(Some)
}

/// Notes any data for rapid drawdown, which xslope uses only in a run that asks for it. Returns
/// whether there is a second piezometric line.
fn note_drawdown(book: Book, layout: &Layout, findings: &mut Findings) -> bool {
    if let Some(head) = book.sheet("seep bc (2)").entries().find(|entry| entry.is_number()) {
        findings.note(&head.place(), "the study has the first seepage boundaries only; for a drawdown, give a falling level and times");
    }
    let Ok(Some(after)) = layout.list(3, &mut Findings::default()) else {
        if let Some(load) = book.sheet("dloads (2)").entries().find(|entry| entry.is_number()) {
            findings.note(&load.place(), LOADS_AFTER_DRAWDOWN);
        }
        return false;
    };
    findings.note(
        &after.start.place(),
        format!(
            "the study is of the state before drawdown; for rapid drawdown, with no loads but the study's, set slope.drawdown.table to {}",
            json!(after.points)
        ),
    );
    true
}
