//! Takes a drawing's entities into the section's plane and units, and sets aside those that are only annotation.

use std::collections::{BTreeSet, HashMap};

use slipfield_input::words::{same_word, suggest};

use super::document::{Document, Entity};
use super::layers::{Content, names_a_soil};
use super::paths::{Form, Path, extent};
use super::plane::Plane;
use super::shapes::{self, MOST_POINTS, Shape};
use crate::ImportOptions;
use crate::findings::Findings;

/// The word for no layer of water.
pub const NO_WATER: &str = "none";

/// Every path that may bound soil or water. `factor` converts lengths to the study's unit.
pub fn paths(
    document: &Document,
    options: &ImportOptions,
    factor: f64,
    findings: &mut Findings,
) -> Result<Vec<Path>, String> {
    check_names(document, options)?;
    let mut contents: HashMap<&str, (Content, bool)> = HashMap::new();
    let mut kept: Vec<(&Entity, Shape)> = Vec::new();
    let mut annotations: Vec<&Entity> = Vec::new();
    let mut points = 0;
    for entity in &document.entities {
        let is_named =
            options.layers.iter().chain(&options.water).any(|name| same_word(name, entity.layer));
        if !is_named && (entity.is_on_a_hidden_layer || !options.layers.is_empty()) {
            entity.mark.excused();
            continue;
        }
        let (content, is_a_soil) = *contents
            .entry(entity.layer)
            .or_insert_with(|| (Content::of(entity.layer), names_a_soil(entity.layer)));
        if !is_named && content == Content::Annotation && !is_a_soil {
            annotations.push(entity);
        } else if let Some(shapes) = shapes::of(entity) {
            entity.mark.used();
            points += shapes.iter().map(|shape| shape.points.len()).sum::<usize>();
            kept.extend(
                shapes
                    .into_iter()
                    .filter(|shape| shape.points.len() > 1)
                    .map(|shape| (entity, shape)),
            );
        }
        if points > MOST_POINTS {
            return Err(format!(
                "it has more points than the limit of {MOST_POINTS}; name the section's layers with --layers"
            ));
        }
    }
    let lines = || kept.iter().map(|(_, shape)| shape.points.as_slice());
    if lines().flatten().flatten().any(|value| value.is_nan() || (factor * value).abs() > 1e12) {
        return Err("it has a coordinate that is not a number, or is over 1e12".into());
    }
    let plane = Plane::of(lines(), findings)?;
    let path = |entity: &Entity, shape: &Shape| Path {
        layer: entity.layer.into(),
        points: shape
            .points
            .iter()
            .map(|&point| plane.project(point).map(|value| factor * value))
            .collect(),
        form: shape.form,
        pattern: String::new(),
    };
    let mut paths: Vec<Path> = kept.iter().map(|(entity, shape)| path(entity, shape)).collect();
    tell_patterns_apart(&kept, &mut paths);
    let bounds = [0, 1].map(|axis| extent(&paths, axis));
    let mut intruding = BTreeSet::new();
    for entity in annotations {
        entity.mark.excused();
        let own: Vec<Path> = shapes::of(entity)
            .unwrap_or_default()
            .iter()
            .map(|shape| path(entity, shape))
            .collect();
        intruding
            .extend(own.iter().any(|path| may_bound_soil(path, bounds)).then_some(entity.layer));
    }
    findings.gaps.extend(intruding.into_iter().map(taken_for_annotation));
    Ok(paths)
}

pub fn taken_for_annotation(layer: &str) -> String {
    format!(
        "The lines on layer \"{layer}\" are left out, since its name suggests no soil; if they bound one, name the layers to read with --layers."
    )
}

/// Whether a path of annotation lies where it could bound soil. A frame goes round the section, and
/// a title block stands beside it.
fn may_bound_soil(path: &Path, bounds: [[f64; 2]; 2]) -> bool {
    let own = [0, 1].map(|axis| extent([path], axis));
    let overlaps =
        (0..2).all(|axis| own[axis][0] <= bounds[axis][1] && own[axis][1] >= bounds[axis][0]);
    let surrounds =
        (0..2).all(|axis| own[axis][0] < bounds[axis][0] && own[axis][1] > bounds[axis][1]);
    overlaps && !(surrounds && path.is_closed())
}

/// Hatches of different patterns on one layer are different soils.
fn tell_patterns_apart(kept: &[(&Entity, Shape)], paths: &mut [Path]) {
    let patterns = || {
        kept.iter().map(|(entity, shape)| {
            entity.record.text(2).filter(|_| matches!(shape.form, Form::Fill | Form::Island))
        })
    };
    let mut by_layer: HashMap<&str, BTreeSet<&str>> = HashMap::new();
    kept.iter().zip(patterns()).for_each(|((entity, _), pattern)| {
        by_layer.entry(entity.layer).or_default().extend(pattern)
    });
    for (path, pattern) in paths.iter_mut().zip(patterns()) {
        if let Some(pattern) = pattern.filter(|_| by_layer[path.layer.as_str()].len() > 1) {
            path.pattern = pattern.into();
        }
    }
}

fn check_names(document: &Document, options: &ImportOptions) -> Result<(), String> {
    let drawn: BTreeSet<&str> = document.entities.iter().map(|entity| entity.layer).collect();
    let mut named =
        options.layers.iter().chain(options.water.iter().filter(|name| !same_word(name, NO_WATER)));
    named.find(|name| !drawn.iter().any(|own| same_word(own, name))).map_or(Ok(()), |name| {
        Err(format!(
            "nothing is drawn on a layer \"{name}\"; {}",
            suggest(name, drawn.iter().copied().take(50))
        ))
    })
}
