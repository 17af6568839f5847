//! The lines that each kind of entity draws, in the world's three coordinates.

use std::f64::consts::TAU;

use slipfield_slope::Point;

use super::curves::{arc, chords, ellipse, is_whole_turn, sweep};
use super::document::{Entity, Record};
use super::paths::{Form, crossings};

pub const MOST_POINTS: usize = 20_000;
/// The DXF reference's flags of a polyline, of its vertices and of a hatch's boundary.
const CLOSED: u32 = 1;
const IN_SPACE: u32 = 8;
const MESH: u32 = 16 | 64;
const SPLINE_FRAME: u32 = 16;
const OF_CORNERS: u32 = 2;
const AROUND_TEXT: u32 = 8;

pub type Spatial = [f64; 3];

pub struct Shape {
    pub points: Vec<Spatial>,
    pub form: Form,
}

/// The shapes that an entity draws. `None` for a kind of entity that cannot be read.
pub fn of(entity: &Entity) -> Option<Vec<Shape>> {
    let record = entity.record;
    let normal = if (210..=230).step_by(10).any(|code| record.number(code).is_some()) {
        record.point(210)
    } else {
        [0.0, 0.0, 1.0]
    };
    let in_world = |points: Vec<Point>, elevation: f64| to_world(points, elevation, normal);
    let line = |points: Vec<Spatial>, is_closed: bool| {
        Some(vec![Shape { points, form: if is_closed { Form::Polygon } else { Form::Line } }])
    };
    let curve = |mut points: Vec<Spatial>, sweep: f64| {
        points.truncate(points.len() - usize::from(is_whole_turn(sweep)));
        line(points, is_whole_turn(sweep))
    };
    let is_closed = record.has_flag(70, CLOSED);
    let [x, y, z] = record.point(10);
    match entity.kind {
        "LINE" => line(vec![record.point(10), record.point(11)], false),
        "LWPOLYLINE" => {
            line(in_world(polyline(record.split(10), is_closed), record.or_zero(38)), is_closed)
        }
        "POLYLINE" if !record.has_flag(70, MESH) => {
            let drawn =
                entity.vertices.iter().copied().filter(|vertex| !vertex.has_flag(70, SPLINE_FRAME));
            if record.has_flag(70, IN_SPACE) {
                line(drawn.map(|vertex| vertex.point(10)).collect(), is_closed)
            } else {
                line(in_world(polyline(drawn, is_closed), z), is_closed)
            }
        }
        "ARC" | "CIRCLE" => {
            let [start, end] = [50, 51].map(|code| record.or_zero(code).to_radians());
            curve(
                in_world(arc([x, y], record.or_zero(40), start, sweep(start, end)), z),
                sweep(start, end),
            )
        }
        "ELLIPSE" => {
            let major = record.point(11);
            let minor = cross(unit(normal), major).map(|part| part * record.or_zero(40));
            let [start, end] = [record.or_zero(41), record.number(42).unwrap_or(TAU)];
            curve(ellipse([x, y, z], [major, minor], start, sweep(start, end)), sweep(start, end))
        }
        "SOLID" | "TRACE" | "3DFACE" => {
            // A solid's corners go in a zigzag, and a triangle may lack the last.
            let order = if entity.kind == "3DFACE" { [10, 11, 12, 13] } else { [10, 11, 13, 12] };
            let corners = order
                .into_iter()
                .filter(|&code| record.number(code).is_some())
                .map(|code| record.point(code));
            let points = if entity.kind == "3DFACE" {
                corners.collect()
            } else {
                in_world(corners.map(|[x, y, _]| [x, y]).collect(), z)
            };
            Some(vec![Shape { points, form: Form::Fill }])
        }
        "HATCH" | "MPOLYGON" => {
            let shape = |(points, form)| Shape { points: in_world(points, z), form };
            Some(boundaries(record, entity.kind == "MPOLYGON")?.into_iter().map(shape).collect())
        }
        _ => None,
    }
}

fn polyline<'a>(vertices: impl Iterator<Item = Record<'a>>, is_closed: bool) -> Vec<Point> {
    let corner = |vertex: Record| ([vertex.or_zero(10), vertex.or_zero(20)], vertex.or_zero(42));
    chords(&vertices.map(corner).collect::<Vec<_>>(), is_closed, MOST_POINTS)
}

