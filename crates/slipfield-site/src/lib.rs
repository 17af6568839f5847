//! Statistics of site data: distributions, trends and scales of fluctuation.
//!
//! Internal to slipfield, but for the types that the `slipfield` crate gives as its own.

mod block;
mod correlogram;
mod findings;
mod fit;
pub mod statistics;
mod trend;

pub use findings::{Fit, Fitted};
pub use fit::{FitOptions, fit};
pub use trend::Trend;
