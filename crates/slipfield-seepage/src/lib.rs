//! Richards' equation on the corners of a slope's mesh, by control volumes and Newton's method.
//!
//! Internal to slipfield: programs should depend on the `slipfield` crate.

mod adjoint;
mod batch;
mod boundary;
mod domain;
mod equations;
mod flow;
mod flow_net;
mod grading;
mod march;
mod network;
mod newton;
mod retention;
mod stepper;

pub use adjoint::Sensitivity;
pub use batch::FlowBatch;
pub use boundary::BoundaryError;
pub use domain::{Domain, Draw};
pub use flow::{Flow, State};
pub use flow_net::FlowNet;
pub use grading::foci;
