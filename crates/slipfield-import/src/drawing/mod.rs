//! A section drawn in DXF, as closed polygons, as hatches, as an outline with lines across it, or as loose lines.

mod cells;
mod curves;
mod document;
mod enclosure;
mod layers;
mod naming;
mod paths;
mod plane;
mod roles;
mod scale;
mod selection;
mod shapes;
mod strata;
mod tags;

use serde_json::{Value, json};
use slipfield_input::Ledger;
use slipfield_input::units::Unit;
use slipfield_slope::Polyline;

use crate::findings::Findings;
use crate::{ImportOptions, placeholders};
use document::Document;
use paths::{Path, extent};
use scale::Scale;

/// Lines within this share of the drawing's lesser size are taken to meet.
const TOLERANCE: f64 = 5e-4;
/// The most paths that there may be, once loose lines have been joined.
const MOST_PATHS: usize = 2000;

/// Reads a drawing as a study. `unit` is the one that the user says it is drawn in.
pub fn read(
    bytes: &[u8],
    options: &ImportOptions,
    unit: Option<Unit>,
    ledger: &Ledger,
    findings: &mut Findings,
) -> Result<Value, String> {
    let tags = tags::read(bytes)?;
    let document = Document::new(&tags, ledger);
    let scale = Scale::new(document.units, unit);
    let paths = selection::paths(&document, options, scale.factor(), findings)?;
    let size = [0, 1].map(|axis| extent(&paths, axis)).map(|[low, high]| high - low);
    let tolerance = TOLERANCE * size[0].min(size[1]);
    if tolerance < 1e-9 {
        return Err("it shows no lines, polylines or hatches that span a plane; explode any blocks, and turn splines into polylines".into());
    }
    let paths = paths::joined(paths, tolerance);
    let count = paths.len();
    let refuse = |count: usize| {
        format!(
            "it has {count} lines that could bound soil, and needs from 1 to {MOST_PATHS}; name the section's layers with --layers"
        )
    };
    if count > MOST_PATHS {
        return Err(refuse(count));
    }
    let [mut soil, water] = roles::soil_and_water(paths, options, tolerance, findings);
    if soil.is_empty() {
        return Err(refuse(0));
    }
    let strips = enclosure::enclose(&mut soil, options.base, tolerance, findings)?;
    let materials = naming::materials(&strips, &soil, tolerance, findings);
    let (mut slope, height) = strata::keys(&strips, &materials, tolerance, findings)?;
    let units = scale.settle(height, findings)?;
    if let Some(table) = water_table(&water, findings) {
        slope["water"] = json!({ "table": table.points() });
    }
    Ok(placeholders::study(slope, height, units, findings))
}

fn water_table(water: &[Path], findings: &mut Findings) -> Option<Polyline> {
    let place = |path: &Path| format!("Layer \"{}\"", path.layer);
    let table = match water {
        [only] if !only.is_closed() => Polyline::new(&only.points).ok(),
        _ => None,
    };
    for path in water {
        match table {
            Some(_) => findings.note(&place(path), "its line is taken for the water table"),
            None => findings.lose(&place(path), "the water is left out, since it is not one line from side to side; name its layer with --water, or if this is soil name it in --layers"),
        }
    }
    table
}
