//! Brings what an earlier release stored up to today's format, as it is read.
//!
//! Format 1 had several defaults that were less safe, and its headline pf was the mesh's. Its studies
//! get those defaults as keys, so a run that is replayed, resumed or merged keeps its meaning.

use std::collections::BTreeMap;
use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};
use std::path::Path;
use std::sync::{Mutex, PoisonError};

use serde_json::{Value, json};
use slipfield_input::words::first_few;
use slipfield_model::sides;
use slipfield_notes::{Code, Error, Note};
use slipfield_store::{FORMAT_VERSION, Manifest, PointManifest, ResultsReader, StoreError, Tables};
use slipfield_study::{Case, Difference, Study, differences, migrated};

use crate::PointSummary;

/// So many of the defaults that a file keeps are named.
const MOST_NAMED: usize = 8;

/// Whether a side stops each case that has been tried. That takes a solver, and every shard of a run asks again.
static STOPPED: Mutex<BTreeMap<u64, bool>> = Mutex::new(BTreeMap::new());

/// Opens a results file of any release.
pub fn open(path: &Path) -> Result<ResultsReader, StoreError> {
    let mut file = ResultsReader::open(path)?;
    if file.manifest.format_version < FORMAT_VERSION {
        file.points.iter_mut().for_each(|point| point.summary = summary(&point.summary));
        file.manifest = manifest(&file.manifest);
    }
    Ok(file)
}

/// A stored manifest in today's format. A study that this release cannot read stays as it is.
pub fn manifest(stored: &Manifest) -> Manifest {
    if stored.format_version >= FORMAT_VERSION {
        return stored.clone();
    }
    let mut tables = Tables::default();
    let migrate = |own: &PointManifest| {
        let whole = PointManifest { study: stored.study_at(own), ..own.clone() };
        let migrated = point(&whole).unwrap_or(whole);
        PointManifest { study: tables.pack(migrated.study), ..migrated }
    };
    Manifest {
        format_version: FORMAT_VERSION,
        study: stored_study(&stored.study).unwrap_or_else(|_| stored.study.clone()),
        points: stored.points.iter().map(migrate).collect(),
        tables,
        ..*stored
    }
}

/// A whole study that format 1 stored.
fn stored_study(stored: &Value) -> Result<Value, Error> {
    Ok(study(&Study::from_json(&stored.to_string(), &[])?)?.written_out())
}

/// A study as format 1 read it.
pub fn study(typed: &Study) -> Result<Study, Error> {
    Ok(typed.migrated(&is_stopped)?)
}

fn point(stored: &PointManifest) -> Result<PointManifest, Error> {
    let case = migrated(&Case::stored(&stored.study, stored.parameters.clone())?, &is_stopped)?;
    let study = case.written_out();
    // A default that has changed now counts as typed.
    let still_defaults = |paths: &Vec<Vec<String>>| {
        let Ok(today) = case.edited(paths, &[]) else { return Vec::new() };
        let today = today.written_out();
        let changed = differences(&study, &today);
        let has_changed = |path: &[String]| {
            changed
                .iter()
                .any(|other| other.path.starts_with(path) || path.starts_with(&other.path))
        };
        paths.iter().filter(|path| !has_changed(path)).cloned().collect()
    };
    Ok(PointManifest {
        parameters: stored.parameters.clone(),
        defaults: stored.defaults.as_ref().map(still_defaults),
        study,
    })
}

fn is_stopped(case: &Case) -> bool {
    let key =
        BuildHasherDefault::<DefaultHasher>::default().hash_one(case.written_out().to_string());
    let mut known = STOPPED.lock().unwrap_or_else(PoisonError::into_inner);
    *known.entry(key).or_insert_with(|| sides::lacking(case).is_some())
}

/// A point's summary, with the refined pf as its headline. One of today's is left as it is.
pub fn summary(stored: &Value) -> Value {
    match serde_json::from_value::<PointSummary>(stored.clone()) {
        Ok(summary) if stored.get("pf_on_mesh").is_none() => json!(summary.with_refined_headline()),
        _ => stored.clone(),
    }
}

/// The warning for a run that carries on with the `kept` reading of what was `typed`.
pub fn warning(typed: &Case, kept: &Case) -> Note {
    let [typed, kept] = [typed, kept].map(Case::written_out);
    let changed = differences(&typed, &kept);
    let setting = |Difference { path, values }: &Difference| {
        // What is taken out of a `group` leaves it empty, which is how it is typed.
        let (path, value) = match &path[..] {
            [group @ .., _] if values[1].is_null() => (group, "{}".into()),
            _ => (&path[..], values[1].to_string()),
        };
        format!("{} = {value}", path.join("."))
    };
    let keys = first_few(changed.iter().map(setting), MOST_NAMED, ", ").unwrap_or_default();
    Code::EarlierDefaults.warning(format!(
        "This file was begun when some defaults were different, and keeps them: {keys}. It may be too safe; run --force starts again with today's."

    ))
}
