//! A study, as programs hold it.

use std::io::Read;
use std::path::Path;

use slipfield_notes::{Code, Error, Note};
use slipfield_study::{Case, Setting};

/// The settings that take any earthquake's record out of a case, for the jobs that want only pf.
pub fn without_record(case: &Case) -> Vec<Setting> {
    let keys = ["record", "scale", "displacements"].into_iter().filter(|_| case.shaking.is_some());
    keys.map(|key| Setting::removing(format!("slope.seismic.{key}"))).collect()
}

/// A checked study: a slope, its soil, how to analyse it, and the points of its sweep.
#[derive(Debug, Clone)]
pub struct Study(pub(crate) slipfield_study::Study);

impl Study {
    /// Reads a study file. Each of `settings` is a `PATH=VALUE`, as after `--set`.
    pub fn from_file(path: impl AsRef<Path>, settings: &[&str]) -> Result<Self, Error> {
        Ok(Self(slipfield_study::Study::from_file(path.as_ref(), settings)?))
    }

    /// Reads a study from JSON text. Each of `settings` is a `PATH=VALUE`, as after `--set`. A
    /// table's path is taken from the current folder.
    pub fn from_json(text: &str, settings: &[&str]) -> Result<Self, Error> {
        Ok(Self(slipfield_study::Study::from_json(text, settings)?))
    }

    /// Reads a study from a stream, in any of the encodings that a file may have.
    pub fn from_reader(stream: impl Read, settings: &[&str]) -> Result<Self, Error> {
        Ok(Self(slipfield_study::Study::from_reader(stream, settings)?))
    }

    /// The JSON Schema of a study file.
    pub fn schema() -> String {
        format!("{:#}", slipfield_study::Study::schema())
    }

    /// The number of points in the sweep; 1 without a sweep.
    pub fn point_count(&self) -> usize {
        self.0.cases().len()
    }

    /// For the jobs that take the study as it is written.
    pub(crate) fn note_of_sweep(&self) -> Option<Note> {
        let is_swept = self.0.cases().iter().any(|case| !case.parameters.is_empty());
        is_swept.then(|| {
            Code::SweepLeftOut
                .warning("The study's sweep is left out; --set chooses a swept value.")
        })
    }

    /// The study with its defaults written out. Reading this gives the same study.
    pub fn to_json(&self) -> String {
        format!("{:#}", self.0.written_out())
    }
}
