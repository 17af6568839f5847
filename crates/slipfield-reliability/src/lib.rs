//! Estimators of the probability of failure, over any model that turns standard normals into a
//! factor of safety.
//!
//! Internal to slipfield: programs should depend on the `slipfield` crate.

mod estimate;
mod form;
mod fragility;
mod importance;
mod information;
mod joint;
mod limit_state;
mod mixture;
mod moments;
mod monte_carlo;
mod placement;
mod plane;
mod point_estimates;
mod sampling;
mod streams;
mod subset;
mod tails;
mod workers;

pub use estimate::{Counts, Estimate, Indicator, UnevenWeights, reliability_index};
pub use form::{DesignPoint, design_points};
pub use fragility::{Fragility, FragilityPoint};
pub use importance::{Pilot, PilotResult, resample};
pub use information::Information;
pub use joint::{both_fail, union_probability};
pub use limit_state::{Input, LimitState, Linearised, Safety, Trial, Trials};
pub use mixture::{Mixture, Shifts};
pub use moments::Moments;
pub use monte_carlo::{Indices, MonteCarlo};
pub use placement::Placement;
pub use plane::Plane;
pub use point_estimates::{Design, MomentEstimate, Scheme, Variables};
pub use sampling::Sampling;
use streams::draw;
pub use streams::stream_key;
pub use subset::{Level, Subset, SubsetEstimate, level_of_trial};
pub use tails::{Limit, probability_of};
pub use workers::{Ended, Workers};
