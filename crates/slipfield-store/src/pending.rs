//! Writing a file so that a kill leaves either the old one or the new one.

use std::path::{Path, PathBuf};

use tempfile::TempPath;

use crate::StoreError;
use crate::scratch::Unfinished;

/// A file that is written under a temporary name and takes its own only when it is whole. If it
/// is dropped before then, nothing is left and any earlier file is untouched.
pub struct PendingFile {
    temporary: TempPath,
    destination: PathBuf,
    _unfinished: Unfinished,
}

impl PendingFile {
    /// Fails at once if the destination cannot be written. A symbolic link is written through.
    pub fn new(destination: &Path) -> Result<Self, StoreError> {
        let unwritable = |cause: &str| StoreError::unwritable(destination, cause);
        if destination.exists() && !destination.is_file() {
            return Err(unwritable("it is a folder or a device, not a file"));
        }
        if destination.metadata().is_ok_and(|file| file.permissions().readonly()) {
            return Err(unwritable("it is read-only"));
        }
        if destination.exists() {
            let opened = std::fs::File::options().write(true).open(destination);
            opened.map_err(|error| unwritable(&error.to_string()))?;
        }
        let destination = &followed(destination);
        let mut name =
            destination.file_name().ok_or_else(|| unwritable("it has no file name"))?.to_owned();
        // A fixed name, so that the next run replaces what a killed one left.
        name.push(".part");
        let temporary = destination.with_file_name(name);
        std::fs::File::create(&temporary).map_err(|error| unwritable(&error.to_string()))?;
        let temporary =
            TempPath::try_from_path(temporary).map_err(|error| unwritable(&error.to_string()))?;
        Ok(Self {
            _unfinished: Unfinished::new(&temporary),
            temporary,
            destination: destination.into(),
        })
    }

    /// Writes a small file whole, or leaves any earlier one as it was. A pipe or a device has nothing to lose.
    pub fn replace(destination: &Path, contents: &[u8]) -> Result<(), StoreError> {
        if destination.exists() && !destination.is_file() {
            return std::fs::write(destination, contents)
                .map_err(|error| StoreError::unwritable(destination, error));
        }
        let pending = Self::new(destination)?;
        std::fs::write(pending.path(), contents).map_err(|error| pending.error(error))?;
        pending.commit()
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
        let Self { temporary, destination, _unfinished } = self;
        let unwritable = |error| StoreError::unwritable(&destination, error);
        // The journal goes next, so the file must be able to outlast a power cut.
        let file = std::fs::File::options().write(true).open(&temporary);
        file.and_then(|file| file.sync_all()).map_err(unwritable)?;
        if let Ok(earlier) = destination.metadata() {
            // Some file systems keep no permissions.
            std::fs::set_permissions(&temporary, earlier.permissions()).ok();
        }
        temporary
            .persist(&destination)
            .map_err(|failure| StoreError::unwritable(&destination, failure.error))
    }
}

/// Where a chain of symbolic links ends, whether or not a file is there yet.
fn followed(path: &Path) -> PathBuf {
    /// A chain of links is followed only as far as Linux follows it, which stops a loop.
    const MOST_LINKS: usize = 40;
    let next = |path: &PathBuf| Some(path.parent()?.join(path.read_link().ok()?));
    std::iter::successors(Some(path.into()), next).take(MOST_LINKS).last().unwrap_or_default()
}
