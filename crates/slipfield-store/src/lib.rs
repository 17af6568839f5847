//! Results on disk: the HDF5 layout, and the journal that keeps a run's work until it is written.
//!
//! Internal to slipfield: programs should depend on the `slipfield` crate.

mod additions;
mod column;
mod columns;
mod error;
mod field_file;
mod journal;
mod layout;
mod manifest;
mod mesh;
mod netcdf;
mod pending;
mod proposal;
mod reader;

mod root_variables;
mod scratch;
mod tables;
mod writer;

pub use error::StoreError;
pub use field_file::FieldWriter;
pub use journal::{Entry, Journal, JournalReader, PilotPlane, PilotTrial};
pub use layout::FORMAT_VERSION;
pub use manifest::{FIRST_REVISION, Manifest, PointManifest, RefinedLimits, Setup, Shard};
pub use mesh::{MeshTables, SlabTables};
pub use netcdf::Label;
pub use pending::PendingFile;
pub use proposal::Proposal;
pub use reader::{ResultsReader, StoredPoint};

pub use scratch::{ScratchFolder, remove_unfinished_files};
pub use tables::Tables;
pub use writer::{PointHeader, PointWriter, ResultsWriter};
