use serde::{Deserialize, Serialize};
use serde_json::{Map, Value};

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
    /// The resolved study, sweep included.
    pub study: Value,
    /// The part of the run.
    pub shard: Shard,
    /// The points of the sweep.
    pub points: Vec<PointManifest>,
}

/// One point of a sweep.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct PointManifest {
    /// The swept values, by path.
    pub parameters: Map<String, Value>,
    /// The resolved study at this point alone.
    pub study: Value,
}

impl PointManifest {
    /// The value at a swept path: this point's own, or else the study's.
    pub fn parameter(&self, path: &str) -> &Value {
        let in_study = || self.study.pointer(&format!("/{}", path.replace('.', "/")));
        self.parameters.get(path).or_else(in_study).unwrap_or(&Value::Null)
    }
}
