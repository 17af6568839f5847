//! A section drawn in DXF, as closed polygons, as an outline with lines across it, or as loose lines.

mod cells;
mod enclosure;
mod entities;
mod layers;
mod naming;
mod paths;
mod strata;

use serde_json::{Value, json};
use slipfield_slope::Polyline;

use super::findings::Findings;
use super::{ImportOptions, placeholders};
use layers::Content;
use paths::{Path, extent};

/// Lines within this share of the drawing's lesser size are taken to meet.
const TOLERANCE: f64 = 5e-4;
/// Once loose lines have been joined.
const MOST_PATHS: usize = 2000;

pub fn read(
    bytes: &[u8],
    options: &ImportOptions,
    findings: &mut Findings,
) -> Result<Value, String> {
    let (paths, units) = entities::read(bytes, &options.layers, findings)?;
    let size = [0, 1].map(|axis| extent(&paths, axis)).map(|[low, high]| high - low);
    let tolerance = TOLERANCE * size[0].min(size[1]);
    if tolerance < 1e-9 {
        return Err("it has no lines or polylines that span both x and y; a section must be drawn in that plane".into());
    }
    let (water, mut paths): (Vec<Path>, Vec<Path>) = paths::joined(paths, tolerance)
        .into_iter()
        .partition(|path| Content::of(&path.layer) == Content::Water);
    if paths.is_empty() || paths.len() > MOST_PATHS {
        return Err(format!(
            "it has {} lines that could bound soil, and needs from 1 to {MOST_PATHS}; name the section's layers with --layers",
            paths.len()
        ));
    }
    let strips = enclosure::enclose(&mut paths, options.base, tolerance, findings)?;
    let materials = naming::materials(&strips, &paths, tolerance, findings);
    let (mut slope, height) = strata::keys(&strips, &materials, tolerance, findings)?;
    if let Some(path) = water.first() {
        let place = format!("Layer \"{}\"", path.layer);
        match Polyline::new(&path.points) {
            Ok(table) if water.len() == 1 && !path.is_closed => {
                slope["water"] = json!({ "table": table.points() });
                findings.note(&place, "its line is taken for the water table");
            }
            _ => findings
                .lose(&place, "the water is left out, since it is not one line from side to side"),
        }
    }
    Ok(placeholders::study(slope, height, units, findings))
}
