//! Keeps two runs from writing one results file.
//!
//! The lock is a file of its own, since on Windows and on SMB shares a lock also bars reading, and the
//! journal is read while it is written.

use std::fs::{File, TryLockError};
use std::path::{Path, PathBuf};

use crate::StoreError;

/// Held until it is dropped. A kill leaves the file behind, but not the lock on it.
pub struct Lock {
    _file: File,
    path: PathBuf,
}

impl Lock {
    pub fn take(results: &Path) -> Result<Self, StoreError> {
        let path = super::beside(results, ".lock");
        let file = File::options().write(true).create(true).truncate(false).open(&path);
        let file = file.map_err(|error| StoreError::unwritable(results, error))?;
        // Where the file system has no locks, running unguarded is better than not running.
        if matches!(file.try_lock(), Err(TryLockError::WouldBlock)) || !is_still_at(&file, &path) {
            return Err(StoreError::Locked(results.into()));
        }
        Ok(Self { _file: file, path })
    }
}

impl Drop for Lock {
    fn drop(&mut self) {
        std::fs::remove_file(&self.path).ok();
    }
}

/// A run that was just ending may have deleted the file between our opening and our locking it.
fn is_still_at(file: &File, path: &Path) -> bool {
    #[cfg(unix)]
    if let (Ok(open), Ok(named)) = (file.metadata(), path.metadata()) {
        use std::os::unix::fs::MetadataExt;
        return open.ino() == named.ino();
    }
    file.metadata().is_ok() && path.exists()
}
