//! What can go wrong with a file.

use std::fmt::Display;
use std::path::{Path, PathBuf};

/// Why a file could not be read or written.
#[derive(Debug, thiserror::Error)]
#[allow(missing_docs, reason = "the messages describe the variants")]
pub enum StoreError {
    #[error("cannot read {path}: {cause}")]
    Unreadable { path: PathBuf, cause: String },
    #[error("{0} is not an HDF5 file")]
    NotHdf5(PathBuf),
    #[error("{0} is an HDF5 file, but not the results of a slipfield run")]
    Foreign(PathBuf),
    #[error("{path} is truncated or damaged ({cause})")]
    Damaged { path: PathBuf, cause: String },
    #[error(
        "{path} has the newer format version {version}, and this slipfield reads up to \
         {readable}; upgrade slipfield"
    )]
    Newer { path: PathBuf, version: u32, readable: u32 },
    #[error("another run is writing {0}")]
    Locked(PathBuf),
    #[error("cannot write {path}: {cause}")]
    Unwritable { path: PathBuf, cause: String },
}

impl StoreError {
    pub(crate) fn unreadable(path: &Path, cause: impl Display) -> Self {
        Self::Unreadable { path: path.into(), cause: cause.to_string() }
    }

    pub(crate) fn damaged(path: &Path, cause: impl Display) -> Self {
        Self::Damaged { path: path.into(), cause: cause.to_string() }
    }

    /// A failure to write `path`.
    pub fn unwritable(path: &Path, cause: impl Display) -> Self {
        Self::Unwritable { path: path.into(), cause: cause.to_string() }
    }
}

impl From<StoreError> for slipfield_notes::Error {
    fn from(error: StoreError) -> Self {
        match error {
            StoreError::Locked(_) | StoreError::Unwritable { .. } => Self::fault(error),
            _ => Self::bad_input(error),
        }
    }
}
