//! The lines of a DXF file, as paths in the study's units.

use std::collections::BTreeMap;

use dxf::entities::{Entity, EntityType};
use dxf::enums::Units;
use dxf::{Drawing, Vector};
use slipfield_input::text;
use slipfield_input::words::{same_word, suggest};
use slipfield_slope::Point;

use super::layers::Content;
use super::paths::{Path, extent};
use crate::import::findings::Findings;

const MOST_POINTS: usize = 20_000;
/// An arc is cut into chords of at most this many radians.
const CHORD_ANGLE: f64 = 0.1;
/// A section narrower than this, in metres, is not in the units that its file claims.
const NARROWEST: f64 = 3.0;

/// With the name of the study's units, where the drawing has any. `wanted` names the layers to read.
pub fn read(
    bytes: &[u8],
    wanted: &[String],
    findings: &mut Findings,
) -> Result<(Vec<Path>, Option<&'static str>), String> {
    let drawing = load(bytes)?;
    let entities = || drawing.entities().filter(|entity| !entity.common.is_in_paper_space);
    let names: std::collections::BTreeSet<&str> =
        entities().map(|entity| entity.common.layer.as_str()).collect();
    if let Some(name) = wanted.iter().find(|name| !names.iter().any(|own| same_word(own, name))) {
        return Err(format!(
            "nothing is drawn on a layer \"{name}\"; {}",
            suggest(name, names.iter().copied().take(50))
        ));
    }
    let hidden: Vec<&str> = drawing
        .layers()
        .filter(|layer| !layer.is_layer_on)
        .map(|layer| layer.name.as_str())
        .collect();
    let (mut paths, mut passed_over) = (Vec::new(), BTreeMap::<&str, usize>::new());
    let mut points = 0;
    for entity in entities() {
        let layer = entity.common.layer.as_str();
        let is_read = if wanted.is_empty() {
            !hidden.contains(&layer) && matches!(Content::of(layer), Content::Soil | Content::Water)
        } else {
            wanted.iter().any(|name| same_word(name, layer))
        };
        match is_read.then(|| path(entity, findings)).flatten() {
            Some(path) => {
                points += path.points.len();
                paths.push(path);
            }
            None => *passed_over.entry(layer).or_default() += 1,
        }
        if points > MOST_POINTS {
            return Err(format!(
                "it has more points than the limit of {MOST_POINTS}; name the section's layers with --layers"
            ));
        }
    }
    for (layer, count) in passed_over {
        let place = format!("Layer \"{layer}\"");
        if Content::of(layer) == Content::Works && wanted.is_empty() && !hidden.contains(&layer) {
            findings.lose(&place, "it seems to hold loads, supports or a crack, which a drawing cannot give; add them to the study, or name the layers of soil with --layers");
        } else {
            findings.note(&place, format!("{count} objects are not read, as they are hidden, not asked for, or no boundary of soil"));
        }
    }
    if paths
        .iter()
        .flat_map(|path| &path.points)
        .flatten()
        .any(|value| value.is_nan() || value.abs() > 1e12)
    {
        return Err("it has a coordinate that is not a number, or is over 1e12".into());
    }
    let units = convert(&mut paths, drawing.header.default_drawing_units, findings);
    Ok((paths, units))
}

/// The library panics on some damage, such as a time that is out of range.
fn load(bytes: &[u8]) -> Result<Drawing, String> {
    slipfield_input::guarded(|| parse(bytes))
        .unwrap_or_else(|| Err("the drawing is damaged: one of its values is out of range".into()))
}

fn parse(bytes: &[u8]) -> Result<Drawing, String> {
    let loaded = if bytes.starts_with(b"AutoCAD") {
        Drawing::load(&mut &bytes[..])
    } else {
        let text = text::decode(bytes);
        if !text.trim_end().ends_with("EOF") {
            return Err(format!(
                "line {}: the drawing is cut off, since it does not end with EOF",
                text.lines().count()
            ));
        }
        let lines: Vec<&str> = text.trim().lines().map(str::trim_end).collect();
        Drawing::load_with_encoding(&mut lines.join("\n").as_bytes(), encoding_rs::UTF_8)
    };
    loaded.map_err(|error| format!("the drawing is damaged: {error}"))
}

