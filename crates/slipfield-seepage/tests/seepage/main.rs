//! The tests of seepage, as one binary.

mod collapse;
mod dams;
mod exact;
mod flow_net;
mod sections;
