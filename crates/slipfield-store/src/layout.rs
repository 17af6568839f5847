//! What results files and field files have in common.

use rust_hdf5::{H5File, Result};
use serde_json::Value;

use crate::PendingFile;

/// Raised whenever a reader of the old layout would misread the new.
pub const FORMAT_VERSION: u32 = 2;

/// A study's units are its author's own, so they are named by kind.
pub const LENGTH: &str = "study length";
pub const TIME: &str = "study time";

/// `content` tells results from fields.
pub fn create(pending: &PendingFile, content: &str, study: &Value) -> Result<H5File> {
    // The file is private until it is renamed, and cluster file systems often refuse locks.
    let file = H5File::options().no_locking().track_order(true).create(pending.path())?;
    file.set_attr_numeric("format_version", &(FORMAT_VERSION as i32))?;
    file.set_attr_string("slipfield_version", env!("CARGO_PKG_VERSION"))?;
    file.set_attr_string("content", content)?;
    file.set_attr_string("study", &study.to_string())?;
    Ok(file)
}
