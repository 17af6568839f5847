//! Turns cells of soil into a study's ground, layers and zones.

use std::collections::{BTreeSet, HashMap};

use serde_json::{Value, json};
use slipfield_slope::Point;
use slipfield_slope::geometry::turn;

use super::cells::{AIR, Strip};
use crate::findings::Findings;
use crate::placeholders::ROCK;
use crate::rounding::to_six_decimals;

const MOST_LAYERS: usize = 100;

/// One material's part of a strip.
#[derive(Clone, Copy)]
struct Band<'a> {
    material: &'a str,
    bottom: [f64; 2],
    top: [f64; 2],
    /// Bands that follow one another from strip to strip share this number.
    stratum: usize,
}

/// The bands of a strip, from the bottom up.
struct Column<'a> {
    span: [f64; 2],
    bands: Vec<Band<'a>>,
}

/// The keys of `slope` that give its shape, and its height.
pub fn keys(
    strips: &[Strip],
    materials: &HashMap<usize, String>,
    tolerance: f64,
    findings: &mut Findings,
) -> Result<(Value, f64), String> {
    let mut columns = columns(strips, materials)?;
    let base = columns.iter().flat_map(|column| column.bands[0].bottom).fold(f64::MAX, f64::min);
    if columns
        .iter()
        .flat_map(|column| column.bands[0].bottom)
        .any(|level| level > base + tolerance)
    {
        findings.note("The bottom", format!("it is not level, so the soil \"{ROCK}\", which is too strong to fail, fills in under it"));
        for column in &mut columns {
            let top = column.bands[0].bottom;
            if top.iter().any(|&level| level > base + tolerance) {
                column.bands.insert(0, Band { material: ROCK, bottom: [base; 2], top, stratum: 0 });
            }
        }
    }
    let zones = take_lenses(&mut columns);
    let order = from_the_top(&mut columns)?;
    let top_of = |strata: &[(usize, &str)]| {
        line(columns.iter().map(|column| {
            let highest =
                column.bands.iter().rfind(|band| strata.iter().any(|own| own.0 == band.stratum));
            (column.span, highest.map_or([base; 2], |band| band.top))
        }))
    };
    let layer = |(place, &(_, material)): (usize, &(usize, &str))| match place {
        0 => json!({ "material": material }),
        _ => json!({ "material": material, "top": top_of(&order[place..]) }),
    };
    let surface = top_of(&order);
    let [low, high] = [f64::min, f64::max]
        .map(|pick| surface.iter().map(|point| point[1]).reduce(pick).unwrap_or(0.0));
    if high - low <= tolerance {
        return Err(
            "its top is level, as a frame's is; name the section's layers with --layers".into()
        );
    }
    let layers: Vec<Value> = order.iter().enumerate().map(layer).collect();
    let mut slope = json!({ "surface": surface, "base": tidy(base), "layers": layers });
    if !zones.is_empty() {
        slope["zones"] = zones.into();
    }
    Ok((slope, high - low))
}

fn columns<'a>(
    strips: &[Strip],
    materials: &'a HashMap<usize, String>,
) -> Result<Vec<Column<'a>>, String> {
    let mut columns: Vec<Column> = Vec::new();
    for strip in strips {
        let mut bands: Vec<Band> = Vec::new();
        for cell in strip.cells.iter().filter(|cell| cell.region != AIR) {
            // A sliver is taken into the soil under it.
            let under = bands.last().map(|band| band.material);
            let Some(material) = materials.get(&cell.region).map(String::as_str).or(under) else {
                continue;
            };
            if bands.last().is_some_and(|band| band.top != cell.bottom) {
                return Err(format!(
                    "at x = {:.2} there is air under soil: an overhang, or a second drawing; name the section's layers with --layers",
                    strip.span[0]
                ));
            }
            bands.push(Band { material, bottom: cell.bottom, top: cell.top, stratum: 0 });
        }
        if bands.is_empty() {
            continue;
        } else if let Some(last) = columns.last().filter(|last| last.span[1] < strip.span[0]) {
            return Err(format!(
                "there is no soil between x = {:.2} and {:.2}; name the section's layers with --layers",
                last.span[1], strip.span[0]
            ));
        }
        merge(&mut bands);
        columns.push(Column { span: strip.span, bands });
    }
    if columns.is_empty() { Err("its lines enclose no soil".into()) } else { Ok(columns) }
}

