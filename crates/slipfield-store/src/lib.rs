//! Results on disk: the HDF5 layout, and the journal that keeps a run's work until it is written.
//!
//! Internal to slipfield: programs should depend on the `slipfield` crate.

mod error;
mod field_file;
mod journal;
mod layout;
mod manifest;
mod netcdf;
mod pending;
mod reader;
mod record;
mod writer;

pub use error::StoreError;
pub use field_file::{FieldWriter, Property};
pub use journal::{Entry, Journal, JournalReader};
pub use layout::{FORMAT_VERSION, MeshTables};
pub use manifest::{Manifest, PointManifest, Shard};
pub use pending::PendingFile;
pub use reader::ResultsReader;
pub use record::{Mode, Record, Status};
pub use writer::{PointWriter, ResultsWriter};
