//! The runs that a longer job makes, kept in a folder so that it can carry on.

use std::num::NonZeroUsize;
use std::ops::ControlFlow;
use std::path::{Path, PathBuf};

use slipfield_notes::Error;
use slipfield_store::ScratchFolder;
use slipfield_study::Study;
use xxhash_rust::xxh3::xxh3_64_with_seed;

use crate::{Progress, RunOptions, Summary};

/// A folder of runs, each named after its study.
pub struct KeptRuns {
    folder: PathBuf,
    threads: Option<NonZeroUsize>,
    _scratch: Option<ScratchFolder>,
}

impl KeptRuns {
    /// Keeps runs in a `folder`. Without one they last only as long as this does.
    pub fn new(folder: Option<&Path>, threads: Option<NonZeroUsize>) -> Result<Self, Error> {
        let (folder, scratch) = match folder {
            Some(folder) => (folder.into(), None),
            None => {
                let scratch = ScratchFolder::new(None).map_err(Error::fault)?;
                (scratch.path().into(), Some(scratch))
            }
        };
        Ok(Self { folder, threads, _scratch: scratch })
    }

    /// A file is named by a published digest of its study, so a changed study never meets an old file.
    pub fn file(&self, study: &Study) -> PathBuf {
        let digest = xxh3_64_with_seed(
            format!("{:#}", study.written_out()).as_bytes(),
            crate::numerics::REVISION.into(),
        );
        self.folder.join(format!("{digest:016x}.h5"))
    }

    /// Runs a study, or carries it on; none if it was stopped.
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
