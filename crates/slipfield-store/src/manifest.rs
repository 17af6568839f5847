//! What a run is meant to produce.

use serde::{Deserialize, Serialize};
use serde_json::{Map, Value};
use slipfield_notes::{Code, noted};

use crate::Tables;

/// The revision of the numerics in files that do not give one.
pub const FIRST_REVISION: u32 = 1;

fn first_revision() -> u32 {
    FIRST_REVISION
}

fn first_format() -> u32 {
    1
}

/// One of several parts of a run.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub struct Shard {
    /// Counted from 0.
    pub index: u32,
    /// How many parts there are.
    pub count: u32,
}

impl Shard {
    /// The run in one part.
    pub const WHOLE: Self = Self { index: 0, count: 1 };
}

/// What a results file or a journal is meant to hold.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Manifest {
    /// The format of the results file, which also says what a key that its studies leave out means.
    #[serde(default = "first_format")]
    pub format_version: u32,
    /// The study with its defaults written out, sweep included.
    pub study: Value,
    /// The part of the run.
    pub shard: Shard,
    /// The revision of the numerics that does the work.
    #[serde(default = "first_revision")]
    pub numerics_revision: u32,
    /// The points of the sweep.
    pub points: Vec<PointManifest>,
    /// The tables that have been taken out of the points' studies.
    #[serde(default)]
    pub tables: Tables,
}

impl Manifest {
    /// The whole study at one of its points.
    pub fn study_at(&self, point: &PointManifest) -> Value {
        self.tables.unpack(&point.study)
    }

    /// The value at a swept path: the point's own, or else its study's.
    pub(crate) fn parameter(&self, point: &PointManifest, path: &str) -> Value {
        let in_study =
            || self.study_at(point).pointer(&format!("/{}", path.replace('.', "/"))).cloned();
        point.parameters.get(path).cloned().or_else(in_study).unwrap_or_default()
    }
}

/// One point of a sweep.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct PointManifest {
    /// The swept values, by path.
    pub parameters: Map<String, Value>,
    /// The study at this point alone, with its defaults written out, and packed by the manifest's tables.
    pub study: Value,
    /// Which of its keys are those defaults, each as a path. The first release did not say.
    #[serde(default)]
    pub defaults: Option<Vec<Vec<String>>>,
}

/// What setting a point up for solving showed. With this, writing and merging need no solver.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub struct Setup {
    /// Whether the point has finite elements.
    pub has_mesh: bool,
    /// The warnings that do not depend on the outcomes.
    pub warnings: Vec<String>,
    /// The kind of each of the `warnings`.
    #[serde(default)]
    pub warning_codes: Vec<Code>,
    /// The modelling defaults that acted, with the other figure where it matters.
    #[serde(default)]
    pub assumptions: Vec<String>,
    /// The analyses that found where to sample.
    #[serde(default)]
    pub pilot_evaluations: u64,
    /// The FS under which a very fine mesh would fail; none if the mesh's error was not measured.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub refined_limits: Option<RefinedLimits>,
    /// For slices: the FS by slices under which finite elements would fail, once for each
    /// realisation on which the two were compared. The list rises.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub element_limits: Vec<f64>,
    /// The level ground that was added on the left and on the right, if the sides stopped the slip.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub extension: Option<[f64; 2]>,
}

noted!(Setup);

/// The FS on a point's own mesh under which a very fine mesh would fail, once for each realisation
/// on which that was measured. Each list rises.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct RefinedLimits {
    /// The limits for the least error that the meshes allow.
    pub low: Vec<f64>,
    /// The limits for an error of first order.
    pub best: Vec<f64>,
    /// The limits for the greatest error that the meshes allow.
    pub high: Vec<f64>,
}
