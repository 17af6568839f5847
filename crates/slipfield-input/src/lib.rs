//! Text files, tables and words as people really write them. Whatever reads a user's file starts here.
//!
//! Internal to slipfield: programs should depend on the `slipfield` crate.

mod error;
mod formats;
mod guard;
mod ledger;
pub mod table;
pub mod text;
pub mod units;
pub mod words;

pub use error::InputError;
pub use formats::Format;
pub use guard::is_guarded;
pub use ledger::{Item, Ledger, Mark, Unused};
