//! The study file. `spec` is what the user typed, and a [`Case`] is what that resolves to at one
//! point of the sweep: a checked slope, its soils and its settings, with every default decided.
//!
//! Internal to slipfield, but for the types that the `slipfield` crate gives as its own.

mod ambiguities;
mod case;
mod connected;
mod formula;
mod migration;
mod problem;
mod reading;
mod resolve;
mod shared_tables;
mod sharing;
mod spec;
mod states;
pub mod streams;
mod study;
mod text_layout;

pub use ambiguities::unsaid_sides;
pub use case::Case;
pub use formula::Formula;
pub use migration::migrated;
pub use problem::Problem;
pub use reading::Setting;
pub use reading::edit::{Difference, differences};
pub use resolve::method_support::{FEATURES, Feature, Solver};
pub use resolve::{
    Analysis, ElementAnalysis, FormulaCase, Groundwater, Hazard, Material, RandomLevel,
    RandomMagnitude, Reliability, SIZE_OVER_THETA, Shaking, SharedError, SlopeCase, Subject,
    Survival, Uncertain, verticals,
};
pub use shared_tables::SharedTables;
pub use spec::{EstimatorName, Family, MethodName, UnitsName, keyword};
pub use states::{Combination, State};
pub use study::{Study, keywords};
pub use text_layout::to_text;
