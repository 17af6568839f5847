//! The sheets `profile` and `polygon`: the ground, the base, and which soil is where.

use serde_json::{Value, json};
use slipfield_slope::{Point, Polyline, Zone};

use super::body::{Body, Reach, Strip, spans, xs_of};
use super::book::Book;
use super::lists::{Layout, List};
use super::sheet::Entry;
use crate::findings::Findings;
use crate::upper_envelope::upper_envelope;

/// Lines within this share of the slope's height of each other differ only by rounding.
const ROUNDING: f64 = 1e-3;
/// Each list's title stands in this row.
const TITLE_ROW: usize = 4;
const POLYGON_TYPES: [&str; 6] =
    ["material", "ssr reduce", "ssr hold", "ssr elastic", "refine", "joints"];

pub struct Geometry {
    pub ground: Polyline,
    /// The lowest level of the base.
    pub base: f64,
    base_line: Polyline,
    pub bodies: Vec<Body>,
    /// The places of the polygons that confine xslope's strength reduction.
    pub reduction_zones: Vec<String>,
    /// Each body's top, where they are layers. Empty where they are polygons.
    tops: Vec<Vec<Point>>,
}

impl Geometry {
    pub fn read(book: Book, findings: &mut Findings) -> Result<Self, String> {
        let lists = |name, first_row, findings: &mut Findings| {
            let mut lists = Vec::new();
            for band in Layout::new(book, name, Some(first_row), 2).bands(0) {
                let key_row = if book.has_known_layout() { TITLE_ROW } else { band.first_row };
                lists.extend(band.lists(0, key_row, findings)?);
            }
            Ok::<_, String>(lists)
        };
        let profiles = lists("profile", 8 + book.inserted(&[21]), findings)?;
        let polygons = lists("polygon", 8 + book.inserted(&[21, 21]), findings)?;
        let (bodies, reduction_zones) = sort_polygons(book, polygons)?;
        let geometry = match (profiles.is_empty(), bodies.is_empty()) {
            (false, true) => Self::of_profiles(book, &profiles, findings)?,
            (true, false) => Self::of_polygons(bodies, findings)?,
            (true, true) => return Err("it has no profile line and no polygon".into()),
            (false, false) => {
                return Err(
                    "the sheets \"profile\" and \"polygon\" both hold soil; keep one".into()
                );
            }
        };
        Ok(Self { reduction_zones, ..geometry })
    }

    /// A length too small to matter.
    pub fn rounding(&self) -> f64 {
        let [lowest, highest] = self.ground.y_range();
        ROUNDING * (highest - if lowest < highest { lowest } else { self.base })
    }

    pub fn sides(&self) -> [f64; 2] {
        self.ground.ends().map(|end| end[0])
    }

    pub fn is_past_a_side_or_the_base(&self, [x, y]: Point) -> bool {
        let [left, right] = self.sides();
        (left - x).max(x - right).max(self.base_line.elevation(x) - y) > 2.0 * self.rounding()
    }

    pub fn reach(&self, material: usize, line: &Polyline) -> Reach {
        let bodies = self.bodies.iter().filter(|body| body.material == material);
        bodies.fold(Reach::default(), |reach, body| body.extend(reach, line))
    }

