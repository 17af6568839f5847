//! The tests of the vectors and the sparse solvers, as one binary.

mod factor;
mod frontal;
mod interleaving;
