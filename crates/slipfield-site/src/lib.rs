//! Site data: soundings as they are delivered, and their distributions, trends and scales of fluctuation.
//!
//! Internal to slipfield, but for the types that the `slipfield` crate gives as its own.

mod correlogram;
mod findings;
mod fit;
mod material;
mod options;
mod picture;
mod positions;
mod property;
mod sample;
mod scatter;
pub mod soundings;
pub mod statistics;
mod theta;
mod trend;

pub use findings::{Fit, Fitted};
pub use fit::fit;
pub use options::FitOptions;
pub use positions::Region;
pub use trend::Trend;
