//! The sheet `seep bc`. In xslope the outline is sealed unless a line says otherwise, and in a study it
//! may seep unless it is sealed.

use serde_json::{Value, json};
use slipfield_slope::geometry::{between, bounds, distance_to_line};
use slipfield_slope::{Point, Polyline};

use super::book::Book;
use super::flow_times::Schedule;
use super::geometry::Geometry;
use super::sheet::{Entry, Sheet};
use crate::findings::Findings;

const KIND_ROW: usize = 3;
const FIRST_ROW: usize = 5;
const FIRST_COLUMN: usize = 1;
/// From this template on, every table states its kind. Before it, the first is the exit face.
const TYPED_VERSION: u32 = 29;
/// A line lies on the outline if it is within so many times the geometry's rounding.
const NEAR: f64 = 5.0;

const FLUX: &str = "this flux is left out; slope.water.seepage.rain gives one on all the ground";

pub struct FlowBoundaries<'a> {
    geometry: &'a Geometry,
    heads: Vec<Head<'a>>,
    exit_faces: Vec<Vec<Point>>,
    /// The cell that holds the value of each flux.
    fluxes: Vec<Entry<'a>>,
}

struct Head<'a> {
    value: Entry<'a>,
    line: Vec<Point>,
    /// A reservoir holds only what is under it. A plain head holds its whole line.
    is_reservoir: bool,
}

#[derive(PartialEq)]
enum Location {
    Ground,
    Side(usize),
    Elsewhere,
}

impl<'a> FlowBoundaries<'a> {
    pub fn read(book: Book<'a>, geometry: &'a Geometry) -> Self {
        let sheet = book.sheet("seep bc");
        let mut found =
            Self { geometry, heads: Vec::new(), exit_faces: Vec::new(), fluxes: Vec::new() };
        for column in (FIRST_COLUMN..sheet.width()).step_by(3) {
            let kind = sheet.at(column, KIND_ROW).word();
            let value = sheet.at(column + 1, KIND_ROW);
            let is_exit_face = if book.version < TYPED_VERSION {
                column == FIRST_COLUMN
            } else {
                kind.starts_with("exit")
            };
            match line(sheet, column) {
                line if line.is_empty() => {}
                line if is_exit_face => found.exit_faces.push(line),
                _ if kind.starts_with("flux") => found.fluxes.push(value),
                line => found.heads.push(Head {
                    value,
                    line,
                    is_reservoir: kind.starts_with("reservoir"),
                }),
            }
        }
        found
    }

    pub fn has_heads(&self) -> bool {
        !self.heads.is_empty()
    }

    pub fn has_exit_face(&self) -> bool {
        !self.exit_faces.is_empty()
    }

