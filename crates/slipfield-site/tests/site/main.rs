//! Fits to synthetic site data whose parameters are known.

mod cones;
mod statistics;
