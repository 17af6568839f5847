//! What is found in one realisation. A model gives this, and tallies and files take it, so neither
//! needs to know of the other.
//!
//! Internal to slipfield: programs should depend on the `slipfield` crate.

mod outcome;

pub use outcome::{MOST_SLIDES, Mode, Outcome, Status};
