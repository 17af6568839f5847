//! The sheet `dloads`. What presses on the ground in xslope, less the study's own pond, must
//! press into it to be carried over.

use std::mem::take;

use serde_json::{Value, json};

use slipfield_slope::{Point, Polyline, Surcharge};

use super::body::{spans, xs_of};
use super::book::Book;
use super::geometry::Geometry;
use super::lists::Layout;
use crate::findings::Findings;
use crate::rounding::to_nine_decimals;

/// The share of a value that is lost in arithmetic.
const ARITHMETIC: f64 = 1e-9;

const SECOND_POND: &str = "this load is normal to sloping ground that has a pond on it already, and may be that pond again; its horizontal part is left out";
const ON_FACE: &str = "the part of this vertical load that is on a vertical face is left out";
const UPWARD: &str = "the part of this load that pulls upward is left out";
const EXTRA_POND: &str = "the study has the whole weight of the pond where this line is above ground, and xslope has less or none";

pub struct Loads<'a> {
    geometry: &'a Geometry,
    water_unit_weight: f64,
    typed: Vec<Load>,
    /// The surface of the water that xslope puts on the ground by itself.
    derived_pond: Option<Polyline>,
}

struct Load {
    place: String,
    is_vertical: bool,
    points: Vec<Point>,
    /// The pressure at each point, per unit length of ground.
    pressures: Vec<f64>,
}

impl<'a> Loads<'a> {
    pub fn read(
        book: Book,
        geometry: &'a Geometry,
        water_unit_weight: f64,
        derived_pond: Option<Polyline>,
        findings: &mut Findings,
    ) -> Result<Self, String> {
        let sheet = book.sheet("dloads");
        let layout = Layout::new(book, "dloads", Some(4 + book.inserted(&[21, 22, 22])), 3);
        let bands = layout.bands(1);
        for band in &bands[1..] {
            let title = sheet.at(1, band.first_row - 2);
            for point in (1..sheet.width())
                .step_by(4)
                .filter_map(|column| band.first_point(column, band.first_row))
            {
                // Early templates titled the loads after drawdown #1b, #2b and so on.
                if !title.word().ends_with("1b") {
                    findings.lose(
                        &point.place(),
                        "this load, under the first row of loads, is left out",
                    );
                }
            }
        }
        let mut typed = Vec::new();
        for list in bands[0].lists(1, layout.first_row, findings)? {
            let column = list.start.column + 2;
            let is_vertical = book.version >= 21
                && sheet.at(column, layout.first_row - 2).choice(&["normal", "vertical"])?
                    == "vertical";
            let pressures = list.rows.iter().map(|&row| sheet.at(column, row).or_zero());
            let pressures = pressures.collect::<Result<_, _>>()?;
            if !xs_of(&list.points).is_sorted() && !xs_of(&list.points).is_sorted_by(|a, b| a >= b)
            {
                return Err(list.start.error("this load doubles back; x must run one way"));
            }
            typed.push(Load {
                place: list.start.place(),
                is_vertical,
                points: list.points,
                pressures,
            });
        }
        Ok(Self { geometry, water_unit_weight, typed, derived_pond })
    }

    pub fn has_derived_pond(&self) -> bool {
        let pond = self.derived_pond.as_ref();
        let is_ponded =
            |span| self.pond(pond, span).iter().any(|&pressure| pressure > self.negligible());
        self.straight_spans(pond).into_iter().any(is_ponded)
    }

    /// For each normal load, the level of still water that would give its greatest pressure.
    pub fn typed_ponds(&self) -> impl Iterator<Item = Polyline> {
        self.typed.iter().filter(|load| !load.is_vertical).filter_map(|load| {
            let (point, pressure) =
                load.points.iter().zip(&load.pressures).max_by(|a, b| a.1.total_cmp(b.1))?;
            let level = to_nine_decimals(point[1] + pressure / self.water_unit_weight);
            Polyline::new(&self.geometry.sides().map(|x| [x, level])).ok()
        })
    }

