//! Pictures of a cross-section: its materials, its soil and its mechanism.

mod external;
mod frame;
mod panels;

pub use panels::{FlowNet, Panel};