    /// The keys of `slope` that give its shape.
    pub fn keys<'a>(&self, name_of: impl Fn(usize) -> Option<&'a str>) -> Value {
        let mut layers = Vec::new();
        let mut zones = Vec::new();
        for (index, body) in self.bodies.iter().enumerate() {
            let name = name_of(body.material);
            match self.tops.get(index) {
                _ if index == 0 => layers.push(json!({ "material": name })),
                Some(top) => layers.push(json!({ "material": name, "top": top })),
                None => zones.push(json!({ "material": name, "polygon": body.outline })),
            }
        }
        let mut slope =
            json!({ "surface": self.ground.points(), "base": self.base, "layers": layers });
        if self.base_line.y_range()[1] > self.base {
            slope["base"] = json!(self.base_line.points());
        }
        if !zones.is_empty() {
            slope["zones"] = zones.into();
        }
        slope
    }

    /// Each line's soil fills down to the highest of the lines after it, or to the base.
    fn of_profiles(book: Book, lists: &[List], findings: &mut Findings) -> Result<Self, String> {
        let sheet = book.sheet("profile");
        let depth = sheet.at(1, 2);
        let base = depth.number()?.ok_or_else(|| depth.error("give the elevation of the base"))?;
        let lines: Vec<Polyline> = lists.iter().map(List::line).collect::<Result<_, _>>()?;
        let points: Vec<&[Point]> = lines.iter().map(Polyline::points).collect();
        let sides = range(&points, 0);
        let mut envelopes: Vec<Vec<Point>> =
            (0..points.len()).map(|index| upper_envelope(&points[index..], sides, base)).collect();
        envelopes.push(sides.map(|x| [x, base]).to_vec());
        let mut geometry = Self::new(&envelopes[0], base)?;
        for (index, (list, pair)) in lists.iter().zip(envelopes.windows(2)).enumerate() {
            // In early templates each line has the material of its own number.
            let above = sheet.down(list.start.column, 1).take(list.start.row);
            let label = above.filter(|label| label.word().starts_with("mat id")).last();
            let id_row =
                if book.has_known_layout() { Some(5) } else { label.map(|label| label.row) };
            let id = id_row.map(|row| sheet.at(list.start.column + 1, row));
            let body = Body {
                material: id.map_or(Ok(index + 1), material_id)?,
                place: id.unwrap_or(list.start).place(),
                outline: pair[0].iter().chain(pair[1].iter().rev()).copied().collect(),
            };
            if !body.is_empty() {
                geometry.bodies.push(body);
                geometry.tops.push(pair[0].clone());
            }
            let place = list.start.place();
            if lines[index].y_range()[0] < base - geometry.rounding() {
                findings.lose(&place, "the part of this line under the max depth is left out");
            }
            if lines[..index]
                .iter()
                .any(|earlier| rise(&lines[index], earlier) > geometry.rounding())
            {
                findings.lose(
                    &place,
                    "this line rises above an earlier one, where xslope's soils overlap; only its own soil is kept there",
                );
            }
        }
        Ok(geometry)
    }

    /// The first polygon's soil fills the section, and the others are laid over it.
    fn of_polygons(bodies: Vec<Body>, findings: &mut Findings) -> Result<Self, String> {
        let ring = |body: &Body| body.outline.iter().chain(body.outline.first()).copied().collect();
        let rings: Vec<Vec<Point>> = bodies.iter().map(ring).collect();
        let rings: Vec<&[Point]> = rings.iter().map(Vec::as_slice).collect();
        let base = range(&rings, 1)[0];
        let geometry = Self::new(&upper_envelope(&rings, range(&rings, 0), base), base)?;
        let flip = |line: &[Point]| line.iter().map(|&[x, y]| [x, -y]).collect::<Vec<_>>();
        let flipped: Vec<Vec<Point>> = rings.iter().map(|ring| flip(ring)).collect();
        let flipped: Vec<&[Point]> = flipped.iter().map(Vec::as_slice).collect();
        let underside = Polyline::new(&flip(&upper_envelope(&flipped, range(&rings, 0), -base)));
        let underside =
            underside.ok().filter(|line| line.y_range()[1] > base + geometry.rounding());
        let geometry =
            Self { bodies, base_line: underside.unwrap_or(geometry.base_line), ..geometry };
        geometry.report_misfits(findings);
        Ok(geometry)
    }

    fn new(ground: &[Point], base: f64) -> Result<Self, String> {
        let ground = Polyline::new(ground).map_err(|error| format!("the ground: {error}"))?;
        Ok(Self {
            base_line: Polyline::level(base, ground.ends().map(|end| end[0])),
            ground,
            base,
            bodies: Vec::new(),
            reduction_zones: Vec::new(),
            tops: Vec::new(),
        })
    }

    /// Reports voids and overlaps, since the polygons must stack from the base to the ground.
    fn report_misfits(&self, findings: &mut Findings) {
        const VOID: &str = "the void under this polygon is filled with the first polygon's soil";
        const OVERLAP: &str =
            "this polygon overlaps another, and xslope weighs both; only the later is kept";
        let mut reported = Vec::new();
        for span in spans(self.bodies.iter().flat_map(|body| xs_of(&body.outline))) {
            let mut stack: Vec<(Strip, &Body)> = Vec::new();
            for body in &self.bodies {
                stack.extend(body.strips(span).into_iter().map(|strip| (strip, body)));
            }
            let level = |strip: &Strip| strip.bottom[0] + strip.bottom[1];
            stack.sort_by(|a, b| level(&a.0).total_cmp(&level(&b.0)));
            let mut floor = self.base_line.elevations(span);
            for (strip, body) in stack {
                let gaps = [0, 1].map(|side| strip.bottom[side] - floor[side]);
                floor = strip.top;
                let misfit = match gaps.into_iter().find(|gap| gap.abs() > self.rounding()) {
                    None => continue,

                    Some(gap) if gap > 0.0 => VOID,
                    Some(_) => OVERLAP,
                };
                if !reported.contains(&misfit) {
                    reported.push(misfit);
                    findings.lose(&body.place, misfit);
                }
            }
        }
    }
}