    /// The study's loads, given its water table, which is typed at `table_place`.
    pub fn beside_pond(
        &self,
        table: Option<&Polyline>,
        table_place: &str,
        findings: &mut Findings,
    ) -> Vec<Value> {
        let mut surcharges = Vec::new();
        let mut normals = Vec::new();
        let mut typed_pond = None;
        for x in self.straight_spans(table) {
            let ground = self.geometry.ground.elevations(x);
            let stretch = (ground[1] - ground[0]).hypot(x[1] - x[0]) / (x[1] - x[0]);
            let own_pond = self.pond(table, x);
            let derived = self.pond(self.derived_pond_over(x), x);
            let mut normal = [0, 1].map(|side| derived[side] - own_pond[side]);
            let mut vertical = [0.0; 2];
            let mut normal_place = None;
            for load in &self.typed {
                let Some(pressure) = load.over(x) else { continue };
                if pressure.iter().any(|&pressure| pressure < 0.0) {
                    findings.lose(&load.place, UPWARD);
                }
                // A study's loads are per unit of level length.
                let (sum, scale) =
                    if load.is_vertical { (&mut vertical, stretch) } else { (&mut normal, 1.0) };
                *sum = [0, 1].map(|side| sum[side] + scale * pressure[side].max(0.0));
                normal_place = normal_place.or((!load.is_vertical).then_some(load.place.as_str()));
            }
            let is_ponded = own_pond.iter().any(|&pressure| pressure > 0.0);
            let is_level = (ground[1] - ground[0]).abs() <= ARITHMETIC * (x[1] - x[0]);
            if (is_ponded || !is_level) && normal.iter().all(|rest| rest.abs() <= self.negligible())
            {
                normal = [0.0; 2];
                typed_pond = typed_pond.or(normal_place.filter(|_| is_ponded));
            }
            if normal.iter().any(|&rest| rest < -self.negligible()) {
                findings.lose(table_place, EXTRA_POND);
            }
            if !is_level && normal.iter().any(|&rest| rest > self.negligible()) {
                if is_ponded {
                    findings.lose(normal_place.unwrap_or(table_place), SECOND_POND);
                } else {
                    append(
                        &mut normals,
                        Surcharge::vertical(
                            x,
                            take(&mut normal).map(|rest| to_nine_decimals(rest.max(0.0))),
                        ),
                    );
                }
            }
            let pressure =
                [0, 1].map(|side| to_nine_decimals(vertical[side] + normal[side].max(0.0)));
            if pressure != [0.0; 2] {
                append(&mut surcharges, Surcharge::vertical(x, pressure));
            }
        }
        let on_faces = self.on_faces(table, table_place, findings);
        if let Some(place) = typed_pond {
            findings.note(place, "this load is a pond, which the study's water table now gives");
        }
        let vertical =
            surcharges.iter().map(|load| json!({ "x": load.x, "pressure": load.pressure }));
        let normal = normals
            .iter()
            .map(|load| json!({ "x": load.x, "pressure": load.pressure, "direction": "normal" }));
        vertical.chain(normal).chain(on_faces).collect()
    }

    /// The study's loads on vertical faces, where xslope places a load by the distance along the
    /// ground.
    fn on_faces(
        &self,
        table: Option<&Polyline>,
        table_place: &str,
        findings: &mut Findings,
    ) -> Vec<Value> {
        let ground = &self.geometry.ground;
        let mut loads = Vec::new();
        let station = |point: Point| ground.distance_near(point, f64::INFINITY).unwrap_or(0.0);
        let stations: Vec<Vec<f64>> = self
            .typed
            .iter()
            .map(|load| load.points.iter().map(|&point| station(point)).collect())
            .collect();
        for face in ground.points().windows(2).filter(|pair| pair[0][0] == pair[1][0]) {
            let x = face[0][0];
            let heights = [face[0][1], face[1][1]];
            let in_front = x + ARITHMETIC * (1.0 + x.abs()) * (heights[0] - heights[1]).signum();
            let levels = [self.derived_pond_over([x; 2]), table]
                .map(|line| line.map_or(f64::NEG_INFINITY, |line| line.elevation(in_front)));
            let typed = stations
                .iter()
                .flatten()
                .map(|&along| ground.point_at(along))
                .filter(|point| point[0] == x);
            let cuts = typed.map(|point| point[1]).chain(levels).chain(heights);
            for y in
                spans(cuts.map(|y| y.clamp(heights[0].min(heights[1]), heights[0].max(heights[1]))))
            {
                let [derived, own] =
                    levels.map(|level| y.map(|y| self.water_unit_weight * (level - y).max(0.0)));
                let mut rest = [0, 1].map(|end| derived[end] - own[end]);
                let mut place = table_place;
                let inside = [0, 1]
                    .map(|end| station([x, y[end] + ARITHMETIC.sqrt() * (y[1 - end] - y[end])]));
                for (load, stations) in self.typed.iter().zip(&stations) {
                    match interpolate(stations, &load.pressures, inside) {
                        Some(_) if load.is_vertical => findings.lose(&load.place, ON_FACE),
                        Some(pressure) => {
                            (rest, place) =
                                ([0, 1].map(|end| rest[end] + pressure[end]), &load.place)
                        }
                        None => {}
                    }
                }
                if rest.iter().any(|&rest| rest < -self.negligible()) {
                    let (place, loss) =
                        if own == [0.0; 2] { (place, UPWARD) } else { (table_place, EXTRA_POND) };
                    findings.lose(place, loss);
                } else if rest.iter().any(|&rest| rest > self.negligible()) {
                    let pressure = rest.map(|rest| (rest.max(0.0) * 1e3).round() / 1e3);
                    loads.push(
                        json!({ "x": x, "y": y, "pressure": pressure, "direction": "normal" }),
                    );
                }
            }
        }
        loads
    }

