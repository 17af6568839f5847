//! A copy of a study in which one material has a fit's block, its observations and its sweep.

use std::path::{Component, Path, PathBuf};

use serde_json::{Value, json};
use slipfield_input::table::bare;
use slipfield_notes::Error;
use slipfield_slope::Property;
use slipfield_study::{Setting, Study, to_text};

use crate::site::study_with;
use crate::{Fit, FitOptions};

/// The text of a study that is to be saved as `output`, and what its user should know of it.
pub fn fitted_study(
    table: &Path,
    options: &FitOptions,
    fit: &Fit,
    output: &Path,
) -> Result<(String, Vec<String>), Error> {
    let (path, name) = options
        .material
        .as_ref()
        .ok_or_else(|| Error::bad_input("a fitted study needs a study and a material"))?;
    let (study, number) = study_with(path, name)?;
    let name = &study.base().material_names()[number];
    let property =
        Property::ALL.into_iter().find(|property| fit.material.get(property.key()).is_some());
    let property = property.ok_or_else(|| {
        Error::bad_input("the column is no property, so there is nothing to put in a study")
    })?;

    let mut keys = json!({ "observations": null });
    if property == Property::Cohesion {
        keys["cohesion_gradient"] = Value::Null;
    }
    fit.material
        .as_object()
        .into_iter()
        .flatten()
        .for_each(|(key, value)| keys[key] = value.clone());
    let names = [Some(&options.column), options.x.as_ref(), options.y.as_ref()]
        .map(|name| name.map(|name| bare(name)));
    let is_observed = names == [property.key(), "x", "y"].map(|name| Some(name.into()))
        && keys.get("field").is_some();
    let mut notes = Vec::new();
    if is_observed {
        keys["observations"] = json!(table.to_string_lossy());
    } else {
        notes.push(format!("The readings do not condition the field, which needs a theta and the columns x, y and {}.", property.key()));
    }
    let settings: Vec<Setting> = keys
        .as_object()
        .into_iter()
        .flatten()
        .map(|(key, value)| Setting::new(format!("materials.{name}.{key}"), value.clone()))
        .collect();
    let fitted = Study::from_value(study.self_contained(), &settings).map_err(|error| {
        Error::bad_input(format!("the fitted study would not run: {}", error.without_place()))
    })?;
    let has_friction = fitted
        .base()
        .section()
        .is_some_and(|section| section.materials[number].model.tan_friction::<f64>(|_| None) > 0.0);
    notes.extend((has_friction && property == Property::Cohesion).then(|| {
        format!("\"{name}\" keeps its friction angle. If the readings are undrained strengths, remove it, or the strength is counted twice.")
    }));

    let mut root = fitted.self_contained();
    if is_observed
        && let Some(material) = member(&mut root, "materials").and_then(|all| all.get_mut(name))
    {
        member(material, "observations")
            .into_iter()
            .for_each(|given| *given = json!(relative(table, output)));
    }
    if !fit.theta_sweep.is_empty() {
        let points = root["sweep"].as_array().cloned().unwrap_or(vec![json!({})]);
        let with = |(mut point, theta): (Value, &[f64; 2])| {
            point[format!("materials.{name}.field.theta")] = json!(theta);
            point
        };
        let pairs = points
            .iter()
            .flat_map(|point| fit.theta_sweep.iter().map(|theta| (point.clone(), theta)));
        root["sweep"] = pairs.map(with).collect();
    }
    Ok((to_text(&root), notes))
}

fn member<'a>(value: &'a mut Value, name: &str) -> Option<&'a mut Value> {
    value
        .as_object_mut()?
        .iter_mut()
        .find(|(key, _)| key.eq_ignore_ascii_case(name))
        .map(|(_, value)| value)
}

/// The table's path from the study's folder, so that the two can be moved together.
fn relative(table: &Path, study: &Path) -> String {
    let folder = Path::new(".")
        .join(study)
        .parent()
        .and_then(|folder| folder.canonicalize().ok())
        .unwrap_or_default();
    let table = table.canonicalize().unwrap_or(table.into());
    let shared = folder.components().zip(table.components()).take_while(|(a, b)| a == b).count();
    let up = folder.components().skip(shared).map(|_| Component::ParentDir);
    up.chain(table.components().skip(shared)).collect::<PathBuf>().to_string_lossy().into()
}