/// None for what bounds no soil.
fn path(entity: &Entity, findings: &mut Findings) -> Option<Path> {
    let layer = entity.common.layer.clone();
    let mut lose = |what: &str| {
        findings.lose(
            &format!("Layer \"{layer}\""),
            format!("{what}, or leave its layer out with --layers"),
        );
        None
    };
    // What is drawn on the back of the sheet has its x reversed.
    let facing = |normal: &Vector, [x, y]: Point| [if normal.z < 0.0 { -x } else { x }, y];
    let (points, is_closed): (Vec<Point>, bool) = match &entity.specific {
        EntityType::Line(line) => (vec![[line.p1.x, line.p1.y], [line.p2.x, line.p2.y]], false),
        EntityType::LwPolyline(line) => {
            let corners: Vec<_> =
                line.vertices.iter().map(|corner| ([corner.x, corner.y], corner.bulge)).collect();
            let points = chords(&corners, line.is_closed()).into_iter();
            (
                points.map(|point| facing(&line.extrusion_direction, point)).collect(),
                line.is_closed(),
            )
        }
        EntityType::Polyline(line) if line.is_3d_polygon_mesh() || line.is_polyface_mesh() => {
            return lose("a mesh is left out; draw its outline");
        }
        EntityType::Polyline(line) => {
            let drawn = line.vertices().filter(|corner| !corner.is_spline_frame_control_point());
            let corners: Vec<_> = drawn
                .map(|corner| ([corner.location.x, corner.location.y], corner.bulge))
                .collect();
            let points = chords(&corners, line.is_closed()).into_iter();
            (points.map(|point| facing(&line.normal, point)).collect(), line.is_closed())
        }
        EntityType::Arc(arc) => {
            let sweep = (arc.end_angle - arc.start_angle).rem_euclid(360.0).to_radians();
            let points = around(
                [arc.center.x, arc.center.y],
                arc.radius,
                arc.start_angle.to_radians(),
                sweep,
            );
            (points.map(|point| facing(&arc.normal, point)).collect(), false)
        }
        EntityType::Spline(_) | EntityType::Ellipse(_) => {
            return lose("a spline or an ellipse is left out; turn it into a polyline");
        }
        EntityType::Insert(_) => return lose("a block is left out; explode it"),
        _ => return None,
    };
    (points.len() > 1).then_some(Path { layer, points, is_closed })
}

/// Each corner has the bulge of the side after it: the tangent of a quarter of its arc.
fn chords(corners: &[(Point, f64)], is_closed: bool) -> Vec<Point> {
    let mut points = Vec::new();
    for (place, &(from, bulge)) in corners.iter().enumerate().take(MOST_POINTS + 1) {
        points.push(from);
        let next = corners.get(place + 1).or(corners.first().filter(|_| is_closed));
        let Some(&(to, _)) = next.filter(|_| bulge.abs() > 1e-6) else { continue };
        let lean = (1.0 / bulge - bulge) / 4.0;
        let centre = [
            (from[0] + to[0]) / 2.0 - lean * (to[1] - from[1]),
            (from[1] + to[1]) / 2.0 + lean * (to[0] - from[0]),
        ];
        let [x, y] = [from[0] - centre[0], from[1] - centre[1]];
        points.extend(around(centre, x.hypot(y), y.atan2(x), 4.0 * bulge.atan()).skip(1));
        points.pop();
    }
    points
}

fn around(centre: Point, radius: f64, start: f64, sweep: f64) -> impl Iterator<Item = Point> {
    let count = (sweep.abs() / CHORD_ANGLE).ceil().max(1.0);
    (0..=count as u32).map(move |step| {
        let (sin, cos) = (start + sweep * f64::from(step) / count).sin_cos();
        [centre[0] + radius * cos, centre[1] + radius * sin]
    })
}

/// To metres or feet. Many drawings keep their template's units, whatever they were drawn in.
fn convert(paths: &mut [Path], claimed: Units, findings: &mut Findings) -> Option<&'static str> {
    let (factor, system, name) = match claimed {
        Units::Meters => return Some("si"),
        Units::Feet | Units::USSurveyFeet => return Some("imperial"),
        Units::Millimeters => (1e-3, "si", "millimetres"),
        Units::Centimeters => (1e-2, "si", "centimetres"),
        Units::Decimeters => (0.1, "si", "decimetres"),
        Units::Inches => (1.0 / 12.0, "imperial", "inches"),
        _ => {
            findings.note(
                "$INSUNITS",
                "the drawing has no usual units, so its lengths are kept as they are",
            );
            return None;
        }
    };
    let [left, right] = extent(paths.iter(), 0);
    let metres = factor * (right - left) * if system == "si" { 1.0 } else { 0.3048 };
    if metres < NARROWEST {
        findings.gaps.push(format!("The drawing claims to be in {name}, which would make it {metres:.2} m wide, so its lengths are kept as they are."));
        return None;
    }
    paths.iter_mut().flat_map(|path| &mut path.points).flatten().for_each(|value| *value *= factor);
    findings.note(
        "$INSUNITS",
        format!(
            "the drawing is in {name}, and the study in {}",
            if system == "si" { "metres" } else { "feet" }
        ),
    );
    Some(system)
}