/// The loops of a hatch. One that lies inside an odd number of others is an island.
fn boundaries(record: Record, has_offset: bool) -> Option<Vec<(Vec<Point>, Form)>> {
    let [loops, pattern] = record.before(&[91])[1].before(&[75, 76, 98]);
    let offset = if has_offset { pattern.point(11) } else { [0.0; 3] };
    let mut rings: Vec<Vec<Point>> = Vec::new();
    let mut count = 0;
    for ring in loops.split(92).filter(|ring| !ring.has_flag(92, AROUND_TEXT)) {
        let points = if ring.has_flag(92, OF_CORNERS) {
            polyline(ring.split(10), true)
        } else {
            of_edges(ring)?
        };
        count += points.len();
        rings.push(points.into_iter().map(|[x, y]| [x + offset[0], y + offset[1]]).collect());
        if count > MOST_POINTS {
            break;
        }
    }
    rings.retain(|ring| ring.len() > 2);
    let form = |own: &Vec<Point>| {
        let encloses = |other: &&Vec<Point>| {
            !std::ptr::eq(*other, own) && own.iter().all(|&point| is_inside(point, other))
        };
        if rings.iter().filter(encloses).count() % 2 == 1 { Form::Island } else { Form::Fill }
    };
    let forms: Vec<Form> = rings.iter().map(form).collect();
    (!rings.is_empty()).then(|| rings.into_iter().zip(forms).collect())
}

fn is_inside([x, y]: Point, ring: &[Point]) -> bool {
    let sides = ring.iter().zip(ring.iter().cycle().skip(1)).map(|(&a, &b)| [a, b]);
    crossings(sides, y).filter(|&crossing| crossing > x).count() % 2 == 1
}

/// The points of a hatch's loop that is made of edges. `None` if an edge is a spline.
fn of_edges(ring: Record) -> Option<Vec<Point>> {
    let mut points: Vec<Point> = Vec::new();
    for edge in ring.split(72) {
        let [first, second] = [10, 11].map(|code| [edge.or_zero(code), edge.or_zero(code + 10)]);
        let [start, end] = [50, 51].map(|code| edge.or_zero(code).to_radians());
        // A clockwise edge has its angles measured clockwise too.
        let way = if edge.has_flag(73, 1) { 1.0 } else { -1.0 };
        let size = edge.or_zero(40);
        let mut own = match edge.or_zero(72) {
            1.0 => vec![first, second],
            2.0 => arc(first, size, way * start, way * sweep(start, end)),
            3.0 => {
                // An elliptic edge gives true angles, not the parameter's.
                let [start, end] = [start, end].map(|angle| angle.sin().atan2(size * angle.cos()));
                ellipse(
                    first,
                    [second, [-size * second[1], size * second[0]]],
                    way * start,
                    way * sweep(start, end),
                )
            }
            _ => return None,
        };
        if let Some(last) = points.pop() {
            let gap = |point: Point| (point[0] - last[0]).hypot(point[1] - last[1]);
            if gap(own[own.len() - 1]) < gap(own[0]) {
                own.reverse();
            }
        }
        points.extend(own);
        if points.len() > MOST_POINTS + 1 {
            break;
        }
    }
    points.pop();
    Some(points)
}

/// Converts points to world coordinates from an entity's own plane, whose axes the DXF reference
/// derives from its normal.
fn to_world(points: Vec<Point>, elevation: f64, normal: Spatial) -> Vec<Spatial> {
    let normal = unit(normal);
    let is_near_z = normal[0].abs() < 1.0 / 64.0 && normal[1].abs() < 1.0 / 64.0;
    let across = unit(cross(if is_near_z { [0.0, 1.0, 0.0] } else { [0.0, 0.0, 1.0] }, normal));
    let up = cross(normal, across);
    let place = |[x, y]: Point| {
        [0, 1, 2].map(|axis| x * across[axis] + y * up[axis] + elevation * normal[axis])
    };
    points.into_iter().map(place).collect()
}

fn cross(a: Spatial, b: Spatial) -> Spatial {
    [0, 1, 2].map(|k| a[(k + 1) % 3] * b[(k + 2) % 3] - a[(k + 2) % 3] * b[(k + 1) % 3])
}

fn unit(vector: Spatial) -> Spatial {
    let length = vector[0].hypot(vector[1]).hypot(vector[2]);
    vector.map(|part| part / length)
}
