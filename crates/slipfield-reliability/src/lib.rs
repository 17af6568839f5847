//! Estimators of the probability of failure, over any model that turns standard normals into a
//! factor of safety.
//!
//! Internal to slipfield: programs should depend on the `slipfield` crate.

mod estimate;
mod limit_state;
mod moments;
mod monte_carlo;
mod streams;
mod subset;
mod workers;

pub use estimate::{Counts, Estimate, reliability_index};
pub use limit_state::{Input, LimitState, Safety, Trial, Trials};
pub use moments::Moments;
pub use monte_carlo::{Indices, MonteCarlo};
pub use streams::draw;
pub use subset::{Level, Subset, SubsetEstimate};
pub use workers::{Ended, Workers};
