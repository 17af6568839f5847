//! Whether each path is soil or water. Its layer's name suggests that, its shape may overrule the name,
//! and the user's options settle it.

use std::collections::BTreeSet;

use slipfield_input::words::{first_few, same_word};

use super::layers::{Content, has_word, names_a_soil};
use super::naming::has_specific_name;
use super::paths::{Form, Path, extent};
use super::selection::taken_for_annotation;
use crate::ImportOptions;
use crate::findings::Findings;

/// Layers whose lines are plainly the outline.
const OUTLINE: &str = "ground surface terrain outline external base bottom rigid profile";

/// The paths of soil, and the paths of water. Any others are reported.
pub fn soil_and_water(
    paths: Vec<Path>,
    options: &ImportOptions,
    tolerance: f64,
    findings: &mut Findings,
) -> [Vec<Path>; 2] {
    let mut soil = Vec::new();
    let mut water = Vec::new();
    let mut left_out = BTreeSet::new();
    for path in paths {
        let layer = path.layer.as_str();
        let place = format!("Layer \"{layer}\"");
        let is_named = options.layers.iter().any(|name| same_word(name, layer));
        let is_soil = names_a_soil(layer);
        let is_a_body = path.is_closed() && (is_named || is_soil);
        match (Content::of(layer), &options.water) {
            (_, Some(name)) if same_word(name, layer) => water.push(path),
            (Content::Soil, _) => soil.push(path),
            _ if is_a_body => soil.push(path),
            (Content::Water, Some(_)) if is_named || is_soil => soil.push(path),
            (Content::Water, Some(_)) => {
                left_out.insert(taken_for_annotation(layer));
            }
            (Content::Water, None) if is_soil => findings.lose(&place, "its line may be the water table or a soil's top, and is left out; name the water table's layer with --water, or give --water none"),
            (Content::Water, None) => water.push(path),
            _ if is_named => soil.push(path),
            (Content::Works, _) => findings.lose(&place, "it seems to hold loads, supports or a crack, which a drawing cannot give; add them to the study, or name the layers of soil with --layers"),
            (Content::Ambiguous, _) if path.is_closed() => soil.push(path),
            (Content::Ambiguous | Content::Annotation, _) => {
                left_out.insert(taken_for_annotation(layer));
            }
        }
    }
    findings.gaps.extend(left_out);
    if water.is_empty() && options.water.is_none() {
        findings.gaps.extend(question_of_water(&soil));
    }
    [without_shading(soil, tolerance), water]
}

/// A warning of lines that may be the water table. A line under the ground, on a layer that names
/// no soil, may be labelled in another language.
fn question_of_water(soil: &[Path]) -> Option<String> {
    let top = extent(soil, 1)[1];
    let is_doubtful = |path: &&Path| {
        let is_known = names_a_soil(&path.layer) || has_word(&path.layer, OUTLINE);
        !path.is_closed()
            && !is_known
            && extent([*path], 1)[1] < top
            && extent([*path], 0)[0] < extent([*path], 0)[1]
    };
    let layers: BTreeSet<String> =
        soil.iter().filter(is_doubtful).map(|path| format!("\"{}\"", path.layer)).collect();
    first_few(layers, 6, ", ").map(|names| {
        format!("No layer is named for water, so the slope is dry and the lines on {names} bound soils. If one is the water table, give --water with its layer; if none is, --water none.")
    })
}

/// A hatch that only shades what lines already enclose is dropped, unless it names that soil and they do not.
fn without_shading(paths: Vec<Path>, tolerance: f64) -> Vec<Path> {
    let (fills, mut lines): (Vec<Path>, Vec<Path>) =
        paths.into_iter().partition(|path| matches!(path.form, Form::Fill | Form::Island));
    let is_shading = |fill: &Path| {
        let middles = fill.sides().map(|[a, b]| [(a[0] + b[0]) / 2.0, (a[1] + b[1]) / 2.0]);
        let is_traced =
            |path: &&Path| middles.clone().all(|middle| path.distance(middle) <= tolerance);
        let has_a_named_outline = || {
            lines
                .iter()
                .filter(|path| path.is_closed() && has_specific_name(path))
                .any(|path| is_traced(&path))
        };
        let names_nothing = || {
            Content::of(&fill.layer) != Content::Soil && !names_a_soil(&fill.layer)
                || !has_specific_name(fill)
        };
        let is_enclosed = || {
            middles
                .clone()
                .all(|middle| lines.iter().any(|path| path.distance(middle) <= tolerance))
        };
        has_a_named_outline() || (names_nothing() && is_enclosed())
    };
    let mut kept: Vec<Path> = fills.into_iter().filter(|fill| !is_shading(fill)).collect();
    // Of polygons that coincide, the first names the soil.
    kept.append(&mut lines);
    kept
}
