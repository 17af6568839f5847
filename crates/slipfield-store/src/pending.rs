//! Writing a file so that a kill leaves either the old one or the new one.

use std::path::{Path, PathBuf};

use tempfile::TempPath;

use crate::StoreError;

/// A file that is written under a temporary name and takes its own only when it is whole. If it
/// is dropped before then, nothing is left and any earlier file is untouched.
pub struct PendingFile {
    temporary: TempPath,
    destination: PathBuf,
}

impl PendingFile {
    /// Fails at once if the destination cannot be written.
    pub fn new(destination: &Path) -> Result<Self, StoreError> {
        let unwritable = |cause: &str| StoreError::unwritable(destination, cause);
        if destination.exists() && !destination.is_file() {
            return Err(unwritable("it is a folder or a device, not a file"));
        }
        let mut name =
            destination.file_name().ok_or_else(|| unwritable("it has no file name"))?.to_owned();
        // A fixed name, so that the next run replaces what a killed one left.
        name.push(".part");
        let temporary = destination.with_file_name(name);
        std::fs::File::create(&temporary).map_err(|error| unwritable(&error.to_string()))?;
        let temporary =
            TempPath::try_from_path(temporary).map_err(|error| unwritable(&error.to_string()))?;
        Ok(Self { temporary, destination: destination.into() })
    }

    /// Where to write.
    pub fn path(&self) -> &Path {
        &self.temporary
    }

    /// An error that names the destination.
    pub fn error(&self, cause: impl std::fmt::Display) -> StoreError {
        StoreError::unwritable(&self.destination, cause)
    }

    /// Gives the file its name.
    pub fn commit(self) -> Result<(), StoreError> {
        let Self { temporary, destination } = self;
        temporary
            .persist(&destination)
            .map_err(|failure| StoreError::unwritable(&destination, failure.error))
    }
}
