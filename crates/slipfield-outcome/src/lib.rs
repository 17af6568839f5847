//! What is found in one realisation, and the error where nothing is. Solvers give these, and
//! estimators and files take them, so neither needs to know of the other.
//!
//! Internal to slipfield, but for the error, which the `slipfield` crate gives as its own.

mod error;
mod outcome;

pub use error::{Error, ErrorKind};
pub use outcome::{MOST_SLIDES, Mode, Outcome, Status};
