//! The probability that a slope fails, by the random finite element method.
//!
//! ```
//! use std::ops::ControlFlow;
//!
//! let study = slipfield::Study::from_json(
//!     r#"{
//!       "slope": {
//!         "surface": [[0, 10], [10, 10], [20, 5], [30, 5]],
//!         "base": 0,
//!         "layers": [{ "material": "clay" }]
//!       },
//!       "materials": { "clay": { "unit_weight": 20, "cohesion": { "mean": 23, "cov": 0.3 } } },
//!       "field": { "theta": 5 }
//!     }"#,
//!     &["analysis.element_size=1", "reliability.realisations=50"],
//! )?;
//! assert!(slipfield::factor_of_safety(&study)?.fs > 1.3);
//!
//! # let folder = tempfile::tempdir()?;
//! let options = slipfield::RunOptions::new(folder.path().join("clay.h5"));
//! let summary = slipfield::run(&study, &options, |_| ControlFlow::Continue(()))?;
//! assert_eq!(summary.points[0].realisations, 50);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod compare;
mod error;
mod fields;
mod figures;
mod formula;
mod import;
#[doc(hidden)]
pub mod internal;
mod model;
mod picture;
mod preview;
mod run;
mod site;
mod stability;
mod study;
mod summary;
mod table;
mod text;
mod warnings;

pub use compare::{Comparison, compare};
pub use error::{Error, ErrorKind};
pub use fields::{FieldOptions, write_fields};
pub use run::{MergeOptions, Progress, RunOptions, Shard, merge, run, summary};
pub use stability::{
    Refinement, Stability, Trial, factor_of_safety, refine, replay, yield_coefficient,
};
pub use study::Study;
pub use summary::{Level, ModeShares, PointSummary, Summary};
