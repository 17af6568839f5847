//! The runs that a longer job makes, kept in a folder so that it can carry on.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::num::NonZeroUsize;
use std::ops::ControlFlow;
use std::path::{Path, PathBuf};

use tempfile::TempDir;

use crate::{Error, Progress, RunOptions, Study, Summary};

pub struct KeptRuns {
    folder: PathBuf,
    threads: Option<NonZeroUsize>,
    _scratch: Option<TempDir>,
}

impl KeptRuns {
    /// Without a folder they last only as long as this does.
    pub fn new(folder: Option<&Path>, threads: Option<NonZeroUsize>) -> Result<Self, Error> {
        let (folder, scratch) = match folder {
            Some(folder) => (folder.into(), None),
            None => {
                let scratch = tempfile::tempdir().map_err(Error::fault)?;
                (scratch.path().into(), Some(scratch))
            }
        };
        Ok(Self { folder, threads, _scratch: scratch })
    }

    /// A file is named after its study, so a changed study never meets an old file.
    pub fn file(&self, study: &Study) -> PathBuf {
        let mut name = DefaultHasher::new();
        (study.to_json(), crate::numerics::REVISION).hash(&mut name);
        self.folder.join(format!("{:016x}.h5", name.finish()))
    }

    /// None if it was stopped.
    pub fn run(
        &self,
        study: &Study,
        watch: &mut dyn FnMut(Progress) -> ControlFlow<()>,
    ) -> Result<Option<Summary>, Error> {
        std::fs::create_dir_all(&self.folder).map_err(|error| {
            Error::fault(format!("cannot make {}: {error}", self.folder.display()))
        })?;
        let mut options = RunOptions::new(self.file(study));
        options.threads = self.threads;
        Ok(Some(crate::run(study, &options, watch)?).filter(|summary| summary.complete))
    }
}