    /// The first head that is a series in time.
    pub fn varying_head(&self) -> Option<Entry<'a>> {
        self.heads
            .iter()
            .map(|head| head.value)
            .find(|value| !value.is_blank() && !value.is_number())
    }

    /// The surface of the water on the ground at the start. Away from it the line runs along the base.
    pub fn ponds(&self, schedule: &Schedule) -> Result<Option<Polyline>, String> {
        let mut ponds: Option<Polyline> = None;
        for head in &self.heads {
            let Some([from, to]) = self.stretch(&head.line).filter(|_| !head.value.is_blank())
            else {
                continue;
            };
            let level = schedule.series(head.value)?[0][1];
            let base = self.geometry.base;
            let nudge = 1e-6 * self.geometry.rounding();
            let outline = [
                [from - nudge, base],
                [from - nudge, level],
                [to + nudge, level],
                [to + nudge, base],
            ];
            let pond = Polyline::new(&outline).map_err(|error| head.value.error(error))?;
            ponds = Some(ponds.map_or(pond.clone(), |others| others.combined(&pond, f64::max)));
        }
        Ok(ponds)
    }

    /// The keys of `slope.water.seepage`.
    pub fn keys(&self, schedule: &Schedule, findings: &mut Findings) -> Result<Value, String> {
        let mut keys =
            json!({ "levels": [], "sides": { "left": "sealed", "right": "sealed" }, "heads": [] });
        let mut open: Vec<[f64; 2]> =
            self.exit_faces.iter().filter_map(|face| self.stretch(face)).collect();
        let exits = || self.exit_faces.iter().flat_map(|face| self.parts(face));
        for (side, key) in ["left", "right"].into_iter().enumerate() {
            if exits().any(|(location, _)| location == Location::Side(side)) {
                keys["sides"][key] = "seeps".into();
            }
        }
        let mut levels = Vec::new();
        let mut lines = Vec::new();
        for head in &self.heads {
            let series = schedule.series(head.value)?;
            let value = if let [[_, only]] = series[..] { json!(only) } else { json!(series) };
            let lowest = series.iter().map(|point| point[1]).fold(f64::INFINITY, f64::min);
            open.extend(self.stretch(&head.line));
            levels.extend(self.stretch(&head.line).map(|x| json!({ "x": x, "level": value })));
            for (location, part) in self.parts(&head.line) {
                let is_submerged = bounds(&part)[1][1] <= lowest + NEAR * self.geometry.rounding();
                match location {
                    Location::Ground if head.is_reservoir || is_submerged => {}
                    Location::Side(side) if head.is_reservoir => {
                        keys["sides"][["left", "right"][side]] = value.clone()
                    }
                    Location::Elsewhere if head.is_reservoir && !is_submerged => findings.lose(
                        &head.value.place(),
                        "the part of this reservoir that is off the outline is left out",
                    ),
                    _ => lines.push(json!({ "line": part, "head": value })),
                }
            }
        }
        self.fluxes.iter().for_each(|flux| findings.lose(&flux.place(), FLUX));
        let drains = exits().filter(|(location, _)| *location == Location::Elsewhere);
        keys["levels"] = levels.into();
        keys["heads"] = lines.into();
        keys["drains"] = drains.map(|(_, part)| json!(part)).collect();
        keys["sealed"] = json!(gaps(open, self.geometry.sides()));
        keys["times"] = json!(schedule.times(findings)?);

        if let Some(keys) = keys.as_object_mut() {
            keys.retain(|_, list| *list != json!([]));
        }
        Ok(keys)
    }

    /// The range of x of a line's part on the ground.
    fn stretch(&self, line: &[Point]) -> Option<[f64; 2]> {
        let on_the_ground: Vec<Point> = self
            .parts(line)
            .filter(|(location, _)| *location == Location::Ground)
            .flat_map(|(_, part)| part)
            .collect();
        (!on_the_ground.is_empty()).then(|| bounds(&on_the_ground).map(|corner| corner[0]))
    }

    /// The runs of a line that lie alike. A single point is a run from itself to itself.
    fn parts(&self, line: &[Point]) -> impl Iterator<Item = (Location, Vec<Point>)> + use<> {
        let line = if let [only] = *line { &[only; 2] } else { line };
        let mut parts: Vec<(Location, Vec<Point>)> = Vec::new();
        for pair in line.windows(2) {
            match (self.location([pair[0], pair[1]]), parts.last_mut()) {
                (location, Some(last)) if last.0 == location => last.1.push(pair[1]),
                (location, _) => parts.push((location, pair.into())),
            }
        }
        parts.into_iter()
    }

    fn location(&self, [start, end]: [Point; 2]) -> Location {
        let near = NEAR * self.geometry.rounding();
        let ground = self.geometry.ground.points();
        let points = [start, between(start, end, 0.5), end];
        let is_on_the_ground = |&point: &Point| distance_to_line(point, ground) <= near;
        let side = self
            .geometry
            .sides()
            .into_iter()
            .position(|side| points.iter().all(|point| (point[0] - side).abs() <= near));
        if points.iter().all(is_on_the_ground) {
            Location::Ground
        } else {
            side.map_or(Location::Elsewhere, Location::Side)
        }
    }
}

/// A boundary's line as xslope reads it: down to the first x that is not a number, without the
/// points that lack a y.
fn line(sheet: Sheet, column: usize) -> Vec<Point> {
    let point = |x: Entry| Some([x.number().ok()??, sheet.at(column + 1, x.row).number().ok()??]);
    sheet.down(column, FIRST_ROW).take_while(|x| x.is_number()).filter_map(point).collect()
}

/// The parts of a range that some stretches leave uncovered.
fn gaps(mut stretches: Vec<[f64; 2]>, [left, right]: [f64; 2]) -> Vec<[f64; 2]> {
    stretches.sort_by(|a, b| a[0].total_cmp(&b[0]));
    let mut reached = left;
    let mut gaps = Vec::new();
    for [from, to] in stretches.into_iter().chain([[right; 2]]) {
        gaps.extend((from > reached).then_some([reached, from]));
        reached = reached.max(to);
    }
    gaps
}
