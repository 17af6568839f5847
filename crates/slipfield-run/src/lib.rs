//! From a model to a probability of failure on disk: estimators, tallies, the journal and shards.
//!
//! Internal to slipfield, but for the types that the `slipfield` crate gives as its own.

pub mod estimators;
pub mod formats;
mod ground;
mod hazard;
mod kept_runs;
pub mod mesh_error;
pub mod numerics;
mod pilot_log;
mod progress;
mod run;
pub mod setup;
mod stored_run;
mod summary;
mod tally;
pub mod threads;

pub use kept_runs::KeptRuns;
pub use progress::Progress;
pub use run::{
    MergeOptions, RunOptions, Shard, as_begun, difference, is_complete, merge, run, summary,
};
pub use stored_run::{StoredRun, no_proposal, no_such_point};
pub use summary::table as summary_table;
pub use summary::{
    Exceedance, Hazard, HazardLevel, Level, ModeShares, Newmark, PointSummary, Summary, TimeSummary,
};
pub use tally::{SlidingTally, Tally, count};
