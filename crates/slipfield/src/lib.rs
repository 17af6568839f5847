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

mod arrays;
mod assessment;
mod check;
mod compare;
mod design;
mod drill;
mod fields;
mod fitted_study;
#[doc(hidden)]
pub mod internal;

mod map;
mod properties;
mod report;
mod run;
mod scene;
mod seep;
mod site;
mod stability;
mod study;

/// The version that [`Model`] takes and gives.
pub use ndarray;

pub use arrays::{Model, ModelOptions, Soils, SolveOptions, Solved, Values};
pub use check::{Check, RandomValue, check};
pub use compare::{Comparison, compare};
pub use design::{Design, DesignOptions, DesignTrial, design};
pub use drill::{Drill, DrillOptions, DrillPlace, drill};

pub use fields::{FieldOptions, write_fields};
pub use map::{MapOptions, SlipMap, map};

pub use report::{ReportOptions, report};
pub use run::run;
pub use seep::{Piezometer, Seep, SeepOptions, SeepState, seep};
pub use site::{fit, import, import_with, soundings};
pub use slipfield_import::{ImportOptions, Imported};
pub use slipfield_notes::Code as WarningCode;
pub use slipfield_notes::{Error, ErrorKind};
pub use slipfield_run::{
    Exceedance, Hazard, HazardLevel, Level, MergeOptions, ModeShares, Newmark, PointSummary,
    Progress, RunOptions, Shard, Summary, TimeSummary, merge, summary,
};
pub use slipfield_site::soundings::{SoundingOptions, SoundingSummary, Soundings};
pub use slipfield_site::{Fit, FitOptions, Fitted, Trend};
pub use stability::{
    Extrapolation, Moment, Refinement, Slide, Sliding, Stability, Support, Trial, displacement,
    extrapolate, factor_of_safety, refine, replay, yield_coefficient,
};
pub use study::Study;