fn merge(bands: &mut Vec<Band>) {
    bands.dedup_by(|upper, lower| {
        let is_one = upper.material == lower.material;
        lower.top = if is_one { upper.top } else { lower.top };
        is_one
    });
}

/// Numbers the strata, and gives each one's material.
fn link<'a>(columns: &mut [Column<'a>]) -> Vec<&'a str> {
    let mut materials = Vec::new();
    let mut before = Vec::<Band>::new();
    for column in columns {
        for band in &mut column.bands {
            let touches = |other: &Band| {
                other.material == band.material
                    && other.top[1].min(band.top[0]) > other.bottom[1].max(band.bottom[0])
            };
            band.stratum = match before.iter().position(touches) {
                Some(place) => before.remove(place).stratum,
                None => {
                    materials.push(band.material);
                    materials.len() - 1
                }
            };
        }
        before.clone_from(&column.bands);
    }
    materials
}

/// Takes the lenses out of the columns, as zones. A lens is a stratum that has one soil both over
/// and under it all the way.
fn take_lenses(columns: &mut [Column]) -> Vec<Value> {
    let materials = link(columns);
    let mut is_lens = vec![true; materials.len()];
    for bands in columns.iter().map(|column| &column.bands) {
        for (place, band) in bands.iter().enumerate() {
            let around = place.checked_sub(1).zip(bands.get(place + 1));
            is_lens[band.stratum] &=
                around.is_some_and(|(below, above)| bands[below].material == above.material);
        }
    }
    // Of soils that alternate, every other one is the host.
    for pair in columns.iter().flat_map(|column| column.bands.windows(2)) {
        is_lens[pair[1].stratum] &= !is_lens[pair[0].stratum];
    }
    let zone = |stratum: usize| {
        let own = || {
            columns.iter().filter_map(|column| {
                Some((column.span, column.bands.iter().find(|band| band.stratum == stratum)?))
            })
        };
        let mut polygon = line(own().map(|(span, band)| (span, band.bottom)));
        polygon.extend(line(own().map(|(span, band)| (span, band.top))).into_iter().rev());
        polygon.dedup();
        json!({ "material": materials[stratum], "polygon": polygon })
    };
    let zones = (0..materials.len()).filter(|&stratum| is_lens[stratum]).map(zone).collect();
    for column in columns {
        column.bands.retain(|band| !is_lens[band.stratum]);
        merge(&mut column.bands);
    }
    zones
}

/// The strata with their materials, each after all that lie over it.
fn from_the_top<'a>(columns: &mut [Column<'a>]) -> Result<Vec<(usize, &'a str)>, String> {
    let materials = link(columns);
    if materials.len() > MOST_LAYERS {
        return Err(format!(
            "it has {} strata, and the limit is {MOST_LAYERS}; name the section's layers with --layers",
            materials.len()
        ));
    }
    let pairs = columns.iter().flat_map(|column| column.bands.windows(2));
    let over: BTreeSet<[usize; 2]> = pairs.map(|pair| [pair[1].stratum, pair[0].stratum]).collect();
    let (mut left, mut order): (Vec<usize>, _) = ((0..materials.len()).collect(), Vec::new());
    while !left.is_empty() {
        let is_uncovered = |&own: &usize| left.iter().all(|&other| !over.contains(&[other, own]));
        let next = left.iter().position(is_uncovered).ok_or("its strata cross one another")?;
        let stratum = left.remove(next);
        order.push((stratum, materials[stratum]));
    }
    Ok(order)
}

/// Rounds a coordinate. Adding zero turns a negative zero, which JSON would show, into a positive
/// one.
fn tidy(value: f64) -> f64 {
    to_six_decimals(value) + 0.0
}

/// The polyline through the levels at both ends of each span, without any points that are in line.
fn line(pieces: impl Iterator<Item = ([f64; 2], [f64; 2])>) -> Vec<Point> {
    let mut points: Vec<Point> = Vec::new();
    for point in pieces.flat_map(|(span, levels)| [0, 1].map(|end| [span[end], levels[end]])) {
        while let [.., a, b] = points[..] {
            if turn(a, b, point).abs() > 1e-6 * (point[0] - a[0]).hypot(point[1] - a[1]) {
                break;
            }
            points.pop();
        }
        points.push(point);
    }
    points.iter_mut().for_each(|point| *point = point.map(tidy));
    points.dedup();
    points
}