    /// The pressure that is within rounding of zero. A typed pond is rounded twice: in its depth,
    /// and in where its shore is.
    fn negligible(&self) -> f64 {
        2.0 * self.water_unit_weight * self.geometry.rounding()
    }

    /// The surface of xslope's own pond, if it covers a range of x. The pond ends where its line
    /// does.
    fn derived_pond_over(&self, [left, right]: [f64; 2]) -> Option<&Polyline> {
        self.derived_pond
            .as_ref()
            .filter(|line| line.ends()[0][0] <= left && right <= line.ends()[1][0])
    }

    fn pond(&self, table: Option<&Polyline>, span: [f64; 2]) -> [f64; 2] {
        let depths = table.map_or([0.0; 2], |table| self.depths(table, span));
        depths.map(|depth| self.water_unit_weight * depth.max(0.0))
    }

    fn depths(&self, table: &Polyline, span: [f64; 2]) -> [f64; 2] {
        let ground = self.geometry.ground.elevations(span);
        let water = table.elevations(span);
        [0, 1].map(|side| water[side] - ground[side])
    }

    /// The spans of the ground over which it and every pressure on it are linear.
    fn straight_spans(&self, table: Option<&Polyline>) -> Vec<[f64; 2]> {
        let tables = || table.into_iter().chain(&self.derived_pond);
        let mut xs: Vec<f64> = xs_of(self.geometry.ground.points())
            .chain(tables().flat_map(|table| xs_of(table.points())))
            .chain(self.typed.iter().flat_map(|load| xs_of(&load.points)))
            .collect();
        for span in spans(xs.clone()) {
            let shores =
                tables().map(|table| self.depths(table, span)).filter(|[a, b]| a * b < 0.0);
            xs.extend(shores.map(|[a, b]| span[0] + (span[1] - span[0]) * a / (a - b)));
        }
        let [left, right] = self.geometry.sides();
        let mut spans = spans(xs.into_iter().filter(|x| (left..=right).contains(x)));
        spans.retain(|span| span[1] - span[0] > ARITHMETIC * (right - left));
        spans
    }
}

impl Load {
    /// The pressure at each end of a span that holds none of the load's points. As in xslope, their
    /// y plays no part.
    fn over(&self, span: [f64; 2]) -> Option<[f64; 2]> {
        interpolate(&xs_of(&self.points).collect::<Vec<_>>(), &self.pressures, span)
    }
}

/// The values at both ends of a span, from the first piece that covers it.
fn interpolate(positions: &[f64], values: &[f64], span: [f64; 2]) -> Option<[f64; 2]> {
    let covers = |at: &[f64]| {
        at[0] != at[1] && span.iter().all(|end| (at[0].min(at[1])..=at[0].max(at[1])).contains(end))
    };
    let (at, ends) = positions.windows(2).zip(values.windows(2)).find(|(at, _)| covers(at))?;
    Some(span.map(|x| ends[0] + (ends[1] - ends[0]) * ((x - at[0]) / (at[1] - at[0]))))
}

/// Joins a load to the last one, if it goes on in the same line.
fn append(surcharges: &mut Vec<Surcharge>, next: Surcharge) {
    let continues = |last: &Surcharge| {
        let fits = |side: usize| {
            (last.pressure_at(next.x[side]) - next.pressure[side]).abs()
                <= ARITHMETIC * next.pressure[side].max(1.0)
        };
        last.x[1] == next.x[0] && fits(0) && fits(1)
    };
    match surcharges.last_mut() {
        Some(last) if continues(last) => {
            last.x[1] = next.x[1];
            last.pressure[1] = next.pressure[1];
        }
        _ => surcharges.push(next),
    }
}
