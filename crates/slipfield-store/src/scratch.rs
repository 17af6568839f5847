//! Files and folders that last only while a job does. A process that must end at once still removes them.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};

use tempfile::TempDir;

static UNFINISHED: Mutex<BTreeSet<PathBuf>> = Mutex::new(BTreeSet::new());

fn unfinished() -> MutexGuard<'static, BTreeSet<PathBuf>> {
    UNFINISHED.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Deletes every temporary file, for a process that is about to end without dropping what it holds.
pub fn remove_unfinished_files() {
    for path in unfinished().iter() {
        std::fs::remove_file(path).or_else(|_| std::fs::remove_dir_all(path)).ok();
    }
}

/// Keeps a path among the unfinished until it is dropped.
pub struct Unfinished(PathBuf);

impl Unfinished {
    pub fn new(path: &Path) -> Self {
        unfinished().insert(path.into());
        Self(path.into())
    }
}

impl Drop for Unfinished {
    fn drop(&mut self) {
        unfinished().remove(&self.0);
    }
}

/// A folder that is removed with all that it holds.
pub struct ScratchFolder {
    folder: TempDir,
    _unfinished: Unfinished,
}

impl ScratchFolder {
    /// In a `parent`, or else among the system's temporary files.
    pub fn new(parent: Option<&Path>) -> std::io::Result<Self> {
        let folder = TempDir::with_prefix_in(
            ".slipfield-",
            parent.map_or_else(std::env::temp_dir, PathBuf::from),
        )?;
        Ok(Self { _unfinished: Unfinished::new(folder.path()), folder })
    }

    /// The folder's path.
    pub fn path(&self) -> &Path {
        self.folder.path()
    }
}