/// The polygons of soil, and the places of those that confine strength reduction.
fn sort_polygons(book: Book, lists: Vec<List>) -> Result<(Vec<Body>, Vec<String>), String> {
    let sheet = book.sheet("polygon");
    let mut bodies = Vec::new();
    let mut reduction_zones = Vec::new();
    for List { start, points, .. } in lists {
        let kind = sheet.at(start.column + 1, 5);
        let id = sheet.at(start.column + 1, 5 + book.inserted(&[21]));
        match if book.version >= 21 { kind.choice(&POLYGON_TYPES)? } else { "" } {
            "refine" | "joints" => {}
            // Before polygons had types, a negative material marked these zones.
            "" | "material" if id.or_zero()? < 0.0 => reduction_zones.push(id.place()),
            "" | "material" => {
                let material = material_id(id)?;
                Zone::new(material, &points).map_err(|error| start.error(error))?;
                bodies.push(Body { material, place: id.place(), outline: points });
            }
            _ => reduction_zones.push(kind.place()),
        }
    }
    Ok((bodies, reduction_zones))
}

fn material_id(entry: Entry) -> Result<usize, String> {
    let id = entry.number()?.filter(|&id| id >= 1.0);
    id.map(|id| id as usize).ok_or_else(|| entry.error("give the number of a material"))
}

/// The least and greatest of one coordinate.
fn range(lines: &[&[Point]], axis: usize) -> [f64; 2] {
    let values = lines.iter().copied().flatten().map(|point| point[axis]);
    values.fold([f64::INFINITY, f64::NEG_INFINITY], |[low, high], value| {
        [low.min(value), high.max(value)]
    })
}

/// The most by which one line stands above another, where both exist.
fn rise(line: &Polyline, other: &Polyline) -> f64 {
    let covers = |line: &Polyline, span: &[f64; 2]| {
        let [first, last] = line.ends();
        first[0] <= span[0] && span[1] <= last[0]
    };
    spans(xs_of(line.points()).chain(xs_of(other.points())))
        .into_iter()
        .filter(|span| covers(line, span) && covers(other, span))
        .flat_map(|span| {
            [0, 1].map(|side| line.elevations(span)[side] - other.elevations(span)[side])
        })
        .fold(0.0, f64::max)
}
