//! What a run is meant to produce, and which part of that falls to one shard.

use serde_json::Value;
use slipfield_notes::Error;
use slipfield_reliability::Indices;
use slipfield_store::{FORMAT_VERSION, Manifest, PointManifest, Shard, Tables};
use slipfield_study::{Case, SharedTables, Study};

use crate::estimators::{self, Estimator};
use crate::numerics;

/// A manifest in this release's own terms.
#[derive(Clone)]
pub struct Plan {
    pub manifest: Manifest,
    /// Points with the same identity have the same outcomes, as far as both go. It is their packed study as
    /// JSON, less any hazard and any count that can be raised.
    pub identities: Vec<String>,
}

impl Plan {
    pub fn new(study: &Study, shard: Shard) -> Self {
        let mut tables = Tables::default();
        let point = |case: &Case| PointManifest {
            parameters: case.parameters.clone(),
            study: tables.pack(case.written_out()),
            defaults: Some(case.defaulted_keys()),
        };
        let points: Vec<PointManifest> = study.cases().iter().map(point).collect();
        let identities = study
            .cases()
            .iter()
            .zip(&points)
            .map(|(case, point)| identity(case, &point.study))
            .collect();
        let manifest = Manifest {
            format_version: FORMAT_VERSION,
            study: study.written_out(),
            shard,
            numerics_revision: numerics::REVISION,
            points,
            tables,
        };
        Self { manifest, identities }
    }

    /// Each stored study is read and written out again, so that a key which has been added since gets
    /// its default and makes no difference. One that this release cannot read stays as it is.
    pub fn stored(mut manifest: Manifest) -> Self {
        let mut tables = Tables::default();
        let mut identities = Vec::new();
        for place in 0..manifest.points.len() {
            let case = stored_case(&manifest, &manifest.points[place]).ok();
            let study = case
                .as_ref()
                .map_or_else(|| manifest.study_at(&manifest.points[place]), Case::written_out);
            let study = tables.pack(study);
            identities.push(case.map_or_else(|| study.to_string(), |case| identity(&case, &study)));
            manifest.points[place].study = study;
        }
        Self { identities, manifest: Manifest { tables, ..manifest } }
    }

    pub fn cases(&self) -> Result<Vec<Case>, Error> {
        stored_cases(&self.manifest)
    }

    /// Whether both would give the same results, however their studies were typed.
    pub fn matches(&self, other: &Self) -> bool {
        let [own, others] = [self, other]
            .map(|plan| plan.manifest.points.iter().map(|point| (&point.parameters, &point.study)));
        self.manifest.shard == other.manifest.shard && own.eq(others)
    }
}

pub fn stored_case(manifest: &Manifest, point: &PointManifest) -> Result<Case, Error> {
    Ok(Case::stored(&manifest.study_at(point), point.parameters.clone())?)
}

pub fn stored_cases(manifest: &Manifest) -> Result<Vec<Case>, Error> {
    let mut tables = SharedTables::default();
    manifest.points.iter().map(|point| Ok(tables.share(stored_case(manifest, point)?))).collect()
}

fn identity(case: &Case, study: &Value) -> String {
    let mut study = study.clone();
    study.as_object_mut().map(|keys| keys.shift_remove("hazard"));
    if estimators::of(case).is_extensible() {
        study["reliability"]["realisations"].take();
    }
    study.to_string()
}

/// The outcomes of a point that a shard is to make. Shards take realisations in turn, so their loads
/// are even, and stay so when a run is extended. A point that cannot be divided goes whole to one.
pub fn share(point: usize, estimator: &dyn Estimator, shard: Shard) -> Indices {
    let first = u64::from(shard.index);
    let stride = u64::from(shard.count);
    match estimator.sample() {
        Some(sample) if estimator.is_tallied() && sample.target_cov.is_none() => Indices {
            first,
            stride,
            positions: 0..sample.count.saturating_sub(first).div_ceil(stride),
        },
        _ if point as u64 % stride != first => Indices::consecutive(0..0),
        // How many evaluations an estimator takes that draws no sample is known only once it is done.
        sample => Indices::consecutive(0..sample.map_or(u64::MAX, |sample| sample.count)),
    }
}
